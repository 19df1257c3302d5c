using System.Runtime.CompilerServices;

namespace PricingGrid.Core;

/// <summary>A stretch of time within which every integrand is smooth.</summary>
/// <param name="Start">Years from the valuation date.</param>
/// <param name="Width">Years.</param>
/// <param name="Rate">The yearly rate of income.</param>
/// <param name="Paid">The income paid by the start.</param>
internal readonly record struct Panel(double Start, double Width, double Rate, double Paid)
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Lanes Times() => Vector512.Create(Start) + Width * GaussLegendre.Nodes;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Lanes Weights() => Width * GaussLegendre.Weights;

    /// <summary>The income paid by each of the <see cref="Times"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Lanes PaidByNodes() => Vector512.Create(Paid) + Rate * Width * GaussLegendre.Nodes;

    public double Middle => Start + Width / 2;
}

/// <summary>Cuts the time up to the horizon into panels that end at every kink and are short enough for the quadrature.</summary>
internal sealed class Panels(int most)
{
    private const double OnEdge = 1e-11;

    private Panel[] panels = new Panel[64];
    private int count;

    public ReadOnlySpan<Panel> All => panels.AsSpan(0, count);

    /// <summary>The width of every panel, or 0 if they differ.</summary>
    public double Stride { get; private set; }

    public void Cut(Terms terms)
    {
        (Mortality mortality, Interest interest) = terms.Basis;
        Life? partner = terms.Annuity.Joint?.Partner;
        double annuitantPace = mortality.PanelsPerYear(terms.Annuity.Annuitant, terms.Annuitant.From);
        double partnerPace = partner is null ? 0 : mortality.PanelsPerYear(partner, terms.Partner.From);
        count = 0;
        for (double start = 0, end; start < terms.Horizon; start = end)
        {
            end = Math.Min(NextPaymentKink(terms, start), interest.NextKink(start));
            double pace = Math.Abs(interest.ForwardAt(start)) / GaussLegendre.ExponentPerPanel;
            if (start < terms.Annuitant.Years)
                (end, pace) = (Math.Min(end, Math.Min(terms.Annuitant.Years, mortality.NextKink(terms.Annuity.Annuitant, start))), pace + annuitantPace);
            if (start < terms.Partner.Years)
                (end, pace) = (Math.Min(end, Math.Min(terms.Partner.Years, mortality.NextKink(partner!, start))), pace + partnerPace);
            Add(terms.Schedule, start, end, Math.Max(1, Math.Ceiling((end - start) * pace)));
        }
    }

    /// <summary>The index of the last panel that starts at or before the time.</summary>
    public int Find(double time)
    {
        int low = 0, high = count - 1;
        while (low < high)
        {
            int middle = (low + high + 1) / 2;
            if (panels[middle].Start <= time)
                low = middle;
            else
                high = middle - 1;
        }

        return low;
    }

    private static double NextPaymentKink(Terms terms, double time)
    {
        ref readonly Schedule schedule = ref terms.Schedule;
        double next = terms.Horizon;
        foreach (double kink in (ReadOnlySpan<double>)[schedule.Start, schedule.CertainEnd, schedule.End, terms.CoverEnd])
            next = kink > time && kink < next ? kink : next;

        int stepsPerYear = schedule.PerYear > 0 ? schedule.PerYear : schedule.Escalation.Rate != 0 ? 1 : 0;
        return stepsPerYear == 0 || time < schedule.Start
            ? next
            : Math.Min(next, schedule.Start + (Math.Floor((time - schedule.Start + OnEdge) * stepsPerYear) + 1) / stepsPerYear);
    }

    private void Add(in Schedule schedule, double start, double end, double pieces)
    {
        if (!(count + pieces <= most))
            throw Terms.TooSlow();
        if (count + pieces > panels.Length)
            Array.Resize(ref panels, 2 * (count + (int)pieces));

        double width = (end - start) / pieces, rate = schedule.RateAt((start + end) / 2), paid = schedule.PaidBy(start);
        Stride = count == 0 ? width : 0;
        for (int i = 0; i < pieces; i++)
            panels[count++] = new Panel(start + i * width, width, rate, paid + rate * i * width);
    }
}
