using System.Runtime.InteropServices;

namespace PricingGrid.Core;

/// <summary>
/// The ledger of payments on due dates. With m payments a year, a year's nodes are its start, its m edges, its end, and the end of cover.
/// A death belongs to the year in which it happens, even if its period ends, and it is paid, in the next.
/// </summary>
internal sealed class PeriodicLedger : Ledger
{
    private readonly int perYear;

    public PeriodicLedger(Sale sale, Interest interest, double horizon) : base(sale, interest, horizon, VectorsPerYear(sale))
    {
        (perYear, Dates) = (sale.Schedule.PerYear, new DueDates(sale.Schedule, Years));
        EndNode = perYear + 1;
        IncomeStart = Dates.Start == 0 ? (-1, 0) : ((Dates.Start - 1) / perYear, (Dates.Start - 1) % perYear + 1);

        int vectors = VectorsPerYear(sale);
        Span<Lanes> pattern = stackalloc Lanes[vectors], discount = stackalloc Lanes[vectors];
        for (int i = 0; i < vectors; i++)
            pattern[i] = Vector512.Clamp(Edges(i), Lanes.Zero, Lanes.One);
        Append(Years * vectors);
        Income.Clear();
        Benefit.Clear();
        for (int year = 0; year < Years; year++)
        {
            YearStarts[year + 1] = (year + 1) * vectors;
            for (int i = 0; i < vectors; i++)
                Parts[year * vectors + i] = pattern[i];
            Discount[year] = year - 1 < interest.LastKink ? TakeDiscount(year, discount) : Discount[year - 1];
            AddPayments(year, MemoryMarshal.Cast<Lanes, double>(discount));
            if (year < sale.CoverEnd)
                AddLumpSums(year, MemoryMarshal.Cast<Lanes, double>(discount));
        }

        if (sale.CoverEnd > 0 && sale.CoverEnd <= Years)
            Nodes(Parts, CoverEnd.Year)[CoverEnd.Node] = sale.CoverEnd - CoverEnd.Year;
    }

    public override DueDates Dates { get; }

    public (int Year, int Node) CoverEnd => ((int)Math.Ceiling(Sale.CoverEnd) - 1, perYear + 2);

    private static int VectorsPerYear(Sale sale) => Column.VectorsFor(sale.Schedule.PerYear + 3);

    private Span<double> Nodes(Span<Lanes> column, int year) => MemoryMarshal.Cast<Lanes, double>(column[YearStarts[year]..]);

    /// <summary>The times, from a year's start, of its edges and of those just before and after it.</summary>
    private Lanes Edges(int vector) => (Lanes.Indices + Vector512.Create(vector * Column.Width + Dates.Phase)) / perYear;

    private double TakeDiscount(int year, Span<Lanes> toEdges)
    {
        double atStart = Interest.ExponentAt(year);
        for (int i = 0; i < toEdges.Length; i++)
            toEdges[i] = Exponent.Exp(Vector512.Create(atStart) - Interest.ExponentAt(Vector512.Create((double)year) + Edges(i)));
        return DiscountOver(year, year + 1);
    }

    private void AddPayments(int year, ReadOnlySpan<double> discount)
    {
        // A payment in advance that falls on a whole year opens that year; any other closes the year before.
        int first = Dates.Phase == 0 && Sale.Schedule.Lag == 0 ? 0 : 1, before = year * perYear;
        ReadOnlySpan<double> due = Dates.Due.AsSpan(before, first + perYear);
        Span<double> income = Nodes(Income, year);
        for (int node = first; node < due.Length; node++)
            income[node] = due[node] * discount[node];
        for (int node = first; node < due.Length && before + node < Dates.FirstUncertain; node++)
            (Certain[year], income[node]) = (Certain[year] + income[node], 0);

        for (int node = first; year <= Sale.InstalmentsEnd + 1 && InstalmentTotal > 0 && node < due.Length; node++)
        {
            double value = Dates.Instalment(before + node, InstalmentTotal) * discount[node];
            Instalments[year] += value;
            Nodes(Benefit, year)[node] = -value;
        }
    }

    private void AddLumpSums(int year, ReadOnlySpan<double> discount)
    {
        // With reduced shares a refund is not linear in survival; ReducedRefundReserve values it.
        if (Sale is { IsReduced: true, Refund: > 0 })
            return;

        Span<double> benefit = Nodes(Benefit, year), parts = Nodes(Parts, year);
        double cover = Sale.CoverEnd - year;
        for (int node = 0; node <= perYear && parts[node] < cover; node++)
        {
            int period = year * perYear + node;
            double amount = Sale.LumpSum(Dates.TimeOf(period), Dates.Paid[period]);
            if (amount <= 0)
                return;
            benefit[node] += amount * discount[node + 1];
            benefit[parts[node + 1] <= cover ? node + 1 : CoverEnd.Node] -= amount * discount[node + 1];
        }
    }
}
