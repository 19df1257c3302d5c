namespace PricingGrid.Engine;

/// <summary>How a sweep is priced. It is chosen from the request alone, so that no cell depends on how the grid is cut.</summary>
/// <param name="Along">The axis along which cells are taken one after another.</param>
/// <param name="UsesLanes">Whether they are priced eight at a time, by the <see cref="Core.GridPricer"/>.</param>
/// <param name="RowsPerChunk">The cells of about a tenth of a second's work.</param>
internal readonly record struct SweepMethod(int Along, bool UsesLanes, int RowsPerChunk)
{
    // Cells along interest or the loading share their survival. That pays from this many on.
    private const int ShortestLine = 4;

    // To prepare the lanes costs a few single quotes.
    private const int ShortestLineInLanes = 12;

    // The lanes are about ten times as fast, but leave some cells to the single quote.
    private const double WorkInLanes = 0.25;

    public static SweepMethod For(Policy policy, Axis[] axes, Measure[] measures)
    {
        double otherWork = measures.Sum(measure =>
            (double)MeasureEvaluator.Cost(measure) / SharedBounds.CellsThatShare(measure, policy, axes)
        );
        bool needsOnlyPrices = measures.All(measure =>
            MeasureEvaluator.Cost(measure) == 0 || SharedBounds.IsBound(measure)
        );
        if (needsOnlyPrices && Core.GridPricer.Serves(policy.Annuity, policy.Basis))
        {
            int rows = MeasureColumns.RowsPerChunk(policy, pricesPerRow: WorkInLanes + otherWork);
            if (LongestLine(axes, rows, axis => CanFillLanes(axis, policy)) is (int along, >= ShortestLineInLanes))
                return new SweepMethod(along, UsesLanes: true, rows);
        }

        int singleRows = MeasureColumns.RowsPerChunk(policy, pricesPerRow: 1 + otherWork);
        (int longest, long length) = LongestLine(axes, singleRows, LeavesSurvivalAlone);
        return new SweepMethod(length >= ShortestLine ? longest : axes.Length - 1, UsesLanes: false, singleRows);
    }

    private static bool LeavesSurvivalAlone(Axis axis) =>
        Parameters.IsInterest(axis.Parameter) || axis.Parameter == Parameter.Loading;

    // A spread is added to a curve's rates as they were written, which is not a parallel shift of the force.
    private static bool CanFillLanes(Axis axis, Policy policy) =>
        LeavesSurvivalAlone(axis) && (axis.Parameter != Parameter.Spread || policy.Basis.Interest.IsFlat);

    /// <summary>Of the axes that suit, the one with the most cells in a line within one chunk.</summary>
    private static (int Axis, long Length) LongestLine(Axis[] axes, int rowsPerChunk, Func<Axis, bool> suits)
    {
        (int Axis, long Length) longest = (0, 0);
        for (int i = 0; i < axes.Length; i++)
        {
            long length = Math.Min(axes[i].Length(), rowsPerChunk / axes.Stride(i));
            if (suits(axes[i]) && length >= longest.Length)
                longest = (i, length);
        }

        return longest;
    }
}
