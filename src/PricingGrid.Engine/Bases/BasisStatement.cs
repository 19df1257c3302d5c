namespace PricingGrid.Engine;

/// <summary>Puts a basis into words, for a terminal, a workbook or a page. Stored tables and curves go by their names.</summary>
/// <param name="catalog">Finds those names. An id that it does not know is stated as it is.</param>
internal sealed class BasisStatement(Catalog catalog)
{
    public const string MortalityLabel = "Mortality";
    public const string InterestLabel = "Interest";

    private const int MaxPointsListed = 20;

    public async Task<List<BasisFact>> DescribeAsync(Basis basis, CancellationToken cancellation)
    {
        List<BasisFact> facts = [];
        void Add(string label, string text) => facts.Add(new BasisFact { Label = label, Text = text });

        foreach (string text in await MortalitiesAsync(basis, cancellation))
            Add(MortalityLabel, text);
        if (basis.Interest is not null)
            Add(InterestLabel, await InterestAsync(basis.Interest, cancellation));
        if (basis.Profit is null || basis.Loading != 0)
            Add("Loading", Percent(basis.Loading));
        if (basis.Expenses is not null)
            Add("Expenses", Expenses(basis.Expenses));
        if (basis.Profit is { } profit)
        {
            Add(
                "Profit",
                $"a hurdle rate of {Percent(profit.HurdleRate)}, with capital of {Percent(profit.CapitalShare)} of the reserve and tax at {Percent(profit.TaxRate)}"
            );
            Basis reserveBasis = profit.ReserveBasis ?? new Basis();
            foreach (string text in await MortalitiesAsync(reserveBasis, cancellation))
                Add("Reserves", text);
            if (reserveBasis.Interest is not null)
                Add("Reserves", await InterestAsync(reserveBasis.Interest, cancellation));
        }

        if (basis.Approximation == Approximation.Woolhouse)
            Add("Method", "Woolhouse's approximation");
        if (basis.AgeRule is AgeRule.LastBirthday or AgeRule.NearestBirthday)
            Add("Ages", basis.AgeRule == AgeRule.LastBirthday ? "at the last birthday" : "at the nearest birthday");
        if (basis.ValuationDate.Length > 0)
            Add("Valued on", basis.ValuationDate);
        return facts;
    }

    private static string Percent(double fraction) => $"{fraction:0.####%}";

    private static string Expenses(Expenses expenses)
    {
        List<string> parts = [];
        if (expenses.PremiumShare != 0)
            parts.Add($"{Percent(expenses.PremiumShare)} of the premium");
        if (expenses.Upfront != 0)
            parts.Add($"{expenses.Upfront:#,0.##} at the sale");
        if (expenses.PerYear != 0)
            parts.Add($"{expenses.PerYear:#,0.##} a year");
        return parts.Count == 0 ? "none" : string.Join(", ", parts);
    }

    private static string Words(CurveKind kind) =>
        kind switch
        {
            CurveKind.ZeroEffective => "effective zero rates",
            CurveKind.ZeroForce => "continuous zero rates",
            CurveKind.ParAnnual => "par yields with yearly coupons",
            _ => "par yields with half-yearly coupons",
        };

