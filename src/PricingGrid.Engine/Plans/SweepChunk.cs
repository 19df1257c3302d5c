namespace PricingGrid.Engine;

/// <summary>Fills the columns of one chunk of a sweep, on one thread.</summary>
internal sealed class SweepChunk(
    Core.Workspace workspace,
    Policy policy,
    Axis[] axes,
    SharedBounds bounds,
    MeasureColumns columns,
    long offset,
    int rowCount,
    CancellationToken cancellation
)
{
    // A line is priced in batches, whose bases and prices stay in the processor's cache.
    private const int Batch = 512;

    private readonly AxisSteps[] steps = [.. axes.Select(axis => new AxisSteps(axis, rowCount))];
    private readonly Core.Basis[] bases = new Core.Basis[Math.Min(Batch, rowCount)];
    private readonly Core.Price[] prices = new Core.Price[Math.Min(Batch, rowCount)];
    private long firstRefusedCell = long.MaxValue;

    /// <summary>Why the first cell that has no meaning was refused. One such corner of a grid must not cost the rest.</summary>
    public RefusalException? FirstRefusal { get; private set; }

    public void Fill(SweepLine line, bool usesLanes)
    {
        if (Shared(line) is not { } shared)
            return;

        for (int first = 0; first < line.Count; first += Batch)
        {
            int count = Math.Min(Batch, line.Count - first);
            if (usesLanes)
                FillInLanes(shared, line, first, count);
            else
                FillSingly(shared, line, first, count);
        }
    }

    /// <summary>The policy with every axis applied but the line's own. Null if that is refused.</summary>
    private Scenario? Shared(SweepLine line)
    {
        int[] position = SweepGrid.Position(axes, line.FirstCell);
        var scenario = new Scenario(policy.Annuity, policy.Basis);
        try
        {
            for (int i = 0; i < axes.Length; i++)
            {
                if (i != line.Axis)
                    scenario = steps[i].Apply(scenario, position[i]);
            }

            return scenario;
        }
        catch (RefusalException refusal)
        {
            Note(line.FirstCell, refusal);
            return null;
        }
    }

    private void FillSingly(Scenario shared, SweepLine line, int first, int count)
    {
        for (int i = first; i < first + count; i++)
        {
            try
            {
                Scenario scenario = steps[line.Axis].Apply(shared, line.FirstIndex + i);
                Core.Price price = Pricer.Price(workspace, scenario.Annuity, scenario.Basis, policy.Amount);
                FillCell(line.Cell(i), scenario.Annuity, scenario.Basis, price);
            }
            catch (RefusalException refusal)
            {
                Note(line.Cell(i), refusal);
            }
        }
    }

    private void FillInLanes(Scenario shared, SweepLine line, int first, int count)
    {
        // No value that passed the sweep's checks can be refused as a flat rate, a shift or a loading.
        AxisSteps along = steps[line.Axis];
        for (int i = 0; i < count; i++)
            bases[i] = along.Apply(shared, line.FirstIndex + first + i).Basis;

        workspace.GridPricer.Price(
            workspace,
            shared.Annuity,
            bases.AsSpan(0, count),
            policy.Amount,
            prices.AsSpan(0, count)
        );
        for (int i = 0; i < count; i++)
        {
            if (Core.GridPricer.IsLeftForSingleQuote(prices[i]))
                FillSingly(shared, line, first + i, count: 1);
            else
                FillCell(line.Cell(first + i), shared.Annuity, bases[i], prices[i]);
        }
    }

    private void FillCell(long cell, Core.Annuity annuity, Core.Basis basis, in Core.Price price)
    {
        cancellation.ThrowIfCancellationRequested();
        var evaluator = new MeasureEvaluator(workspace, new Policy(annuity, basis, policy.Amount), price, cancellation)
        {
            SharedBounds = bounds,
            Cell = cell,
        };
        try
        {
            columns.Fill((int)(cell - offset), ref evaluator);
        }
        catch (RefusalException refusal)
        {
            Note(cell, refusal);
        }
    }

    private void Note(long cell, RefusalException refusal)
    {
        if (cell > firstRefusedCell)
            return;
        firstRefusedCell = cell;
        FirstRefusal = refusal;
    }
}
