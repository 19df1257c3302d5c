using System.Runtime.InteropServices;

namespace PricingGrid.Core;

/// <summary>
/// The ledger of payments on due dates. With m payments a year, a year's nodes are its start, its m edges, its end, and the end of cover.
/// A death belongs to the year in which it happens, even if its period ends, and it is paid, in the next.
/// </summary>
internal sealed class PeriodicLedger : Ledger
{
    private readonly int perYear;

    // The times from a year's start of its edges, and of those just before and after it; and the discount factors to them.
    private readonly Lanes[] edges,
        discount;
    private int discountedYear = -1;

    public PeriodicLedger(Sale sale, Interest interest, double horizon)
        : base(sale, interest, horizon, VectorsPerYear(sale))
    {
        (perYear, Dates) = (sale.Schedule.PerYear, new DueDates(sale, horizon));
        EndNode = perYear + 1;
        IncomeStart = Dates.Start == 0 ? (-1, 0) : ((Dates.Start - 1) / perYear, (Dates.Start - 1) % perYear + 1);
        (edges, discount) = (new Lanes[VectorsPerYear(sale)], new Lanes[VectorsPerYear(sale)]);
        for (int i = 0; i < edges.Length; i++)
            edges[i] = (Lanes.Indices + Vector512.Create(i * Column.Width + Dates.Phase)) / perYear;

        AddNodes();
        AddPayments();
        AddInstalments();

        // With reduced shares a refund is not linear in survival; ReducedRefundReserve values it.
        if (sale is not { IsReduced: true, Refund: > 0 })
            AddLumpSums();
    }

    public override DueDates Dates { get; }

    private int CoverEndNode => perYear + 2;

    /// <summary>The discount factors from a year's start to its edges, from node 1 on, and then to the next edge. Good until the next call.</summary>
    public ReadOnlySpan<double> DiscountToEdges(int year)
    {
        if (discountedYear < 0 || (year != discountedYear && Math.Min(year, discountedYear) < Interest.LastKink))
        {
            Lanes start = Vector512.Create((double)(discountedYear = year)),
                atStart = Vector512.Create(Interest.ExponentAt(year));
            for (int i = 0; i < edges.Length; i++)
                discount[i] = Exponent.Exp(atStart - Interest.ExponentAt(start + edges[i]));
        }

        return MemoryMarshal.Cast<Lanes, double>(discount.AsSpan());
    }

    /// <summary>Writes the chance of a death within the cover between each of a year's nodes and the next.</summary>
    public void CoveredDeaths(Lanes[] survival, int year, Span<double> deaths)
    {
        ReadOnlySpan<double> alive = Nodes(survival, year),
            parts = Nodes(Parts, year);
        double cover = Sale.CoverEnd - year;
        for (int node = 0; node < deaths.Length && parts[node] < cover; node++)
            deaths[node] = alive[node] - alive[parts[node + 1] <= cover ? node + 1 : CoverEndNode];
    }

    private static int VectorsPerYear(Sale sale) => Column.VectorsFor(sale.Schedule.PerYear + 3);

    private Span<double> Nodes(Span<Lanes> column, int year) =>
        MemoryMarshal.Cast<Lanes, double>(column[(year * edges.Length)..]);

    private void AddNodes()
    {
        Append(Years * edges.Length);
        Income.Clear();
        Benefit.Clear();
        Span<Lanes> parts = Parts;
        for (int i = 0; i < parts.Length; i++)
            parts[i] = i < edges.Length ? Vector512.Clamp(edges[i], Lanes.Zero, Lanes.One) : parts[i - edges.Length];
        for (int year = 0; year < Years; year++)
            YearStarts[year + 1] = (year + 1) * edges.Length;
        if (Sale.CoverEnd > 0 && Sale.CoverEnd <= Years && (int)Math.Ceiling(Sale.CoverEnd) - 1 is var lastCovered)
            Nodes(parts, lastCovered)[CoverEndNode] = Sale.CoverEnd - lastCovered;
    }

    private void AddPayments()
    {
        (int first, int uncertain, double[] due) = (Dates.OpensYears ? 0 : 1, Dates.FirstUncertain, Dates.Due);
        Span<double> income = Nodes(Income, 0);
        ReadOnlySpan<double> factors = DiscountToEdges(0);
        for (int year = 0, edge = first, flatFrom = (int)Math.Ceiling(Interest.LastKink); year < Years; year++)
        {
            if (year <= flatFrom)
                factors = DiscountToEdges(year);
            for (int node = first; node < first + perYear; node++, edge++)
            {
                if (edge < uncertain)
                    Certain[year] += due[edge] * factors[node];
                else
                    income[year * edges.Length * Column.Width + node] = due[edge] * factors[node];
            }
        }
    }

    private void AddInstalments()
    {
        for (
            int year = 0, first = Dates.OpensYears ? 0 : 1;
            year < Years && Sale.InstalmentsEnd > 0 && year <= Sale.InstalmentsEnd + 1;
            year++
        )
        {
            ReadOnlySpan<double> factors = DiscountToEdges(year);
            Span<double> benefit = Nodes(Benefit, year);
            for (int node = first; node < first + perYear; node++)
                Instalments[year] -= benefit[node] = -Dates.Instalment(year * perYear + node) * factors[node];
        }
    }

    private void AddLumpSums()
    {
        for (int year = 0; year < Years && year < Sale.CoverEnd; year++)
        {
            ReadOnlySpan<double> factors = DiscountToEdges(year);
            Span<double> benefit = Nodes(Benefit, year),
                parts = Nodes(Parts, year);
            double cover = Sale.CoverEnd - year;
            for (int node = 0, period = year * perYear; node <= perYear && parts[node] < cover; node++, period++)
            {
                double amount = Sale.LumpSum(Dates.TimeOf(period), Dates.Paid[period]);
                if (amount <= 0)
                    return;
                benefit[node] += amount * factors[node + 1];
                benefit[parts[node + 1] <= cover ? node + 1 : CoverEndNode] -= amount * factors[node + 1];
            }
        }
    }
}
