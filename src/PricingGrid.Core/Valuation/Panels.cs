using System.Runtime.InteropServices;

namespace PricingGrid.Core;

/// <summary>A stretch of time within which every integrand is smooth.</summary>
/// <param name="Start">Years from the valuation date.</param>
/// <param name="Width">Years.</param>
/// <param name="Rate">The yearly rate of income.</param>
/// <param name="Paid">The income paid by the start.</param>
/// <param name="ExcessForward">The forward force less the final one, so that it is 0 at any flat rate.</param>
internal readonly record struct Panel(double Start, double Width, double Rate, double Paid, double ExcessForward)
{
    public double Middle => Start + Width / 2;

    public double End => Start + Width;
}

/// <summary>Cuts the time up to the horizon into panels that end at every kink and are short enough for the quadrature.</summary>
/// <param name="maxPanels">A contract that needs more is refused.</param>
/// <param name="areShort">Whether they must also be at most a year, and so short that survival is a polynomial through the nodes.</param>
internal sealed class Panels(int maxPanels, bool areShort)
{
    // To interpolate as well as the quadrature integrates takes this many times the panels.
    private const double ShortPerUsual = 7;

    // A year that rounding has made a little longer is still one panel.
    private const double LeastShortPerYear = 1 - 1e-9;

    private Panel[] panels = new Panel[64];
    private int count;

    public ReadOnlySpan<Panel> All =>
        MemoryMarshal.CreateReadOnlySpan(ref MemoryMarshal.GetArrayDataReference(panels), count);

    /// <summary>The width of every panel, or 0 if they differ.</summary>
    public double Stride { get; private set; }

    /// <summary>Whether the panels that were cut for the terms would be the same at this interest.</summary>
    public static bool WouldBeSame(ValuationTerms terms, Interest interest) =>
        interest == terms.Interest
        || (
            interest.LastKink == 0
            && RoundedForce(terms, interest.FinalForward) == RoundedForce(terms, terms.Interest.FinalForward)
        );

    public void Cut(ValuationTerms terms)
    {
        Interest interest = terms.Interest;
        SurvivalCurve annuitant = terms.Contract.Annuitant;
        SurvivalCurve? partner = terms.Contract.Partner;
        double annuitantPanelsPerYear = annuitant.PanelsPerYear(terms.Annuitant.From);
        double partnerPanelsPerYear = partner?.PanelsPerYear(terms.Partner.From) ?? 0;
        count = 0;
        double start = 0;
        do
        {
            double nextKink = Math.Min(terms.Schedule.NextKink(start, terms.CoverEnd), interest.NextKink(start));
            double end = Math.Min(terms.Horizon, nextKink);
            double forward = interest.ForwardAt(start);
            double panelsPerYear = RoundedForce(terms, forward) / GaussLegendre.ExponentPerPanel;
            if (start < terms.Annuitant.Until)
            {
                end = Math.Min(end, Math.Min(terms.Annuitant.Until, annuitant.NextKink(start)));
                panelsPerYear += annuitantPanelsPerYear;
            }

            if (start < terms.Partner.Until)
            {
                end = Math.Min(end, Math.Min(terms.Partner.Until, partner!.NextKink(start)));
                panelsPerYear += partnerPanelsPerYear;
            }

            if (areShort)
                panelsPerYear = Math.Max(LeastShortPerYear, ShortPerUsual * panelsPerYear);

            double pieces = Math.Max(1, Math.Ceiling((end - start) * panelsPerYear));
            Add(terms.Schedule, start, end, forward - interest.FinalForward, pieces);
            start = end;
        } while (start < terms.Horizon);
    }

    /// <summary>The index of the last panel that starts at or before the time.</summary>
    public int Find(double time)
    {
        int low = 0;
        int high = count - 1;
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
    private static double RoundedForce(ValuationTerms terms, double force) =>
        terms.IsSetByLives ? Math.Ceiling(Math.Abs(force) * 16) / 16 : Math.Abs(force);

    private void Add(in Schedule schedule, double start, double end, double excessForward, double pieces)
    {
        if (!(count + pieces <= maxPanels))
            throw Horizon.TooSlow();
        if (count + pieces > panels.Length)
            Array.Resize(ref panels, 2 * (count + (int)pieces));

        double width = (end - start) / pieces;
        double rate = schedule.RateAt((start + end) / 2);
        double paid = schedule.PaidBy(start);
        Stride = count == 0 ? width : 0;
        for (int i = 0; i < pieces; i++)
            panels[count++] = new Panel(start + i * width, width, rate, paid + rate * i * width, excessForward);
    }
}
