namespace PricingGrid.Engine;

/// <summary>A variable annuity that has been read and checked. As a job, each row holds the tallies of one block of paths, for a premium of 1.</summary>
internal sealed class GuaranteePlan(Core.GuaranteeValuation valuation, double premium, bool solveFee, string[] warnings)
    : JobPlan
{
    private const long DefaultPaths = 262_144;

    private static readonly string[] Figures = ["guarantee_value", "fee_value", "delta", "vega"];

    public override long Rows => valuation.Blocks;

    public override int RowsPerChunk => (int)Math.Clamp(0.1 * Rows / valuation.Seconds, 1, Rows);

    public override IReadOnlyList<string> Warnings => warnings;

    /// <inheritdoc cref="Core.GuaranteeValuation.Seconds"/>
    public double Seconds => valuation.Seconds;

    /// <summary>Reads the request at <paramref name="at"/>, and throws if any field of the whole is wrong.</summary>
    public static async Task<GuaranteePlan> ReadAsync(
        VariableAnnuityRequest request,
        BasisReader bases,
        Field at,
        CancellationToken cancellation
    )
    {
        bool hasMortality =
            request.Basis is not (null or { Mortality: null, MaleMortality: null, FemaleMortality: null });
        (Core.Basis basis, Calendar calendar) = await bases.ReadAsync(
            request.Policyholder is null && !hasMortality ? WithUnusedMortality(request.Basis) : request.Basis,
            at,
            cancellation
        );
        Core.VariableAnnuity contract = VariableAnnuityReader.Read(request, calendar, at);
        double premium = at.Required("premium", request.HasPremium, request.Premium, Limits.Amount);
        if (request.HasPaths && !Core.GuaranteeLimits.Paths.Holds(request.Paths))
            at["paths"]
                .Refuse(
                    $"{request.Paths} is not allowed; it must be {Core.GuaranteeLimits.Paths}, and a long simulation must be a job (POST /v1/jobs)."
                );
        at.ThrowIfWrong();
        try
        {
            var valuation = new Core.GuaranteeValuation(
                contract,
                basis,
                request.HasPaths ? request.Paths : DefaultPaths,
                request.Seed,
                request.SolveFee
            );
            string[] unused =
                request.Policyholder is null && hasMortality
                    ? ["There is no policyholder, so nobody dies and the basis's mortality plays no part."]
                    : [];
            return new GuaranteePlan(
                valuation,
                premium,
                request.SolveFee,
                [.. GuaranteeBasis.Warnings(contract.Policyholder, basis), .. unused]
            );
        }
        catch (RefusalException refusal)
        {
            throw GuaranteeBasis.Refused(refusal, request.Policyholder, at);
        }
    }

    /// <summary>The answer, from all the blocks run on this thread.</summary>
    public VariableAnnuityResponse Value(CancellationToken cancellation) => Answer(valuation.Value(cancellation));

    public override (ResultBlock Block, string? Warning) Run(long offset, int rowCount, CancellationToken cancellation)
    {
        IEnumerable<string> names = Figures.Concat(
            Enumerable.Range(1, valuation.TallyCount(cancellation) - Figures.Length).Select(trial => $"margin_{trial}")
        );
        ResultColumn[] columns =
        [
            .. names
                .SelectMany(name => new[] { $"{name}_sum", $"{name}_squares" })
                .Prepend("groups")
                .Select(name => new ResultColumn { Name = name }),
        ];
        valuation.Run(offset, rowCount, AddRow, cancellation);
        return (
            new ResultBlock
            {
                Offset = offset,
                RowCount = rowCount,
                Columns = { columns },
            },
            null
        );

        void AddRow(ReadOnlySpan<Core.Tally> tallies)
        {
            columns[0].Numbers.Add(tallies[0].Count);
            for (int i = 0; i < tallies.Length; i++)
            {
                columns[2 * i + 1].Numbers.Add(tallies[i].Sum);
                columns[2 * i + 2].Numbers.Add(tallies[i].Squares);
            }
        }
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
        var totals = new Core.Tally[valuation.TallyCount(cancellation)];
        long merged = 0;
        await foreach (ResultBlock block in stored.WithCancellation(cancellation))
        {
            if (block.Offset != merged || block.Columns.Count != 2 * totals.Length + 1)
                throw new InvalidOperationException(
                    $"The stored rows from {block.Offset} are not those that this job has from {merged}."
                );
            for (int row = 0; row < block.RowCount; row++, merged++)
            {
                for (int i = 0; i < totals.Length; i++)
                    totals[i] += new Core.Tally(
                        block.Columns[0].Numbers[row],
                        block.Columns[2 * i + 1].Numbers[row],
                        block.Columns[2 * i + 2].Numbers[row]
                    );
            }
        }

        return merged == Rows
            ? Answer(valuation.Finish(totals, cancellation))
            : throw new InvalidOperationException($"{merged} of the job's {Rows} rows are stored.");
    }

    /// <summary>A basis must have a mortality to be read, even where nobody dies.</summary>
    private static Basis? WithUnusedMortality(Basis? basis) =>
        basis is null ? null : new Basis(basis) { Mortality = new() { Exponential = new() { Force = 1 } } };

    private static Estimate Scaled(Core.Measured figure, double unit) =>
        new() { Value = unit * figure.Value, StandardError = unit * figure.StandardError };

    private VariableAnnuityResponse Answer(Core.GuaranteeResult result)
    {
        var answer = new VariableAnnuityResponse
        {
            GuaranteeValue = Scaled(result.Guarantee, premium),
            FeeValue = Scaled(result.Fees, premium),
            FairFee = result.FairFee is { } fee ? Scaled(fee, 1) : null,
            Delta = Scaled(result.Delta, 1),
            Vega = Scaled(result.Vega, premium),
            Paths = valuation.Paths,
            Warnings = { warnings },
        };
        if (solveFee)
            answer.Viable = result.FairFee is not null;
        if (solveFee && !answer.Viable)
            answer.Warnings.Add(
                "No fee can pay for this guarantee: at every fee up to 100% a year it is worth more than the fees."
            );
        return answer;
    }
}
