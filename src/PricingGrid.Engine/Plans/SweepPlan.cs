namespace PricingGrid.Engine;

/// <summary>One policy over a grid of parameters.</summary>
internal sealed class SweepPlan(Policy policy, Axis[] axes, Measure[] measures, string[] warnings) : JobPlan
{
    private const int ShortestRun = 4;

    public override long Rows { get; } = axes.Cells();

    public override int RowsPerChunk => MeasureColumns.RowsPerChunk(policy, measures);

    public override IReadOnlyList<string> Warnings => warnings;

    /// <summary>
    /// The pricer keeps survival while only interest or the loading moves. So the cells are taken in runs along the last such axis,
    /// within which the later axes stand still, unless the chunk is too small for that.
    /// </summary>
    public override (ResultBlock Block, string? Warning) Run(long offset, int rowCount, CancellationToken cancellation)
    {
        int split = 1 + Array.FindLastIndex(axes, LeavesSurvivalAlone);
        if (split == 0 || axes[split..].Cells() > rowCount / ShortestRun)
            split = axes.Length;
        Axis[] moving = axes[..split];
        Axis[] still = axes[split..];

        using var workspace = Core.Workspace.Borrow();
        var columns = new MeasureColumns(workspace, measures, rowCount);
        (int Row, RefusalException? Refusal) first = (rowCount, null);

        // The scenario after each axis is kept, so that a cell applies only the axes that moved.
        var scenarios = new Scenario[moving.Length + 1];
        AxisSteps[] steps = [.. moving.Select(axis => new AxisSteps(axis, rowCount))];
        for (int run = 0, step = (int)still.Cells(); run < step; run++)
        {
            scenarios[0] = new Scenario(policy.Annuity, policy.Basis);
            foreach ((Axis axis, int index) in still.Zip(SweepGrid.Position(still, offset + run)))
                scenarios[0] = scenarios[0].With(axis.Parameter.ToCore(), axis.ValueAt(index));

            // A spread may be refused by its curve, which leaves the later axes still to be applied.
            int applied = 0;
            int[] position = SweepGrid.Position(moving, (offset + run) / step);
            for (int row = run, moved = 0; row < rowCount; row += step, moved = SweepGrid.Advance(moving, position))
            {
                cancellation.ThrowIfCancellationRequested();
                try
                {
                    for (int i = Math.Min(moved, applied); i < moving.Length; i++)
                    {
                        applied = i;
                        scenarios[i + 1] = steps[i].Apply(scenarios[i], position[i]);
                    }

                    applied = moving.Length;
                    columns.Fill(
                        row,
                        new Policy(scenarios[^1].Annuity, scenarios[^1].Basis, policy.Amount),
                        cancellation
                    );
                }
                catch (RefusalException refusal)
                {
                    // One corner of a grid with no meaning must not cost the rest.
                    first = row < first.Row ? (row, refusal) : first;
                }
            }
        }

        var block = new ResultBlock
        {
            Offset = offset,
            RowCount = rowCount,
            Columns = { columns.ToColumns() },
        };
        if (first.Refusal is { } cause)
            return (
                block,
                $"Some cells show as not viable because a quote of them is refused, as for {cause.Field}: {cause.Message}"
            );
        return (block, columns.HasSuspectPrice ? $"For some cells: {Pricer.SuspectPriceWarning}" : null);
    }

    private static bool LeavesSurvivalAlone(Axis axis) =>
        Parameters.IsInterest(axis.Parameter) || axis.Parameter == Parameter.Loading;

    /// <summary>Sets an axis's parameter. Each value's basis is kept, since the next age usually needs the same one.</summary>
    private sealed class AxisSteps(Axis axis, int rowCount)
    {
        private readonly (Core.Basis From, Core.Basis To)[] bases = new (Core.Basis, Core.Basis)[
            axis.Length() < rowCount ? axis.Length() : 0
        ];

        public Scenario Apply(Scenario scenario, int index)
        {
            if (index < bases.Length && ReferenceEquals(bases[index].From, scenario.Basis))
                return scenario with { Basis = bases[index].To };

            Scenario next = scenario.With(axis.Parameter.ToCore(), axis.ValueAt(index));
            if (index < bases.Length && ReferenceEquals(next.Annuity, scenario.Annuity))
                bases[index] = (scenario.Basis, next.Basis);
            return next;
        }
    }
}
