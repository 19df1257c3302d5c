using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace PricingGrid.Core;

/// <summary>What the lanes need to know of one short <see cref="Panel"/>, at the lowest interest.</summary>
/// <param name="End">Years from the valuation date.</param>
/// <param name="HalfWidth">Years.</param>
/// <param name="WidthIndex">The place of its width among the few distinct ones.</param>
/// <param name="Rate">The yearly rate of income.</param>
/// <param name="Paid">The income paid by the start.</param>
/// <param name="Forward">The forward force.</param>
/// <param name="PureEndowmentAtEnd">The value today of 1 at the end, if anyone is alive then.</param>
internal readonly record struct GridPanel(
    double End,
    double HalfWidth,
    int WidthIndex,
    double Rate,
    double Paid,
    double Forward,
    double PureEndowmentAtEnd
)
{
    /// <summary>The income that the whole panel pays.</summary>
    public double Income => 2 * HalfWidth * Rate;
}

/// <summary>A contract's short panels at the lowest interest, and each lane's further discount over them.</summary>
internal sealed class GridPanels
{
    // Widths that differ by less are the same but for rounding.
    private const double SameWidth = 1e-14;

    // Widths repeat, as the two parts of each year of age do. Looking further back would cost more than it saves.
    private const int WidthsSearched = 16;

    private readonly ContinuousValuation atLowest = new(hasShortPanels: true);
    private readonly BasisGrid atEnds = new();
    private readonly List<GridPanel> panels = [];
    private readonly List<double> halfWidths = [];
    private readonly List<Lanes> halfWidthPowers = [];
    private readonly Column halfWidthDiscounts = new();
    private int coveredCount;
    private Lanes rises;

    public ReadOnlySpan<GridPanel> All => CollectionsMarshal.AsSpan(panels);

    /// <summary>The panels in which a death leaves a lump sum.</summary>
    public ReadOnlySpan<GridPanel> Covered => All[..coveredCount];

    public ref readonly Lanes Rises => ref rises;

    /// <summary>The further discount over half of each distinct width.</summary>
    public ReadOnlySpan<Lanes> HalfWidthDiscounts => halfWidthDiscounts.Vectors;

    public void Cut(ResolvedContract contract, Interest lowest)
    {
        atLowest.Prepare(contract, lowest, bump: null);
        ReadOnlySpan<Panel> cut = atLowest.AllPanels;
        TakeBasisAtEnds(cut, contract, lowest);

        ReadOnlySpan<double> aliveAtEnd = atEnds.Anyone.Values;
        ReadOnlySpan<double> discountAtEnd = atEnds.Discount.Values;
        panels.Clear();
        halfWidths.Clear();
        halfWidthPowers.Clear();
        coveredCount = 0;
        for (int i = 0; i < cut.Length; i++)
        {
            double pureEndowment = aliveAtEnd[i] * discountAtEnd[i];
            ref readonly Panel panel = ref cut[i];
            double halfWidth = panel.Width / 2;
            double forward = lowest.FinalForward + panel.ExcessForward;
            panels.Add(
                new GridPanel(panel.End, halfWidth, IndexOf(halfWidth), panel.Rate, panel.Paid, forward, pureEndowment)
            );
            if (panel.Middle < atLowest.Terms.CoverEnd)
                coveredCount++;
        }
    }

    [MethodImpl(Exponent.Kernel)]
    public void TakeRises(in Lanes values)
    {
        rises = values;
        Span<Lanes> discounts = halfWidthDiscounts.Resize(halfWidths.Count);
        for (int i = 0; i < discounts.Length; i++)
            discounts[i] = Exponent.Exp(values * -halfWidths[i]);
    }

    /// <summary>The times of a panel's nodes.</summary>
    public Lanes Times(int panel) => atLowest.Grid.Times.Vectors[panel];

    /// <summary>The quadrature's weights × the expected income × discount.</summary>
    public Lanes WeightedIncome(int panel) => atLowest.Earned(panel) * atLowest.Grid.Discount.Vectors[panel];

    /// <summary>The weights × the chance that anyone lives × discount.</summary>
    public Lanes WeightedLiving(int panel) => atLowest.Living(panel) * atLowest.Grid.Discount.Vectors[panel];

    /// <summary>Survival × discount at a panel's nodes.</summary>
    public Lanes PureEndowments(int panel) =>
        atLowest.Grid.Anyone.Vectors[panel] * atLowest.Grid.Discount.Vectors[panel];

    /// <summary>A panel's integral as a series in the rise, from the weighted values at its nodes.</summary>
    public void WriteSeries(int panel, in Lanes weighted, out Lanes series) =>
        PanelSeries.DiscountedIntegral(
            weighted,
            CollectionsMarshal.AsSpan(halfWidthPowers)[All[panel].WidthIndex],
            out series
        );

    private void TakeBasisAtEnds(ReadOnlySpan<Panel> cut, ResolvedContract contract, Interest lowest)
    {
        Span<double> ends = atEnds.NewTimes(Column.VectorsFor(cut.Length)).AsValues();
        for (int i = 0; i < ends.Length; i++)
            ends[i] = cut[Math.Min(i, cut.Length - 1)].End;
        atEnds.TakeSurvival(contract);
        atEnds.BumpSurvival(atLowest.Terms);
        atEnds.TakeDiscount(lowest);
    }

    private int IndexOf(double halfWidth)
    {
        for (int i = halfWidths.Count - 1; i >= Math.Max(0, halfWidths.Count - WidthsSearched); i--)
        {
            if (Math.Abs(halfWidths[i] - halfWidth) < SameWidth)
                return i;
        }

        halfWidths.Add(halfWidth);
        halfWidthPowers.Add(PanelSeries.PowersOf(halfWidth));
        return halfWidths.Count - 1;
    }
}