    private static string Points(YieldCurve curve) =>
        curve.Points.Count > MaxPointsListed
            ? $"{curve.Points.Count} {Words(curve.Kind)}"
            : $"{Words(curve.Kind)}, by years: {string.Join(", ", curve.Points.Select(point => $"{Percent(point.Rate)} at {point.Years:0.####}"))}";

    private static string Svensson(Svensson curve)
    {
        string text = $"beta0 {curve.Beta0}, beta1 {curve.Beta1}, beta2 {curve.Beta2}, tau1 {curve.Tau1}";
        return curve.HasBeta3
            ? $"Svensson's curve with {text}, beta3 {curve.Beta3}, tau2 {curve.Tau2}"
            : $"Nelson and Siegel's curve with {text}";
    }

    private static string SmithWilson(SmithWilson extension) =>
        $"extended by Smith-Wilson to a forward rate of {Percent(extension.UltimateForward)}"
        + (extension.HasLastLiquidYears ? $" from {extension.LastLiquidYears} years" : "")
        + (extension.HasAlpha ? $" with alpha {extension.Alpha}" : "");

    private async Task<List<string>> MortalitiesAsync(Basis basis, CancellationToken cancellation)
    {
        List<string> lines = [];
        async Task AddAsync(string prefix, Mortality? common, Mortality? male, Mortality? female)
        {
            if (male is not null)
                lines.Add($"{prefix}male life on {await MortalityAsync(male, cancellation)}");
            if (female is not null)
                lines.Add($"{prefix}female life on {await MortalityAsync(female, cancellation)}");
            if (common is not null)
            {
                string whose = male is null && female is null ? "" : "any other life on ";
                lines.Add($"{prefix}{whose}{await MortalityAsync(common, cancellation)}");
            }
        }

        await AddAsync("", basis.Mortality, basis.MaleMortality, basis.FemaleMortality);
        foreach ((string name, MortalityClass lives) in basis.MortalityClasses)
            await AddAsync($"in the class {name}, ", lives.Mortality, lives.MaleMortality, lives.FemaleMortality);
        if (basis.HasMaleShare)
            lines.Add($"a life of no stated sex is {Percent(basis.MaleShare)} male");
        return lines;
    }

    private async Task<string> MortalityAsync(Mortality mortality, CancellationToken cancellation)
    {
        List<string> parts = [await LawOrTableAsync(mortality, cancellation)];
        if (mortality.Table?.Improvement is { } improvement)
        {
            parts.Add(
                $"improved from {improvement.BaseYear} by {await TableNameAsync(improvement.ScaleId, cancellation)}"
            );
            if (improvement.HasRoundTo)
                parts.Add($"rounded to {improvement.RoundTo:0.############}");
        }

        if (mortality.HasMultiplier)
            parts.Add($"× {mortality.Multiplier}");
        if (mortality.AgeFactors is { } factors)
            parts.Add($"× factors from age {factors.FirstAge} ({string.Join(", ", factors.Values)})");
        if (mortality.AgeOffset != 0)
            parts.Add($"set {(mortality.AgeOffset < 0 ? "back" : "forward")} {Math.Abs(mortality.AgeOffset)} years");
        if (mortality.FractionalAge == FractionalAge.ConstantForce)
            parts.Add("at a constant force within each year of age");
        if (mortality.NoDeathsBeforeStart)
            parts.Add("with no deaths before the income starts");

        string text = string.Join(", ", parts);
        return mortality.BeforeStart is { } before
            ? $"{text}; until the income starts, {await MortalityAsync(before, cancellation)}"
            : text;
    }

    private async Task<string> LawOrTableAsync(Mortality mortality, CancellationToken cancellation) =>
        mortality switch
        {
            { Gompertz: { } law } => $"Gompertz, modal age {law.ModalAge}, dispersion {law.Dispersion}"
                + (law.ConstantForce == 0 ? "" : $", constant force {law.ConstantForce}"),
            { Makeham: { } law } => $"Makeham, a {law.A}, b {law.B}, c {law.C}",
            { Exponential: { } law } => $"a constant force of {law.Force}",
            { HeligmanPollard: { } law } =>
                $"Heligman-Pollard, a to h {string.Join(", ", law.A, law.B, law.C, law.D, law.E, law.F, law.G, law.H)}, to age {law.LimitAge}",
            { Table.Rates: { } rates } => $"{rates.Q.Count} rates given from age {rates.FirstAge}",
            { Table: { } table } => await TableNameAsync(table.Id, cancellation),
            _ => "no law or table",
        };

    private async Task<string> InterestAsync(Interest interest, CancellationToken cancellation)
    {
        string text = interest switch
        {
            { HasForce: true } => $"a force of {Percent(interest.Force)}, compounded continuously",
            { HasEffective: true } => $"{Percent(interest.Effective)} effective",
            { Curve: { } curve } => Points(curve),
            { Segments: { } segments } => $"segment rates of {string.Join(", ", segments.Rates.Select(Percent))}",
            { Svensson: { } curve } => Svensson(curve),
            { HasCurveId: true } => await CurveNameAsync(interest.CurveId, cancellation),
            _ => "no rate or curve",
        };
        if (interest.Spread != 0)
            text += $", {(interest.Spread < 0 ? "less" : "plus")} a spread of {Percent(Math.Abs(interest.Spread))}";
        return interest.SmithWilson is { } extension ? $"{text}, {SmithWilson(extension)}" : text;
    }

    private async Task<string> TableNameAsync(string id, CancellationToken cancellation) =>
        await catalog.FindTableAsync(id, cancellation) is { Name.Length: > 0 } table ? table.Name : id;

    private async Task<string> CurveNameAsync(string id, CancellationToken cancellation) =>
        await catalog.FindCurveAsync(id, cancellation) is { Name.Length: > 0 } curve
            ? $"{curve.Name} ({Words(curve.Kind)})"
            : id;
}
