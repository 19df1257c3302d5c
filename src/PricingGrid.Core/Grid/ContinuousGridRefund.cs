using System.Runtime.CompilerServices;
using static System.Runtime.Intrinsics.Vector512;

namespace PricingGrid.Core;

/// <summary>
/// Solves eight cash refunds on a continuous income. With E(t) = survival × discount, the forward force f and the
/// income's rate r, a refund of the amount A is used up at a time T, and by parts
/// <code>
/// refund(A) = A − ∫ r E dt − ∫ (A − paid(t)) f E dt
/// refund′(A) = 1 − ∫ f E dt − E(T)
/// </code>
/// each integral being from 0 to T. The lanes go up through the panels together, and each stops at the panel in which
/// its own gap closes or ceases to fall. <see cref="RootInPanel"/> then finishes them all at once.
/// </summary>
internal sealed class ContinuousGridRefund(GridPanels panels)
{
    private const int PanelsAtATime = 4;
    private const double LargestMiss = 2e-12;

    private readonly RootInPanel within = new();

    // For each panel, as series in the rise: ∫ E dt, and ∫ (the panel's end − t) E dt.
    private readonly Column living = new();
    private readonly Column livingTimesYearsLeft = new();

    // Survival × discount as a polynomial within each panel.
    private readonly Column pureEndowments = new();

    // Most refunds are used up long before the lives end, so a panel is worked out only when a lane first needs it.
    private int panelsReady;

    public void Prepare()
    {
        living.Resize(panels.Covered.Length);
        livingTimesYearsLeft.Resize(panels.Covered.Length);
        pureEndowments.Resize(panels.Covered.Length);
        panelsReady = 0;
    }

    [MethodImpl(Exponent.Kernel)]
    public void Solve(in RefundEquation equation, ref GridRoots roots)
    {
        var edge = new AtPanelEdge(
            Discount: Lanes.One,
            Gap: equation.Level,
            FallLessEndowment: equation.Slope - Lanes.One
        );
        Lanes isOpen = Lanes.AllBitsSet;
        Lanes isTaken = Lanes.Zero;
        for (int panel = 0; panel < panels.Covered.Length && isOpen.Any(); panel++)
        {
            if (panel == panelsReady)
                PrepareMorePanels();

            Lanes stops = SumUntilALaneStops(isOpen, ref panel, ref edge, out AtPanelEdge atEnd);
            if (stops.Any() && IsPolynomial(panel))
            {
                within.Take(stops, panels, panel, pureEndowments.Vectors[panel], edge, atEnd);
                isTaken |= stops;
            }

            isOpen = AndNot(isOpen, stops);
            edge = atEnd;
        }

        within.Solve(isTaken, panels.Rises, ref roots);
        if (isOpen.Any())
            SolveAfterCover(isOpen, edge, ref roots);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void PrepareMorePanels()
    {
        ReadOnlySpan<GridPanel> covered = panels.Covered;
        Lanes halfWidthsLeft = 2 * (Lanes.One - GaussLegendre.Nodes);
        for (int end = Math.Min(panelsReady + PanelsAtATime, covered.Length); panelsReady < end; panelsReady++)
        {
            int i = panelsReady;
            Lanes atNodes = panels.WeightedLiving(i);
            panels.WriteSeries(i, atNodes, out living.Vectors[i]);
            panels.WriteSeries(i, atNodes * halfWidthsLeft * covered[i].HalfWidth, out livingTimesYearsLeft.Vectors[i]);
            pureEndowments.Vectors[i] = PanelSeries.Polynomial(panels.PureEndowments(i));
        }
    }

    /// <summary>Whether a panel's polynomial meets survival × discount at the panel's end, where it is least exact.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private bool IsPolynomial(int panel) =>
        Math.Abs(pureEndowments.Vectors[panel].Total() - panels.All[panel].PureEndowmentAtEnd) <= LargestMiss;

    /// <summary>Moves on to the next panel in which an open lane stops, or to the last that is ready, and returns the mask of those that stop.</summary>
    [MethodImpl(Exponent.Kernel)]
    private Lanes SumUntilALaneStops(in Lanes isOpen, ref int index, ref AtPanelEdge atStart, out AtPanelEdge atEnd)
    {
        ReadOnlySpan<GridPanel> ready = panels.All[..panelsReady];
        ReadOnlySpan<Lanes> plain = living.Vectors;
        ReadOnlySpan<Lanes> weighted = livingTimesYearsLeft.Vectors;
        ReadOnlySpan<Lanes> discounts = panels.HalfWidthDiscounts;
        Lanes rises = panels.Rises;
        Lanes discount = atStart.Discount;
        Lanes gap = atStart.Gap;
        Lanes fall = atStart.FallLessEndowment;
        for (int i = index; ; i++)
        {
            ref readonly GridPanel panel = ref ready[i];
            Lanes toMiddle = discount * discounts[panel.WidthIndex];
            Lanes toEnd = toMiddle * discounts[panel.WidthIndex];
            Lanes forward = rises + Create(panel.Forward);
            Lanes years = LanePolynomial.At(plain[i], rises);
            Lanes yearsWithInterest = FusedMultiplyAdd(forward, LanePolynomial.At(weighted[i], rises), years);
            Lanes drop = FusedMultiplyAdd(toMiddle, yearsWithInterest, fall * (2 * panel.HalfWidth));
            Lanes nextGap = FusedMultiplyAdd(drop, Create(-panel.Rate), gap);
            Lanes nextFall = FusedMultiplyAdd(forward * toMiddle, years, fall);
            Lanes wholeFall = FusedMultiplyAdd(toEnd, Create(panel.PureEndowmentAtEnd), nextFall);
            Lanes stops = isOpen & LessThanOrEqual(MinNative(nextGap, wholeFall - Create(GridRoots.Doubt)), Lanes.Zero);
            if (stops.Any() || i + 1 == ready.Length)
            {
                index = i;
                atStart = new AtPanelEdge(discount, gap, fall);
                atEnd = new AtPanelEdge(toEnd, nextGap, nextFall);
                return stops;
            }

            discount = toEnd;
            gap = nextGap;
            fall = nextFall;
        }
    }

    /// <summary>Once every covered death leaves a refund, the gap is a straight line.</summary>
    private void SolveAfterCover(in Lanes isOpen, in AtPanelEdge atCoverEnd, ref GridRoots roots)
    {
        ref readonly GridPanel last = ref panels.Covered[^1];
        Lanes fall = atCoverEnd.FallLessEndowment + atCoverEnd.Discount * last.PureEndowmentAtEnd;
        roots.Root.SetWhere(isOpen, Create(last.Paid + last.Income) + atCoverEnd.Gap / fall);
        roots.HasRoot |= isOpen & GreaterThan(fall, Create(GridRoots.SlowestFall));
    }
}

/// <summary>Eight refunds that are used up just at the edge of a panel.</summary>
/// <param name="Discount">The further discount to the edge.</param>
/// <param name="Gap">The gap of the <see cref="RefundEquation"/>.</param>
/// <param name="FallLessEndowment">The gap's fall, less the pure endowment to the edge.</param>
internal readonly record struct AtPanelEdge(Lanes Discount, Lanes Gap, Lanes FallLessEndowment);
