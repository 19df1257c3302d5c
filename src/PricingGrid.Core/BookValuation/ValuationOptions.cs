namespace PricingGrid.Core;

/// <summary>Other assumptions on which a book is also valued.</summary>
/// <param name="Name">What to call it.</param>
public sealed record ValuationScenario(string Name)
{
    /// <summary>
    /// What it starts from; if null, the valuation's own basis. Bases with the same <see cref="Mortality"/> instance and the
    /// same yearly expense share one projection of the cash flows.
    /// </summary>
    public Basis? Basis { get; init; }

    /// <summary>Added to the zero force of interest at every term: −0.2 to 1.</summary>
    public double RateShift
    {
        get;
        init => field = Limits.Rate.Check(value);
    }

    /// <summary>Multiplies every life's own multiplier: above 0, to 100.</summary>
    public double MortalityMultiplier
    {
        get;
        init => field = Limits.Multiplier.Check(value);
    } = 1;

    /// <summary>Which reading of each contract it values, where another age rule gives other ages. The first is the basis's own.</summary>
    internal int Reading { get; init; }
}

/// <summary>What a <see cref="BookValuation"/> gives besides the values, their duration and their convexity.</summary>
public sealed record ValuationOptions
{
    internal const int MaxScenarios = 1000;
    internal const int MaxKeyYears = 50;

    internal static AcceptedRange KeyYearRange => new(0, 200);

    /// <summary>Other assumptions to value the book on: at most 1,000.</summary>
    public IReadOnlyList<ValuationScenario> Scenarios
    {
        get;
        init
        {
            ArgumentOutOfRangeException.ThrowIfGreaterThan(value.Count, MaxScenarios, nameof(Scenarios));
            field = [.. value];
        }
    } = [];

    /// <summary>The terms at which to give key rate durations: years, 0 to 200, rising; at most 50.</summary>
    public IReadOnlyList<double> KeyYears
    {
        get;
        init
        {
            ArgumentOutOfRangeException.ThrowIfGreaterThan(value.Count, MaxKeyYears, nameof(KeyYears));
            if (value.Zip(value.Skip(1)).Any(pair => pair.First >= pair.Second))
                throw new ArgumentOutOfRangeException(nameof(KeyYears), "KeyYears must be in rising order.");
            field = [.. value.Select(years => KeyYearRange.Check(years, nameof(KeyYears)))];
        }
    } = [];

    /// <summary>How many periods a year the cash flows are given for; not continuous.</summary>
    public Frequency CashFlowFrequency
    {
        get;
        init
        {
            ArgumentOutOfRangeException.ThrowIfZero((int)value, nameof(CashFlowFrequency));
            field = Limits.CheckDefined(value);
        }
    } = Frequency.Annual;
}
