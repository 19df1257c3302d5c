namespace PricingGrid.Engine;

/// <summary>Many contracts on one basis. The job's plan has no quotes; each chunk's has its own.</summary>
internal sealed class BulkPlan(Assumptions assumptions, BookLayout layout, byte[] input, KnownPrices prices) : JobPlan
{
    // A chunk's text is in memory until it is stored, and every garbage collection meanwhile must move it.
    private const int CellsPerChunk = 60_000;

    // A chunk's size is fixed before its rows are seen, so it is that of a book of couples.
    private static readonly Core.Annuity Typical = new(new Core.Life(age: 65), Core.Payments.Monthly)
    {
        Joint = new(new Core.Life(age: 65)),
    };

    // A worker keeps a job's plan long after the job, so only the plans of its chunks keep their prices in memory.
    private readonly WeakReference<KnownPrices?> pricesOfChunks = new(null);

    public override long Rows => BookChunks.DecodeWithoutCells(input).Count();

    public override int RowsPerChunk =>
        Math.Clamp(
            MeasureColumns.RowsPerChunk(new Policy(Typical, assumptions.Basis, default), layout.Measures),
            128,
            Math.Max(128, CellsPerChunk / layout.Width)
        );

    public override IReadOnlyList<string> Warnings => assumptions.Basis.Interest.Warnings;

    public static async Task<BulkPlan> ReadAsync(Bulk bulk, BasisReader bases, Field at, CancellationToken cancellation)
    {
        var plan = new BulkPlan(
            await bases.ReadAsync(bulk.Basis, at, cancellation),
            BookLayout.Read(bulk, at),
            input: [],
            new KnownPrices()
        );
        MeasureColumns.CheckApply(bulk.Measures, bulk.Basis, at["measures"]);
        at.ThrowIfWrong();
        return plan;
    }

    public override JobPlan With(byte[] input)
    {
        if (!pricesOfChunks.TryGetTarget(out KnownPrices? shared))
            pricesOfChunks.SetTarget(shared = new KnownPrices());
        return new BulkPlan(assumptions, layout, input, shared);
    }

    public override (ResultBlock Block, string? Warning) Run(long offset, int rowCount, CancellationToken cancellation)
    {
        using var workspace = Core.Workspace.Borrow();
        var figures = new MeasureColumns(layout.Measures, rowCount);
        ResultColumn status = new() { Name = "status", Texts = { Capacity = rowCount } },
            error = new() { Name = "error", Texts = { Capacity = rowCount } };
        List<string> warnings = [];
        foreach ((int row, BulkQuote quote) in BookChunks.DecodeWithoutCells(input).Index())
        {
            cancellation.ThrowIfCancellationRequested();
            (bool isViable, IReadOnlyList<Violation> faults) = Price(
                quote,
                workspace,
                figures,
                row,
                warnings,
                cancellation
            );
            status.Texts.Add(
                faults.Count > 0 ? BookTally.Error
                : isViable ? BookTally.Ok
                : BookTally.NotViable
            );
            error.Texts.Add(
                faults.Count > 0 ? layout.Describe(quote.Row > 0 ? quote.Row : offset + row + 1, faults) : ""
            );
            if (faults.Count > 0)
                figures.Clear(row);

            // The amount that was given is the row's own, whatever became of it.
            if (quote.HasPremium && double.IsFinite(quote.Premium))
                figures.Set(row, Measure.Premium, quote.Premium);
            if (quote.HasIncome && double.IsFinite(quote.Income))
                figures.Set(row, Measure.Income, quote.Income);
        }

        var block = new ResultBlock { Offset = offset, RowCount = rowCount };
        block.Columns.AddRange(layout.Arrange([status, .. figures.ToColumns().Skip(1), error]));
        BookTexts.Fill(block, input, layout.HasCells);
        return (block, Describe(warnings, figures.HasSuspectPrice));
    }

    public override async Task<JobSummary?> SummarizeAsync(
        IAsyncEnumerable<ResultBlock> blocks,
        CancellationToken cancellation
    )
    {
        var tally = new BookTally(layout);
        await foreach (ResultBlock block in blocks.WithCancellation(cancellation))
            tally.Add(block);
        return new JobSummary { Book = tally.Totals };
    }

    /// <summary>A price is that of one new contract, so the fields of a contract in force would be ignored.</summary>
    private static void RefuseValuationFields(BulkQuote quote, Field at)
    {
        const string Cause = "It applies only to a valuation. Leave it out.";
        if (quote.IssueDate.Length > 0)
            at["issueDate"].Refuse(Cause);
        if (quote.HasReceived)
            at["received"].Refuse(Cause);
        if (quote.HasCount && quote.Count != 1)
            at["count"].Refuse(Cause);
    }

    /// <summary>A chunk has one warning: the first that its rows gave, and that of a suspect price.</summary>
    private static string? Describe(List<string> warnings, bool hasSuspectPrice)
    {
        string[] parts =
        [
            .. warnings.Take(1),
            .. hasSuspectPrice ? [Pricer.SuspectPriceWarning] : Array.Empty<string>(),
        ];
        return parts.Length == 0 ? null : $"For some rows: {string.Join(' ', parts)}";
    }

    private (bool IsViable, IReadOnlyList<Violation> Faults) Price(
        BulkQuote quote,
        Core.Workspace workspace,
        MeasureColumns figures,
        int row,
        List<string> warnings,
        CancellationToken cancellation
    )
    {
        var at = Field.Root();
        ValuationCalendar calendar = assumptions.Calendar.ForRow(at);
        Violation[] unread = RowFaults.Unread(quote);
        try
        {
            Core.Annuity annuity = ContractReader.Read(quote.Contract, calendar, at);
            var policy = new Policy(
                annuity,
                assumptions.Basis,
                Policy.ReadAmount(quote.HasPremium ? quote.Premium : null, quote.HasIncome ? quote.Income : null, at)
            );
            RefuseValuationFields(quote, at);
            at.ThrowIfWrong();
            if (unread.Length > 0)
                return (false, unread);
            var evaluator = new MeasureEvaluator(workspace, policy, prices.Of(policy, workspace), cancellation);
            bool isViable = figures.Fill(row, ref evaluator);
            if (warnings.Count == 0)
                workspace.Resolve(policy.Annuity, policy.Basis).AddWarnings(warnings);
            return (isViable, []);
        }
        catch (BadRequestException refusal)
        {
            return (false, RowFaults.Joined(unread, refusal.Violations));
        }
        catch (RefusalException refusal)
        {
            return (false, [Refusals.ToViolation(refusal, quote.Contract, at)]);
        }
    }
}
