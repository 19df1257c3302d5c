namespace PricingGrid.Engine;

/// <summary>
/// Finds each viability bound of a sweep once for all the cells along the axis that it does not depend on: the least force
/// along interest, the most loading along the loading, and the bounds on age along a single life's age. The least shift only
/// moves against the shift itself. What is kept outlasts a chunk, serves any thread, and does not depend on which cell asked first.
/// </summary>
internal sealed class SharedBounds
{
    private const int MostKept = 1 << 16;

    private readonly Policy policy;
    private readonly FreeAxis?[] byMeasure = new FreeAxis?[Enum.GetValues<Measure>().Max(measure => (int)measure) + 1];

    public SharedBounds(Policy policy, Axis[] axes, Measure[] measures)
    {
        this.policy = policy;
        foreach (Measure measure in measures)
        {
            if (FreeAxisOf(measure, policy, axes) is int free and >= 0)
                byMeasure[(int)measure] = new FreeAxis(axes, free);
        }
    }

    public static bool IsBound(Measure measure) =>
        measure is Measure.MinForce or Measure.MinShift or Measure.MaxLoading or Measure.MaxAge or Measure.CheapestAge;

    /// <summary>How many cells one finding of a measure serves. Where they lie too far apart, it is forgotten before it is needed again.</summary>
    public static int CellsThatShare(Measure measure, Policy policy, Axis[] axes) =>
        FreeAxisOf(measure, policy, axes) is int free and >= 0 && axes.Stride(free) <= MostKept
            ? axes[free].Length()
            : 1;

    /// <summary>False if the cell must find the bound for itself.</summary>
    public bool TryFind(Measure measure, long cell, ref MeasureEvaluator atCell, out double? bound)
    {
        bound = null;
        if (byMeasure[(int)measure] is not { } free)
            return false;

        long line = free.LineOf(cell);
        ref Found? kept = ref free.Kept[line % free.Kept.Length];
        Found? found = kept;
        if (found is null || found.Line != line)
            kept = found = Find(measure, line, free.Axis, ref atCell);

        bound = found.Bound;
        if (measure is Measure.MaxAge or Measure.CheapestAge)
            return found.Ages is { } ages && ages.Holds(atCell.Policy.Annuity.Annuitant.Age, atCell.IsViable);
        if (measure != Measure.MinShift || policy.Basis.Interest.IsFlat)
            return true;

        // A bound is sought only within the range of rates, which moves with the cell's own shift.
        bound -= atCell.Policy.Basis.Interest.Shift - policy.Basis.Interest.Shift;
        return bound is { } shift && Limits.Rate.Holds(shift) && Math.Abs(shift) > 1e-9;
    }

    /// <summary>The index of the axis that a measure need not be found again along, or −1.</summary>
    private static int FreeAxisOf(Measure measure, Policy policy, Axis[] axes) =>
        Array.FindIndex(axes, axis => axis.Length() > 1
            && measure switch
            {
                Measure.MinForce => Parameters.IsInterest(axis.Parameter),
                Measure.MinShift => axis.Parameter == Parameter.RateShift,
                Measure.MaxLoading => axis.Parameter == Parameter.Loading,
                Measure.MaxAge or Measure.CheapestAge => axis.Parameter == Parameter.Age
                    && policy.Annuity.Joint is null,
                _ => false,
            });

    private Found Find(Measure measure, long line, Axis axis, ref MeasureEvaluator atCell)
    {
        Policy own = atCell.Policy;
        if (measure is Measure.MaxAge or Measure.CheapestAge)
        {
            Scenario atFirstAge = new Scenario(own.Annuity, own.Basis).With(Core.Parameter.Age, axis.ValueAt(0));
            Core.ViabilityBounds byAge = atCell.BoundsOf(own with { Annuity = atFirstAge.Annuity });
            Core.AgesWithSameBounds? ages = byAge.AgesWithSameBounds;
            return new Found(line, ages is null ? null : MeasureEvaluator.Bound(byAge, measure), ages);
        }

        if (measure == Measure.MinShift)
            own = own with { Basis = own.Basis with { Interest = policy.Basis.Interest } };
        return new Found(line, MeasureEvaluator.Bound(atCell.BoundsOf(own), measure), Ages: null);
    }

    private sealed record Found(long Line, double? Bound, Core.AgesWithSameBounds? Ages);

    /// <summary>An axis, and the bounds that have been found for the lines of cells along it.</summary>
    private sealed class FreeAxis(Axis[] axes, int index)
    {
        private readonly long stride = axes.Stride(index);
        private readonly long slab = axes[index..].Cells();

        public Axis Axis { get; } = axes[index];

        public Found?[] Kept { get; } = new Found?[Math.Min(MostKept, axes.Cells() / axes[index].Length())];

        /// <summary>The cell's place in the grid of the other axes.</summary>
        public long LineOf(long cell) => stride == 1 ? cell / slab : cell / slab * stride + cell % stride;
    }
}
