namespace PricingGrid.Engine;

/// <summary>Many contracts on one basis. The job's plan has no quotes; each chunk's has its own.</summary>
internal sealed class BulkPlan(Assumptions assumptions, BookLayout layout, IReadOnlyList<BulkQuote> quotes) : JobPlan
{
    private const string Ok = "ok", NotViable = "not_viable", Error = "error";

    // A chunk's size is fixed before its rows are seen, so it is that of a book of couples.
    private static readonly Core.Annuity Typical = new(new Core.Life(age: 65), Core.Payments.Monthly) { Joint = new(new Core.Life(age: 65)) };

    public override long Rows => quotes.Count;

    public override int RowsPerChunk =>
        Math.Clamp(MeasureColumns.RowsPerChunk(new Policy(Typical, assumptions.Basis, default), layout.Measures), 128, Math.Max(128, 100_000 / layout.Width));

    public override IReadOnlyList<string> Warnings => [];

    public static async Task<BulkPlan> ReadAsync(Bulk bulk, BasisReader bases, Field at, CancellationToken cancellation)
    {
        var plan = new BulkPlan(await bases.ReadAsync(bulk.Basis, at, cancellation), BookLayout.Read(bulk, at), bulk.Quotes);
        at.ThrowIfWrong();
        return plan;
    }

    public override JobPlan With(byte[] input) => new BulkPlan(assumptions, layout, Bulk.Parser.ParseFrom(input).Quotes);

    public override (ResultBlock Block, string? Warning) Run(long offset, int rowCount, CancellationToken cancellation)
    {
        var figures = new MeasureColumns(layout.Measures, rowCount);
        ResultColumn status = new() { Name = "status", Texts = { Capacity = rowCount } }, error = new() { Name = "error", Texts = { Capacity = rowCount } };
        string? warning = null;
        for (int row = 0; row < rowCount; row++)
        {
            cancellation.ThrowIfCancellationRequested();
            BulkQuote quote = quotes[row];
            (bool isViable, IReadOnlyList<Violation> faults) = Price(quote, figures, row, ref warning, cancellation);
            status.Texts.Add(faults.Count > 0 ? Error : isViable ? Ok : NotViable);
            error.Texts.Add(faults.Count > 0 ? layout.Describe(quote.Row > 0 ? quote.Row : offset + row + 1, faults) : "");
            if (faults.Count > 0)
                Array.ForEach(layout.Measures, measure => figures.Set(row, measure, null));

            // The amount that was given is the row's own, whatever became of it.
            if (quote.HasPremium && double.IsFinite(quote.Premium))
                figures.Set(row, Measure.Premium, quote.Premium);
            if (quote.HasIncome && double.IsFinite(quote.Income))
                figures.Set(row, Measure.Income, quote.Income);
        }

        return (new ResultBlock { Offset = offset, RowCount = rowCount, Columns = { layout.Arrange(quotes, [status, .. figures.ToColumns().Skip(1), error]) } }, warning);
    }

    public override async Task<JobSummary?> SummarizeAsync(IAsyncEnumerable<ResultBlock> blocks, CancellationToken cancellation)
    {
        var totals = new BookTotals();
        (int status, int premium, int income) = (layout.PlaceOf("status"), layout.PlaceOf("premium"), layout.PlaceOf("income"));
        CompensatedSum premiums = default, incomes = default;
        await foreach (ResultBlock block in blocks.WithCancellation(cancellation))
        {
            for (int row = 0; row < block.RowCount; row++)
            {
                switch (block.Columns[status].Texts[row])
                {
                    case Ok:
                        totals.Ok++;
                        premiums.Add(block.Columns[premium].Numbers[row]);
                        incomes.Add(block.Columns[income].Numbers[row]);
                        break;
                    case NotViable:
                        totals.NotViable++;
                        break;
                    default:
                        totals.Error++;
                        break;
                }
            }
        }

        (totals.Premium, totals.Income) = (premiums.Value, incomes.Value);
        return new JobSummary { Book = totals };
    }

    private (bool IsViable, IReadOnlyList<Violation> Faults) Price(BulkQuote quote, MeasureColumns figures, int row, ref string? warning, CancellationToken cancellation)
    {
        // A row's faults must not reach the basis's own place, which every row shares.
        var at = Field.Root();
        Calendar calendar = assumptions.Calendar.Missing is null ? assumptions.Calendar : assumptions.Calendar with { Missing = at["basis"]["valuationDate"] };
        Violation[] unread = quote.Faults.Count == 0 ? [] : [.. quote.Faults.Select(fault => new Violation(fault.Field, fault.Description))];
        try
        {
            Core.Annuity annuity = ContractReader.Read(quote.Contract, calendar, at);
            var policy = new Policy(annuity, assumptions.Basis, Policy.ReadAmount(quote.HasPremium ? quote.Premium : null, quote.HasIncome ? quote.Income : null, at));
            at.ThrowIfWrong();
            if (unread.Length > 0)
                return (false, unread);
            bool isViable = figures.Fill(row, policy, cancellation);
            if (warning is null && Pricer.Warnings(policy.Annuity, policy.Basis) is [var first, ..])
                warning = $"For some rows: {first}";
            return (isViable, []);
        }
        catch (BadRequestException refusal)
        {
            // A cell that could not be read is not reported again as missing, and nothing is added to a fault of the whole row.
            return (false, [.. unread, .. refusal.Violations.Where(fault => !unread.Any(each => each.Field.Length == 0 || each.Field == fault.Field))]);
        }
        catch (RefusalException refusal)
        {
            return (false, Policy.Refused(refusal, quote.Contract, at).Violations);
        }
    }

    /// <summary>Kahan's sum, which keeps the cents of ten million premiums.</summary>
    private struct CompensatedSum
    {
        private double lost;

        public double Value { get; private set; }

        public void Add(double term)
        {
            double corrected = term - lost, sum = Value + corrected;
            (lost, Value) = (sum - Value - corrected, sum);
        }
    }
}
