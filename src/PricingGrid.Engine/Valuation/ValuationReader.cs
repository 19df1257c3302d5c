using Google.Protobuf.Collections;

namespace PricingGrid.Engine;

/// <summary>Reads one request's <see cref="ValuationAssumptions"/>.</summary>
internal sealed class ValuationReader(BasisReader bases)
{
    private const int LongestScenarioName = 200;
    private const int MaxWarnings = 20;

    // The core shares work between bases that have the same instance of a mortality or an interest.
    private readonly Dictionary<Basis, Core.Mortality> mortalities = [];
    private readonly Dictionary<Interest, Core.Interest> interests = [];

    private readonly List<ValuationCalendar> calendars = [];
    private readonly List<string> warnings = [];
    private readonly HashSet<string> scenarioNames = [];

    /// <summary>A scenario's name, or else one from its place.</summary>
    public static string NameOf(ValuationScenario scenario, int place) =>
        scenario.Name.Length > 0 ? scenario.Name : $"scenario {place + 1}";

    public static Core.Frequency PeriodsOf(Frequency frequency) =>
        frequency switch
        {
            Frequency.Monthly => Core.Frequency.Monthly,
            Frequency.Quarterly => Core.Frequency.Quarterly,
            Frequency.Semiannual => Core.Frequency.Semiannual,
            _ => Core.Frequency.Annual,
        };

    /// <summary>Reads the request at <paramref name="at"/>, and throws if any field of the whole is wrong.</summary>
    public async Task<ValuationAssumptions> ReadAsync(
        ValuationRequest request,
        Field at,
        CancellationToken cancellation
    )
    {
        const int MaxScenarios = Core.ValuationOptions.MaxScenarios;
        if (request.Scenarios.Count > MaxScenarios)
            at["scenarios"].Refuse($"It has {request.Scenarios.Count:N0} scenarios; there may be {MaxScenarios:N0}.");
        if (at.Choice("cashFlowFrequency", request.CashFlowFrequency) == Frequency.Continuous)
            at["cashFlowFrequency"].Refuse("Cash flows are given by period, so it cannot be FREQUENCY_CONTINUOUS.");
        double[] keyYears = ReadKeyYears(request.KeyYears, at);

        Assumptions own = await ReadBasisAsync(request.Basis, at, cancellation);
        calendars.Add(own.Calendar);
        List<Core.ValuationScenario> scenarios = [];
        if (request.Scenarios.Count <= MaxScenarios)
        {
            foreach ((int place, ValuationScenario scenario) in request.Scenarios.Index())
                scenarios.Add(await ReadScenarioAsync(scenario, place, at["scenarios"][place], cancellation));
        }

        Core.LongevitySimulation? longevity = LongevityMessages.Read(request.Longevity, at["longevity"]);
        at.ThrowIfWrong();
        if (longevity is not null && !own.Basis.Mortality.IsMadeOfTables)
            throw new BadRequestException(at["longevity"].Path, Core.LongevityRisk.NeedsTables);

        warnings.InsertRange(0, LongevityMessages.Warnings(longevity));
        var options = new Core.ValuationOptions
        {
            Scenarios = scenarios,
            KeyYears = keyYears,
            CashFlowFrequency = PeriodsOf(request.CashFlowFrequency),
        };
        return new ValuationAssumptions(own.Basis, options, calendars, [.. warnings.Distinct().Take(MaxWarnings)])
        {
            Longevity = longevity,
        };
    }

    private static double[] ReadKeyYears(RepeatedField<double> given, Field at)
    {
        if (given.Count == 0)
            return [];

        int faults = at.FaultCount;
        double[] years = at.Numbers(
            "keyYears",
            given,
            Core.ValuationOptions.KeyYearRange,
            Core.ValuationOptions.MaxKeyYears
        );
        for (int i = 1; i < years.Length && at.FaultCount == faults; i++)
        {
            if (years[i] <= years[i - 1])
                at["keyYears"][i].Refuse($"{years[i]} comes after {years[i - 1]}; the years must be in rising order.");
        }

        return years;
    }

    private static Basis MortalityPartOf(Basis basis) =>
        new(basis)
        {
            Interest = null,
            Loading = 0,
            Expenses = null,
        };

    private async Task<Core.ValuationScenario> ReadScenarioAsync(
        ValuationScenario message,
        int place,
        Field at,
        CancellationToken cancellation
    )
    {
        string name = NameOf(message, place);
        if (name.Length > LongestScenarioName || name.Any(char.IsControl))
            at["name"].Refuse($"It may have at most {LongestScenarioName} characters, and no control characters.");
        else if (!scenarioNames.Add(name))
            at["name"].Refuse($"Another scenario is already named {Text.Quoted(name)}.");

        var scenario = new Core.ValuationScenario(name)
        {
            RateShift = at.Number("rateShift", message.RateShift, Limits.Rate),
            MortalityMultiplier = at.Optional(
                "mortalityMultiplier",
                message.HasMortalityMultiplier,
                message.MortalityMultiplier,
                Limits.Multiplier
            ) ?? 1,
        };
        if (message.Basis is null)
            return scenario;

        (Core.Basis basis, ValuationCalendar calendar) = await ReadBasisAsync(message.Basis, at, cancellation);
        if (calendar.Today != calendars[0].Today)
        {
            string wanted = calendars[0].Today is { } today ? $"{today:O}" : "which has none";
            at["basis.valuationDate"].Refuse($"It must be the same as that of the request's basis, {wanted}.");
        }

        if (!calendars.Exists(known => known.Rule == calendar.Rule))
            calendars.Add(calendar);
        return scenario with { Basis = basis, Reading = calendars.FindIndex(known => known.Rule == calendar.Rule) };
    }

    private async Task<Assumptions> ReadBasisAsync(Basis? message, Field parent, CancellationToken cancellation)
    {
        Basis? withoutProfit = message?.Profit is null ? message : new Basis(message) { Profit = null };
        Assumptions read = await bases.ReadAsync(withoutProfit, parent, cancellation);
        if (message is null || withoutProfit?.Interest is not { } interest)
            return read;

        if (message.Approximation == Approximation.Woolhouse)
            parent["basis.approximation"]
                .Refuse("Woolhouse's approximation is not offered in a valuation, which values every payment.");
        WarnOfSaleTerms(message);
        warnings.AddRange(read.Basis.Interest.Warnings);

        Basis mortality = MortalityPartOf(withoutProfit);
        mortalities.TryAdd(mortality, read.Basis.Mortality);
        interests.TryAdd(interest, read.Basis.Interest);
        return read with
        {
            Basis = read.Basis with { Mortality = mortalities[mortality], Interest = interests[interest] },
        };
    }

    private void WarnOfSaleTerms(Basis basis)
    {
        List<string> terms = [];
        if (basis.Loading != 0)
            terms.Add("loading");
        if (basis.Expenses is { PremiumShare: not 0 })
            terms.Add("expenses.premiumShare");
        if (basis.Expenses is { Upfront: not 0 })
            terms.Add("expenses.upfront");
        if (basis.Profit is not null)
            terms.Add("profit");
        if (terms.Count > 0)
            warnings.Add(
                $"These parts of the basis belong to a sale, and play no part in a valuation: {string.Join(", ", terms)}."
            );
    }
}
