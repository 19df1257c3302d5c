namespace PricingGrid.Engine;

/// <summary>
/// A book in force. The job's plan has no contracts; each chunk's has its own. A stored block leaves the book's own columns empty, since the
/// chunk's input has their text. It ends in a column that holds the chunk's <see cref="ValuationTally"/>, which only the summary reads.
/// </summary>
internal sealed class ValuationPlan : JobPlan
{
    // A chunk's results are in memory until they are stored, and again when they are read.
    private const int TextsPerChunk = 60_000;
    private const int NumbersPerChunk = 500_000;

    // With its reading and its results, a row takes about this long for each projection of its cash flows.
    private const double SecondsPerProjection = 5e-6;

    private readonly ValuationRequest request;
    private readonly ValuationAssumptions assumptions;
    private readonly BookLayout layout;
    private readonly IEnumerable<BulkQuote> contracts;

    private ValuationPlan(
        ValuationRequest request,
        ValuationAssumptions assumptions,
        BookLayout layout,
        IEnumerable<BulkQuote> contracts
    )
    {
        this.request = request;
        this.assumptions = assumptions;
        this.layout = layout;
        this.contracts = contracts;
    }

    public override long Rows => contracts.Count();

    public override int RowsPerChunk
    {
        get
        {
            IReadOnlyList<Core.ValuationScenario> scenarios = assumptions.Options.Scenarios;
            int projections = 1 + scenarios.Count(each => each.Basis is not null || each.MortalityMultiplier != 1);
            int byTime = (int)(0.1 / (projections * SecondsPerProjection));
            if (assumptions.Longevity is { } longevity)
                byTime = LongevityLimits.RowsPerChunk(longevity.Paths, byTime);
            int byTexts = TextsPerChunk / (layout.Width - scenarios.Count);
            int byNumbers = NumbersPerChunk / (1 + scenarios.Count);
            return Math.Max(128, Math.Min(byTime, Math.Min(byTexts, byNumbers)));
        }
    }

    public override IReadOnlyList<string> Warnings => assumptions.Warnings;

    /// <summary>Checks the request at <paramref name="at"/>, apart from its contracts, and throws if any field of the whole is wrong.</summary>
    public static async Task<ValuationPlan> ReadAsync(
        ValuationRequest request,
        BasisReader bases,
        Field at,
        CancellationToken cancellation
    )
    {
        var layout = BookLayout.Read(request.Columns, ValuationColumns.NamesOf(request), at);
        ValuationAssumptions assumptions = await new ValuationReader(bases).ReadAsync(request, at, cancellation);
        return new ValuationPlan(request, assumptions, layout, request.Contracts);
    }

    /// <summary>A stored block as its caller gets it: with the book's own text, and without the tally.</summary>
    public static ResultBlock Complete(ValuationRequest request, ResultBlock stored, byte[] input)
    {
        var block = new ResultBlock { Offset = stored.Offset, RowCount = stored.RowCount };
        block.Columns.AddRange(stored.Columns.SkipLast(1));
        BookTexts.Fill(block, input, hasCells: request.Columns.Count > 0);
        return block;
    }

    public override JobPlan With(byte[] input) =>
        new ValuationPlan(request, assumptions, layout, BookChunks.DecodeWithoutCells(input));

    public override (ResultBlock Block, string? Warning) Run(long offset, int rowCount, CancellationToken cancellation)
    {
        var results = new ValuationColumns(ValuationColumns.NamesOf(request), rowCount);
        ValuationTally tally = ValueChunk(contracts, offset, (_, row) => results.Add(row), cancellation);
        var block = new ResultBlock { Offset = offset, RowCount = rowCount };
        block.Columns.AddRange(layout.Arrange(results.Finish()));
        block.Columns.Add(new ResultColumn { Name = "tally", Texts = { tally.ToStored() } });

        // What the rows warn of is counted, so it is told in the summary.
        return (block, Warning: null);
    }

    public override async Task<JobSummary?> SummarizeAsync(
        IAsyncEnumerable<ResultBlock> blocks,
        CancellationToken cancellation
    )
    {
        var tally = new ValuationTally(new Core.BookSums());
        await foreach (ResultBlock block in blocks.WithCancellation(cancellation))
            tally.Add(ValuationTally.Parse(block.Columns[^1].Texts[0]));
        return new JobSummary { Valuation = Answer(tally) };
    }

    /// <summary>The whole answer on this thread, with nothing stored. The book is cut as a job's would be.</summary>
    public async Task<ValuationResponse> RunAllAsync(CancellationToken cancellation)
    {
        var tally = new ValuationTally(new Core.BookSums());
        List<ValuationRow> rows = [];
        void AddRow(BulkQuote contract, ValuedRow row) =>
            rows.Add(ValuationMessages.Row(contract.Id, row, assumptions.Options.Scenarios));

        IAsyncEnumerable<IEnumerable<BulkQuote>> parts = new[] { contracts }.ToAsyncEnumerable();
        await foreach ((_, byte[] input) in BookChunks.CutAsync(parts, RowsPerChunk, cancellation))
            tally.Add(ValueChunk(BookChunks.DecodeWithoutCells(input), offset: rows.Count, AddRow, cancellation));

        ValuationResponse answer = Answer(tally);
        answer.Rows.AddRange(rows);
        return answer;
    }

    private ValuationTally ValueChunk(
        IEnumerable<BulkQuote> chunk,
        long offset,
        Action<BulkQuote, ValuedRow> addRow,
        CancellationToken cancellation
    )
    {
        var valuer = new ChunkValuer(assumptions, layout, offset, cancellation);
        foreach (BulkQuote contract in chunk)
        {
            cancellation.ThrowIfCancellationRequested();
            addRow(contract, valuer.Value(contract));
        }

        return valuer.Finish();
    }

    private ValuationResponse Answer(ValuationTally tally) =>
        new()
        {
            Total = ValuationMessages.Totals(tally.Sums.Total(assumptions.Options)),
            Groups = { tally.Sums.Groups(assumptions.Options).Select(ValuationMessages.Totals) },
            Longevity = LongevityMessages.Answer(assumptions.Longevity, tally.PathValues),
            Warnings = { Warnings, request.Warnings, tally.Warnings() },
            Columns = { layout.OwnColumns },
        };
}
