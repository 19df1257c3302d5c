using System.Runtime.InteropServices;

namespace PricingGrid.Core;

/// <summary>A stretch of time within which every integrand is smooth.</summary>
/// <param name="Start">Years from the valuation date.</param>
/// <param name="Width">Years.</param>
/// <param name="Rate">The yearly rate of income.</param>
/// <param name="Paid">The income paid by the start.</param>
/// <param name="Excess">The forward force less the final one, so that it is 0 at any flat rate.</param>
internal readonly record struct Panel(double Start, double Width, double Rate, double Paid, double Excess)
{
    public double Middle => Start + Width / 2;
}

/// <summary>Cuts the time up to the horizon into panels that end at every kink and are short enough for the quadrature.</summary>
internal sealed class Panels(int most)
{
    private Panel[] panels = new Panel[64];
    private int count;

    public ReadOnlySpan<Panel> All =>
        MemoryMarshal.CreateReadOnlySpan(ref MemoryMarshal.GetArrayDataReference(panels), count);

    /// <summary>The width of every panel, or 0 if they differ.</summary>
    public double Stride { get; private set; }

    /// <summary>Whether the panels that were cut for the terms would be the same at this interest.</summary>
    public static bool Suit(Terms terms, Interest interest) =>
        interest == terms.Basis.Interest
        || (
            interest.LastKink == 0
            && Rounded(terms, interest.FinalForward) == Rounded(terms, terms.Basis.Interest.FinalForward)
        );

    public void Cut(Terms terms)
    {
        (Mortality mortality, Interest interest) = terms.Basis;
        Life? partner = terms.Annuity.Joint?.Partner;
        double annuitantPace = mortality.PanelsPerYear(terms.Annuity.Annuitant, terms.Annuitant.From);
        double partnerPace = partner is null ? 0 : mortality.PanelsPerYear(partner, terms.Partner.From);
        count = 0;
        for (double start = 0, end; start < terms.Horizon || count == 0; start = end)
        {
            end = Math.Min(
                terms.Horizon,
                Math.Min(terms.Schedule.NextKink(start, terms.CoverEnd), interest.NextKink(start))
            );
            double forward = interest.ForwardAt(start),
                pace = Rounded(terms, forward) / GaussLegendre.ExponentPerPanel;
            if (start < terms.Annuitant.Years)
                (end, pace) = (
                    Math.Min(end, Math.Min(terms.Annuitant.Years, mortality.NextKink(terms.Annuity.Annuitant, start))),
                    pace + annuitantPace
                );
            if (start < terms.Partner.Years)
                (end, pace) = (
                    Math.Min(end, Math.Min(terms.Partner.Years, mortality.NextKink(partner!, start))),
                    pace + partnerPace
                );
            Add(
                terms.Schedule,
                start,
                end,
                forward - interest.FinalForward,
                Math.Max(1, Math.Ceiling((end - start) * pace))
            );
        }
    }

    /// <summary>The index of the last panel that starts at or before the time.</summary>
    public int Find(double time)
    {
        int low = 0,
            high = count - 1;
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

    // Over one lifetime the force is rounded up to sixteenths, so that nearby rates share their panels.
    private static double Rounded(Terms terms, double force) =>
        terms.IsSetByLives ? Math.Ceiling(Math.Abs(force) * 16) / 16 : Math.Abs(force);

    private void Add(in Schedule schedule, double start, double end, double excess, double pieces)
    {
        if (!(count + pieces <= most))
            throw Terms.TooSlow();
        if (count + pieces > panels.Length)
            Array.Resize(ref panels, 2 * (count + (int)pieces));

        double width = (end - start) / pieces,
            rate = schedule.RateAt((start + end) / 2),
            paid = schedule.PaidBy(start);
        Stride = count == 0 ? width : 0;
        for (int i = 0; i < pieces; i++)
            panels[count++] = new Panel(start + i * width, width, rate, paid + rate * i * width, excess);
    }
}
