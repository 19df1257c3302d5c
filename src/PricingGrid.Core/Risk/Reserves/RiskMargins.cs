namespace PricingGrid.Core;

/// <summary>How solvency capital is found and charged for. The defaults are those of Morales.</summary>
internal sealed record CapitalRules(
    double CostOfCapital = 0.06,
    double LongevityShock = 0.2,
    double MortalityShock = 0.15,
    double Correlation = -0.25,
    double Decay = 1,
    double DecayFloor = 0
)
{
    public static CapitalRules Morales { get; } = new();
}

/// <summary>Solvency capital, or the cost of holding it, under each way of counting the two benefits: money.</summary>
/// <param name="Bundled">Both together under the longevity shock.</param>
/// <param name="IncomeOnly">The income under the longevity shock.</param>
/// <param name="DeathBenefitOnly">The death benefit under the mortality shock.</param>
/// <param name="Diversified">The last two, combined by their correlation.</param>
internal readonly record struct Capital(double Bundled, double IncomeOnly, double DeathBenefitOnly, double Diversified)
{
    public double Independent => IncomeOnly + DeathBenefitOnly;

    public Capital Plus(double weight, Capital other) =>
        new(
            Bundled + weight * other.Bundled,
            IncomeOnly + weight * other.IncomeOnly,
            DeathBenefitOnly + weight * other.DeathBenefitOnly,
            Diversified + weight * other.Diversified
        );
}

/// <summary>The cost of holding, year after year, the capital that a shock to mortality would use up.</summary>
internal sealed record RiskMargins(Capital Margin, (double BestEstimate, Capital Capital)[] Years)
{
    // Later years are listed only while their discounted value still counts.
    private const int YearsAlwaysListed = 300;

    private const int Longevity = 1,
        Mortality = 2;

    public static RiskMargins Of(Sale sale, CapitalRules rules, CancellationToken cancellation = default)
    {
        double bound = ReserveProjection.YearBound(sale),
            lighter = 1 - rules.LongevityShock,
            heavier = sale.Annuity.DeathBenefit is null ? 1 : 1 + rules.MortalityShock;
        if (bound > YearsAlwaysListed)
            bound = Math.Min(bound, Math.Max(YearsAlwaysListed, Math.Ceiling(sale.Horizon(0, factor: 1))));
        double horizon = sale.Horizon(bound, lighter);
        if (horizon > 2 * Ledger.MostYears && sale.Horizon(bound, factor: 1) <= 2 * Ledger.MostYears)
            throw new RefusalException(
                "longevityShock",
                "Under this shock the income's value does not converge, or does so too slowly to be computed.",
                RefusalCause.Divergent
            );

        using var ledger = Ledger.Of(sale, sale.Basis.Interest, horizon, lighter, heavier);
        var reserves = new Reserves(ledger, heavier > 1 ? [1, lighter, heavier] : [1, lighter]);
        var years = new (double, Capital)[ReserveProjection.YearCount(ledger, reserves, bound)];
        Capital margin = default;
        double cost = rules.CostOfCapital,
            decay = 1;
        for (int year = 0; year < ledger.Years; year++, decay *= rules.Decay)
        {
            cancellation.ThrowIfCancellationRequested();
            Liability best = reserves.Expected(year),
                longer = reserves.Expected(year, Longevity);
            double income = Rise(best.Income, longer.Income),
                death = heavier > 1 ? Rise(best.DeathBenefit, reserves.Expected(year, Mortality).DeathBenefit) : 0;
            Capital capital = default(Capital).Plus(
                sale.Income,
                new(Rise(best.Total, longer.Total), income, death, Combined(income, death, rules.Correlation))
            );
            cost *= ledger.Discount[year];
            margin = margin.Plus(cost * (decay > rules.DecayFloor ? decay : rules.DecayFloor), capital);
            if (year < years.Length)
                years[year] = (sale.Income * best.Total, capital);
        }

        return new RiskMargins(margin, years);
    }

    private static double Rise(double before, double after) => after > before ? after - before : 0;

    // √(L² + M² + 2ρLM), in a form that rounding cannot make negative.
    private static double Combined(double income, double death, double correlation) =>
        death == 0 ? income : Math.Sqrt((income - death) * (income - death) + 2 * (1 + correlation) * income * death);
}
