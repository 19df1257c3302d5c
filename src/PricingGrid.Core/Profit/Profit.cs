namespace PricingGrid.Core;

/// <summary>
/// Prices as insurers do: at the least premium that earns shareholders a hurdle rate on the reserves and capital that the
/// contract ties up. The rest of the <see cref="Basis"/> is then the best estimate. Its interest is what the assets earn,
/// net of defaults, and its expenses are what is spent. Tax is charged on the statutory reserves.
/// </summary>
public sealed record Profit
{
    /// <summary>A target with no capital and no tax.</summary>
    public Profit(Basis reserveBasis, double hurdleRate)
    {
        ReserveBasis = reserveBasis;
        HurdleRate = hurdleRate;
    }

    /// <summary>The statutory mortality and interest. It may have no loading, expenses, approximation or profit of its own.</summary>
    public Basis ReserveBasis { get; init; }

    /// <summary>The yearly return that shareholders require, 0 to 1.</summary>
    public double HurdleRate
    {
        get;
        init => field = Limits.Share.Check(value);
    }

    /// <summary>The capital that is held, as a share of the reserve, 0 to 1.</summary>
    public double CapitalShare
    {
        get;
        init => field = Limits.Share.Check(value);
    }

    /// <summary>The tax on profits, from 0 to below 1. A loss earns a credit.</summary>
    public double TaxRate
    {
        get;
        init => field = Limits.TaxRate.Check(value);
    }

    /// <summary>The terms of the two bases that have no meaning beside a hurdle rate.</summary>
    internal IEnumerable<RefusalException> Refusals(Basis bestEstimate)
    {
        const string Reserve = "basis.Profit.ReserveBasis";
        const string Jumps = "A profit test needs each year's rate of interest, which segments do not give.";
        if (bestEstimate.Loading != 0)
            yield return new("basis.Loading", "Give a loading or profit, not both: the hurdle rate sets the margin.");
        if (bestEstimate.Approximation != Approximation.None)
            yield return Woolhouse.Refusal("is not offered with profit");
        if (bestEstimate.Interest.HasJumps)
            yield return new("basis.Interest.Segments", Jumps);
        if (ReserveBasis.Interest.HasJumps)
            yield return new($"{Reserve}.Interest.Segments", Jumps);
        if (ReserveBasis.Loading != 0)
            yield return new($"{Reserve}.Loading", "A reserve basis has no loading.");
        if (ReserveBasis.Expenses != default)
            yield return new($"{Reserve}.Expenses", "Expenses are not reserved; give them in the basis itself.");
        if (ReserveBasis.Approximation != Approximation.None)
            yield return new($"{Reserve}.Approximation", "Woolhouse's approximation is not offered with profit.");
        if (ReserveBasis.Profit is not null)
            yield return new($"{Reserve}.Profit", "A reserve basis has no profit of its own.");
    }
}
