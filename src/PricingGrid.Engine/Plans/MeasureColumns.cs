namespace PricingGrid.Engine;

/// <summary>Gathers the <c>viable</c> flag and the measures of consecutive rows.</summary>
internal sealed class MeasureColumns(Measure[] measures, int rowCount)
{
    // About a quarter of a millisecond of the cheapest rows.
    private const int RowsPerTurn = 1024;

    private readonly bool[] viable = new bool[rowCount];
    private readonly double[][] numbers = [.. measures.Select(_ => new double[rowCount])];
    private readonly bool[][] absent = [.. measures.Select(_ => Enumerable.Repeat(true, rowCount).ToArray())];
    private int filled;

    /// <summary>Whether any row's price is so high that it suggests a slip.</summary>
    public bool HasSuspectPrice { get; private set; }

    /// <summary>The measures asked for, or else the price.</summary>
    public static Measure[] Read(IReadOnlyList<Measure> measures, Field at)
    {
        HashSet<Measure> seen = [];
        foreach ((int i, Measure measure) in measures.Index())
        {
            if (measure == Measure.Unspecified || !Enum.IsDefined(measure))
                at[i]
                    .Refuse(
                        $"It must be one of {string.Join(", ", Enum.GetValues<Measure>()[1..].Select(Text.JsonName))}."
                    );
            else if (!seen.Add(measure))
                at[i].Refuse($"{Text.JsonName(measure)} is given twice.");
        }

        return measures.Count == 0 ? [Measure.Price] : [.. measures];
    }

    /// <summary>Notes a fault for a measure that this basis cannot give.</summary>
    public static void CheckApply(IEnumerable<Measure> measures, Basis? basis, Field at)
    {
        if (basis is { Profit: null } && measures.Contains(Measure.Strain))
            at.Refuse("MEASURE_STRAIN needs a basis with profit.");
    }

    /// <summary>The rows of about a tenth of a second's work, if they are like this one.</summary>
    public static int RowsPerChunk(Policy policy, Measure[] measures) =>
        RowsPerChunk(policy, pricesPerRow: 1 + measures.Sum(MeasureEvaluator.Cost));

    /// <summary>The same, where each row takes the work of so many single prices.</summary>
    public static int RowsPerChunk(Policy policy, double pricesPerRow)
    {
        double microseconds =
            (policy.Annuity.Payments.Frequency == Core.Frequency.Monthly ? 0.75 : 0.5)
            * (policy.Annuity.Joint is null ? 1 : 8)
            * (policy.Annuity.DeathBenefit is Core.InstalmentRefund || policy.Annuity.Payments.Proportion ? 8 : 1)
            * (
                policy.Basis.Mortality switch
                {
                    Core.Gompertz or Core.Makeham => 1,
                    Core.Exponential => 20,
                    _ => 4,
                }
            )
            * (policy.Basis.Profit is null ? 1 : 80)
            * pricesPerRow;
        return (int)Math.Clamp(100_000 / microseconds, policy.Basis.Profit is null ? 16 : 1, 1 << 17);
    }

    /// <summary>Fills a row, and tells whether it is viable. One that is never filled is not viable and has no figures.</summary>
    public bool Fill(int row, ref MeasureEvaluator evaluator)
    {
        if (++filled % RowsPerTurn == 0)
            LowPriorityThread.Yield();
        HasSuspectPrice |= evaluator.HasSuspectPrice;
        viable[row] = evaluator.IsViable;
        for (int i = 0; i < measures.Length; i++)
        {
            if (evaluator.Of(measures[i]) is { } value)
                (numbers[i][row], absent[i][row]) = (value, false);
        }

        return viable[row];
    }

    public void Set(int row, Measure measure, double value)
    {
        int i = Array.IndexOf(measures, measure);
        (numbers[i][row], absent[i][row]) = (value, false);
    }

    /// <summary>Takes out a row's figures.</summary>
    public void Clear(int row)
    {
        for (int i = 0; i < measures.Length; i++)
            (numbers[i][row], absent[i][row]) = (0, true);
    }

    public IEnumerable<ResultColumn> ToColumns() =>
        measures
            .Select(
                (measure, i) =>
                    new ResultColumn
                    {
                        Name = Text.ColumnName(measure),
                        Numbers = { numbers[i] },
                        Absent = { absent[i].Contains(true) ? absent[i] : [] },
                    }
            )
            .Prepend(new ResultColumn { Name = "viable", Flags = { viable } });
}
