namespace PricingGrid.Engine;

/// <summary>One policy over a grid of parameters. Its cells are priced line by line, along the axis of its <see cref="SweepMethod"/>.</summary>
internal sealed class SweepPlan(Policy policy, Axis[] axes, Measure[] measures, string[] warnings) : JobPlan
{
    private readonly SweepMethod method = SweepMethod.For(policy, axes, measures);
    private readonly SharedBounds bounds = new(policy, axes, measures);

    public override long Rows { get; } = axes.Cells();

    public override int RowsPerChunk => method.RowsPerChunk;

    public override IReadOnlyList<string> Warnings => warnings;

    public override (ResultBlock Block, string? Warning) Run(long offset, int rowCount, CancellationToken cancellation)
    {
        using var workspace = Core.Workspace.Borrow();
        var columns = new MeasureColumns(measures, rowCount);
        var chunk = new SweepChunk(workspace, policy, axes, bounds, columns, offset, rowCount, cancellation);
        foreach (SweepLine line in SweepGrid.Lines(axes, method.Along, offset, rowCount))
            chunk.Fill(line, method.UsesLanes);

        var block = new ResultBlock
        {
            Offset = offset,
            RowCount = rowCount,
            Columns = { columns.ToColumns() },
        };
        if (chunk.FirstRefusal is { } cause)
            return (
                block,
                $"Some cells show as not viable because a quote of them is refused, as for {cause.Field}: {cause.Message}"
            );
        return (block, columns.HasSuspectPrice ? $"For some cells: {Pricer.SuspectPriceWarning}" : null);
    }
}
