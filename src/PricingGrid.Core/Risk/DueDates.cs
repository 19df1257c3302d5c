namespace PricingGrid.Core;

/// <summary>The edges of the periods, numbered from time 0 with one at the income start, and the payment due at each. Period i runs from edge i.</summary>
internal sealed class DueDates
{
    // A time within this part of a period of an edge is on it.
    private const double OnEdge = 1e-9;

    private readonly int perYear,
        lag,
        afterInstalments;
    private readonly double price;

    /// <summary>The edges up to a <see cref="Sale.Horizon"/>, and for a few years more.</summary>
    public DueDates(Sale sale, double horizon)
    {
        ref readonly Schedule schedule = ref sale.Schedule;
        (perYear, lag) = (schedule.PerYear, schedule.Lag);
        Start = (int)Math.Ceiling(schedule.Start * perYear - OnEdge);
        Phase = schedule.Start * perYear - Start is < -OnEdge and var phase ? phase : 0;
        int first = Start + schedule.Lag,
            edges = ((int)horizon + 3) * perYear + 2;
        FirstUncertain = first + (int)Math.Round((schedule.CertainEnd - schedule.Start) * perYear);
        (price, afterInstalments) = (sale.Price, sale.InstalmentsEnd == 0 ? 0 : EdgeAfter(horizon) + lag);
        int end = (int)Math.Min(edges, first + Math.Round((schedule.End - schedule.Start) * perYear));

        double[] due = Due = new double[edges],
            paid = Paid = new double[edges];
        double total = 0;
        for (int edge = first, year = 0; edge < end; year++)
        {
            double payment = schedule.Escalation.IncomeIn(year) / perYear;
            for (int last = Math.Min(end, edge + perYear); edge < last; edge++)
                (due[edge], paid[edge]) = (payment, total += payment);
        }

        paid.AsSpan(end).Fill(total);
    }

    /// <summary>The edge at the income start.</summary>
    public int Start { get; }

    /// <summary>Where the edges lie against whole years, in periods: 0 if one falls on each, and otherwise between −1 and 0.</summary>
    public double Phase { get; }

    /// <summary>Payments at earlier edges are in the certain period.</summary>
    public int FirstUncertain { get; }

    public double[] Due { get; }

    /// <summary>The total paid by each edge, its own payment included.</summary>
    public double[] Paid { get; }

    /// <summary>Whether a payment in advance falls on each whole year, and so opens that year. Any other closes the year before.</summary>
    public bool OpensYears => Phase == 0 && lag == 0;

    /// <summary>The total paid in the years before a whole year.</summary>
    public double PaidBefore(int year) =>
        !OpensYears ? Paid[year * perYear]
        : year == 0 ? 0
        : Paid[year * perYear - 1];

    public double TimeOf(int edge) => edge == 0 ? 0 : (edge + Phase) / perYear;

    /// <summary>The first edge at or after the time.</summary>
    public int EdgeAfter(double time) => (int)Math.Ceiling(time * perYear - Phase - OnEdge);

    /// <summary>The part of an edge's payment that goes towards an instalment refund, but for <see cref="Sale.LateInstalmentsValue"/>.</summary>
    public double Instalment(int edge) =>
        edge < afterInstalments ? Math.Clamp(price - (edge == 0 ? 0 : Paid[edge - 1]), 0, Due[edge]) : 0;
}
