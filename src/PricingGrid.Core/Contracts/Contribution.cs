namespace PricingGrid.Core;

/// <summary>Money that is paid into a fund at the end of a year.</summary>
public sealed record Contribution
{
    /// <summary>The most that a contract or a strategy may have. Several in one year add up.</summary>
    internal const int MaxCount = 1000;

    /// <summary>This amount, paid this many whole years from now.</summary>
    public Contribution(int year, double amount)
    {
        Year = (int)YearRange.Check(year, nameof(year));
        Amount = AmountRange.Check(amount, nameof(amount));
    }

    /// <summary>Whole years from now, 1 to 130.</summary>
    public int Year { get; }

    /// <summary>Money, 0 to 1e15.</summary>
    public double Amount { get; }

    internal static AcceptedRange YearRange => new(1, Limits.Years.Max);

    internal static AcceptedRange AmountRange => new(0, Limits.Amount.Max);
}
