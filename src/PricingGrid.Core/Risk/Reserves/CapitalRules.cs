namespace PricingGrid.Core;

/// <summary>How solvency capital is found and charged for. The defaults are those of Morales (2024), which follow Solvency II.</summary>
public sealed record CapitalRules
{
    /// <summary>The yearly cost of holding capital, 0 to 1.</summary>
    public double CostOfCapital
    {
        get;
        init => field = Limits.Share.Check(value);
    } = 0.06;

    /// <summary>The fall in mortality that the capital must withstand: above 0, to 0.99.</summary>
    public double LongevityShock
    {
        get;
        init => field = Limits.LongevityShock.Check(value);
    } = 0.2;

    /// <summary>The rise in mortality that it must withstand: above 0, to 2.</summary>
    public double MortalityShock
    {
        get;
        init => field = Limits.MortalityShock.Check(value);
    } = 0.15;

    /// <summary>The correlation of the two shocks, −1 to 1.</summary>
    public double Correlation
    {
        get;
        init => field = Limits.Correlation.Check(value);
    } = -0.25;

    /// <summary>The capital of year t counts for this to the power t, 0 to 1.</summary>
    public double Decay
    {
        get;
        init => field = Limits.Share.Check(value);
    } = 1;

    /// <summary>The least that any year's capital counts for, 0 to 1.</summary>
    public double DecayFloor
    {
        get;
        init => field = Limits.Share.Check(value);
    }
}
