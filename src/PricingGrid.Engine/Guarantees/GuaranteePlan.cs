namespace PricingGrid.Engine;

/// <summary>
/// A variable annuity that has been read and checked. As a job, each row holds the moments of one block of paths, for
/// a premium of 1: the number of groups, and then a sum and a sum of squares for each figure.
/// </summary>
internal sealed class GuaranteePlan(Core.GuaranteeSimulation simulation, bool solveFee, string[] warnings) : JobPlan
{
    private const double SecondsPerChunk = 0.1;

    private static readonly string[] MainFigures = ["guarantee_value", "fee_value", "delta", "vega"];

    public override long Rows => simulation.Blocks;

    public override int RowsPerChunk => (int)Math.Clamp(SecondsPerChunk * Rows / simulation.BlockSeconds, 1, Rows);

    public override IReadOnlyList<string> Warnings => warnings;

    /// <summary>About how long the whole takes on one idle core of this machine.</summary>
    public double Seconds => simulation.PilotSeconds + simulation.BlockSeconds;

    /// <summary>Reads the request at <paramref name="at"/>, and throws if any field of the whole is wrong.</summary>
    public static async Task<GuaranteePlan> ReadAsync(
        VariableAnnuityRequest request,
        BasisReader bases,
        Field at,
        CancellationToken cancellation
    )
    {
        bool nobodyDies = request.Policyholder is null;
        Basis? message = nobodyDies ? OptionalMortality.WithStandIn(request.Basis) : request.Basis;
        (Core.Basis basis, ValuationCalendar calendar) = await bases.ReadAsync(message, at, cancellation);
        Core.VariableAnnuity contract = VariableAnnuityReader.ReadContract(request, calendar, at);
        Core.VariableAnnuityOptions options = VariableAnnuityReader.ReadOptions(request, at);
        at.ThrowIfWrong();
        try
        {
            var simulation = new Core.GuaranteeSimulation(contract, basis, options);
            List<string> warnings = [.. simulation.Warnings];
            if (nobodyDies && OptionalMortality.IsGiven(request.Basis))
                warnings.Add("There is no policyholder, so nobody dies and the basis's mortality plays no part.");
            return new GuaranteePlan(simulation, request.SolveFee, [.. warnings]);
        }
        catch (RefusalException refusal)
        {
            throw Refusals.ToBadRequest(refusal, request.Policyholder, "policyholder", at);
        }
    }

    /// <summary>The answer, from all the blocks run on this thread.</summary>
    public VariableAnnuityResponse Value(CancellationToken cancellation) =>
        Answer(simulation.RunAllBlocks(cancellation));

    public override (ResultBlock Block, string? Warning) Run(long offset, int rowCount, CancellationToken cancellation)
    {
        var block = new ResultBlock { Offset = offset, RowCount = rowCount };
        foreach (string name in ColumnNames(simulation.FigureCount(cancellation)))
            block.Columns.Add(new ResultColumn { Name = name });
        simulation.RunBlocks(offset, rowCount, moments => AddRow(block, moments), cancellation);
        return (block, null);
    }

    public override async Task<JobSummary?> SummarizeAsync(
        IAsyncEnumerable<ResultBlock> blocks,
        CancellationToken cancellation
    ) => new() { VariableAnnuity = await MergeAsync(blocks, cancellation) };

    /// <summary>The answer, from every stored row in order.</summary>
    public async Task<VariableAnnuityResponse> MergeAsync(
        IAsyncEnumerable<ResultBlock> stored,
        CancellationToken cancellation
    )
    {
        var totals = new Core.SampleMoments[simulation.FigureCount(cancellation)];
        long mergedRows = 0;
        await foreach (ResultBlock block in stored.WithCancellation(cancellation))
        {
            if (block.Offset != mergedRows || block.Columns.Count != SumColumn(totals.Length))
                throw new InvalidOperationException(
                    $"The stored rows from {block.Offset} are not those that this job has from {mergedRows}."
                );
            for (int row = 0; row < block.RowCount; row++)
            {
                for (int figure = 0; figure < totals.Length; figure++)
                    totals[figure] += ReadMoments(block, row, figure);
            }

            mergedRows += block.RowCount;
        }

        if (mergedRows != Rows)
            throw new InvalidOperationException($"{mergedRows} of the job's {Rows} rows are stored.");
        return Answer(simulation.Finish(totals, cancellation));
    }

    private static IEnumerable<string> ColumnNames(int figureCount)
    {
        yield return "groups";
        for (int figure = 0; figure < figureCount; figure++)
        {
            string name =
                figure < MainFigures.Length ? MainFigures[figure] : $"margin_{figure - MainFigures.Length + 1}";
            yield return $"{name}_sum";
            yield return $"{name}_squares";
        }
    }

    private static int SumColumn(int figure) => 2 * figure + 1;

    private static void AddRow(ResultBlock block, ReadOnlySpan<Core.SampleMoments> moments)
    {
        block.Columns[0].Numbers.Add(moments[0].Count);
        for (int figure = 0; figure < moments.Length; figure++)
        {
            block.Columns[SumColumn(figure)].Numbers.Add(moments[figure].Sum);
            block.Columns[SumColumn(figure) + 1].Numbers.Add(moments[figure].Squares);
        }
    }

    private static Core.SampleMoments ReadMoments(ResultBlock block, int row, int figure) =>
        new(
            Count: block.Columns[0].Numbers[row],
            Sum: block.Columns[SumColumn(figure)].Numbers[row],
            Squares: block.Columns[SumColumn(figure) + 1].Numbers[row]
        );

    private VariableAnnuityResponse Answer(Core.VariableAnnuityValuation valuation)
    {
        var answer = new VariableAnnuityResponse
        {
            GuaranteeValue = valuation.GuaranteeValue.ToMessage(),
            FeeValue = valuation.FeeValue.ToMessage(),
            FairFee = valuation.FairFee?.ToMessage(),
            Delta = valuation.Delta.ToMessage(),
            Vega = valuation.Vega.ToMessage(),
            Paths = valuation.Paths,
            Warnings = { warnings },
        };
        if (solveFee)
            answer.Viable = valuation.FairFee is not null;
        if (solveFee && !answer.Viable)
            answer.Warnings.Add(
                "No fee can pay for this guarantee: at every fee up to 100% a year it is worth more than the fees."
            );
        return answer;
    }
}
