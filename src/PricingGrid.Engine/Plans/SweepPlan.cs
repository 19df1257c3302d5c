namespace PricingGrid.Engine;

/// <summary>One policy over a grid of parameters.</summary>
internal sealed class SweepPlan(Policy policy, Axis[] axes, Measure[] measures, string[] warnings) : JobPlan
{
    public override long Rows { get; } = axes.Aggregate(1L, (cells, axis) => cells * axis.Length());

    public override int RowsPerChunk => MeasureColumns.RowsPerChunk(policy, measures);

    public override IReadOnlyList<string> Warnings => warnings;

    public override (ResultBlock Block, string? Warning) Run(long offset, int rowCount, CancellationToken cancellation)
    {
        var columns = new MeasureColumns(measures, rowCount);
        int[] position = SweepGrid.Position(axes, offset);
        string? warning = null;

        // The scenario after each axis is kept, so that a cell applies only the axes that moved.
        var scenarios = new Scenario[axes.Length + 1];
        scenarios[0] = new Scenario(policy.Annuity, policy.Basis);
        for (int row = 0, moved = 0; row < rowCount; row++, moved = SweepGrid.Advance(axes, position))
        {
            cancellation.ThrowIfCancellationRequested();
            for (int i = moved; i < axes.Length; i++)
                scenarios[i + 1] = scenarios[i].With(axes[i].Parameter.ToCore(), axes[i].ValueAt(position[i]));
            try
            {
                columns.Fill(row, new Policy(scenarios[^1].Annuity, scenarios[^1].Basis, policy.Amount), cancellation);
            }
            catch (RefusalException refusal)
            {
                // One corner of a grid with no meaning must not cost the rest.
                warning ??= $"Some cells show as not viable because a quote of them is refused, as for {refusal.Field}: {refusal.Message}";
            }
        }

        return (new ResultBlock { Offset = offset, RowCount = rowCount, Columns = { columns.ToColumns() } }, warning);
    }
}
