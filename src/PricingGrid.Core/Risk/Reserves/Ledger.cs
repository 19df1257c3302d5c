using System.Buffers;
using System.Runtime.InteropServices;

namespace PricingGrid.Core;

/// <summary>
/// A contract's benefits year by year, as weights on survival. The value at a year's start of that year's benefits is the sum over its nodes of
/// weight × survival from the year's start, so one ledger serves every life, every state and every shock.
/// </summary>
internal abstract class Ledger : IDisposable
{
    /// <summary>A projection of this length still fits in a message that any client accepts.</summary>
    public const int MostYears = 25_000;

    private const int MostVectors = 1 << 18;

    private readonly List<Lanes[]> rented = [];
    private Lanes[] parts = [],
        income = [],
        benefit = [];
    private int count;

    protected Ledger(Sale sale, Interest interest, double horizon, int vectorsPerYear)
    {
        (Sale, Interest, Years) = (
            sale,
            interest,
            horizon <= 2 * MostYears ? (int)horizon + 2 : throw Sale.TooLong("its reserves")
        );
        (YearStarts, Discount, Certain, Instalments) = (
            new int[Years + 1],
            new double[Years],
            new double[Years],
            new double[Years]
        );
        int flatFrom = Math.Min(Years - 1, (int)Math.Ceiling(interest.LastKink));
        for (int year = 0; year < flatFrom; year++)
            Discount[year] = DiscountOver(year, year + 1);
        Discount.AsSpan(flatFrom).Fill(DiscountOver(flatFrom, flatFrom + 1));

        if (interest == sale.Basis.Interest && sale.LateInstalmentsValue(horizon) is > 0 and var late)
            Instalments[(int)horizon] = late / interest.Discount((int)horizon);
        Reserve(Years * vectorsPerYear);
    }

    public Sale Sale { get; }

    public int Years { get; }

    /// <summary>Null for a continuous income.</summary>
    public abstract DueDates? Dates { get; }

    /// <summary>The index of each year's first vector of nodes, and last the number of vectors.</summary>
    public int[] YearStarts { get; }

    /// <summary>Each node's time from the start of its year.</summary>
    public Span<Lanes> Parts => parts.AsSpan(0, count);

    /// <summary>Weights on the expected share of the income.</summary>
    public Span<Lanes> Income => income.AsSpan(0, count);

    /// <summary>Weights on the chance that anyone is alive, which make up the death benefit.</summary>
    public Span<Lanes> Benefit => benefit.AsSpan(0, count);

    /// <summary>The discount factor over each year.</summary>
    public double[] Discount { get; }

    /// <summary>The value of each year's payments of the certain period.</summary>
    public double[] Certain { get; }

    /// <summary>The value of each year's instalments if nobody is alive. <see cref="Benefit"/> takes off those that the living receive as income.</summary>
    public double[] Instalments { get; }

    /// <summary>Where, among a year's nodes, its end is.</summary>
    public int EndNode { get; protected init; }

    /// <summary>The year at whose end, or within which, the income starts, and that node among the year's. The year is −1 without a deferral.</summary>
    public (int Year, int Node) IncomeStart { get; protected init; }

    public Interest Interest { get; }

    /// <summary>The ledger up to a horizon, fine enough for any factor on mortality within a range.</summary>
    public static Ledger Of(
        Sale sale,
        Interest interest,
        double horizon,
        double leastFactor = 1,
        double mostFactor = 1
    ) =>
        sale.IsPeriodic
            ? new PeriodicLedger(sale, interest, horizon)
            : new ContinuousLedger(sale, interest, horizon, leastFactor, mostFactor);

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
        if (count + vectors > parts.Length)
            Reserve(count < MostVectors ? 2 * (count + vectors) : throw Sale.TooLong("its reserves"));
        return (count += vectors) - vectors;
    }

    private void Reserve(int vectors) =>
        (parts, income, benefit) = (Moved(parts, vectors), Moved(income, vectors), Moved(benefit, vectors));

    private Lanes[] Moved(Lanes[] column, int vectors)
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
