using System.Buffers;
using System.Runtime.InteropServices;

namespace PricingGrid.Core;

/// <summary>
/// A contract's cash flows year by year, as weights on survival and not yet as expected amounts. The value at a year's start
/// of that year's benefits is the sum over its nodes of weight × survival from the year's start. So one ledger serves
/// every life, every state and every shock.
/// </summary>
internal abstract class Ledger : IDisposable
{
    /// <summary>A projection of this length still fits in a message that any client accepts.</summary>
    public const int MaxYears = 25_000;

    private const int MaxVectors = 1 << 18;

    private readonly List<Lanes[]> rented = [];
    private Lanes[] timesInYear = [];
    private Lanes[] incomeWeights = [];
    private Lanes[] deathWeights = [];
    private int count;

    protected Ledger(PricedContract contract, Interest interest, double horizon, int vectorsPerYear)
    {
        if (!(horizon <= 2 * MaxYears))
            throw Horizon.TooLongFor("its reserves");

        Contract = contract;
        Interest = interest;
        Years = (int)horizon + 2;
        YearsWithDeathWeights = Years;
        YearStarts = new int[Years + 1];
        Certain = new double[Years];
        Instalments = new double[Years];
        Discount = new double[Years];

        int flatFrom = Math.Min(Years - 1, (int)Math.Ceiling(interest.LastKink));
        for (int year = 0; year < flatFrom; year++)
            Discount[year] = DiscountOver(year, year + 1);
        Discount.AsSpan(flatFrom).Fill(DiscountOver(flatFrom, flatFrom + 1));

        // Instalments after the horizon stand as one value in its year. A ledger at another interest lists only earlier years.
        if (interest == contract.Basis.Interest && contract.LateInstalmentsValue(horizon) is > 0 and var late)
            Instalments[(int)horizon] = late / interest.Discount((int)horizon);
        Grow(Years * vectorsPerYear);
    }

    public PricedContract Contract { get; protected set; }

    public Interest Interest { get; }

    public int Years { get; }

    /// <summary>Null for a continuous income.</summary>
    public abstract DueDates? Dates { get; }

    /// <summary>The index of each year's first vector of nodes, and last the number of vectors.</summary>
    public int[] YearStarts { get; }

    /// <summary>Each node's time from the start of its year.</summary>
    public Span<Lanes> TimesInYear => timesInYear.AsSpan(0, count);

    /// <summary>Weights on the expected share of the income: each payment, discounted to the start of its year.</summary>
    public Span<Lanes> IncomeWeights => incomeWeights.AsSpan(0, count);

    /// <summary>
    /// Weights on the chance that anyone is alive, which make up the death benefit. They are discounted likewise.
    /// A lump sum is positive at its period's start and negative at its end, since the deaths are the difference.
    /// </summary>
    public Span<Lanes> DeathWeights => deathWeights.AsSpan(0, count);

    /// <summary>From this year on, every one of the <see cref="DeathWeights"/> is 0.</summary>
    public int YearsWithDeathWeights { get; protected set; }

    /// <summary>The discount factor over each year.</summary>
    public double[] Discount { get; }

    /// <summary>The value of each year's payments of the certain period.</summary>
    public double[] Certain { get; }

    /// <summary>The value of each year's instalments if nobody is alive. <see cref="DeathWeights"/> takes off those that the living receive as income.</summary>
    public double[] Instalments { get; }

    /// <summary>Where, among a year's nodes, its end is.</summary>
    public int EndNode { get; protected init; }

    /// <summary>The year at whose end, or within which, the income starts, and that node among the year's. The year is −1 without a deferral.</summary>
    public (int Year, int Node) IncomeStart { get; protected init; }

    /// <summary>The ledger up to a horizon, fine enough for any factor on mortality within a range.</summary>
    public static Ledger Of(
        PricedContract contract,
        Interest interest,
        double horizon,
        double leastFactor = 1,
        double mostFactor = 1
    ) =>
        contract.Benefits.IsPeriodic
            ? new PeriodicLedger(contract, interest, horizon)
            : new ContinuousLedger(contract, interest, horizon, leastFactor, mostFactor);

    /// <summary>Room for a value at every node, good until the ledger is disposed.</summary>
    public Lanes[] NewColumn() => Rent(count);

    /// <summary>A column's value at one of a year's nodes.</summary>
    public double At(Lanes[] column, int year, int node) =>
        MemoryMarshal.Cast<Lanes, double>(column.AsSpan())[YearStarts[year] * Column.Width + node];

    public double DiscountOver(double from, double to) => Math.Exp(Interest.ExponentAt(from) - Interest.ExponentAt(to));

    public void Dispose()
    {
        foreach (Lanes[] column in rented)
            ArrayPool<Lanes>.Shared.Return(column);
        rented.Clear();
    }

    /// <summary>Adds vectors of nodes, which the caller must fill, and returns the index of the first.</summary>
    protected int Append(int vectors)
    {
        if (count + vectors > timesInYear.Length)
            Grow(count < MaxVectors ? 2 * (count + vectors) : throw Horizon.TooLongFor("its reserves"));

        int first = count;
        count += vectors;
        return first;
    }

    private void Grow(int vectors)
    {
        timesInYear = Enlarged(timesInYear, vectors);
        incomeWeights = Enlarged(incomeWeights, vectors);
        deathWeights = Enlarged(deathWeights, vectors);
    }

    private Lanes[] Enlarged(Lanes[] column, int vectors)
    {
        Lanes[] larger = Rent(vectors);
        column.AsSpan(0, count).CopyTo(larger);
        return larger;
    }

    private Lanes[] Rent(int vectors)
    {
        rented.Add(ArrayPool<Lanes>.Shared.Rent(vectors));
        return rented[^1];
    }
}
