namespace PricingGrid.Engine;

/// <summary>A rate sheet as a job: a row for each cell.</summary>
internal sealed class RateSheetPlan(RateSheet sheet, SheetGrid grid, SheetPricer current, SheetPricer? previous)
    : JobPlan
{
    private const string PaymentColumn = "payment";
    private const string ChangeColumn = "change";

    // A sheet's cells differ in cost, so a chunk is kept well short of what one of them suggests.
    private const int MaxRowsPerChunk = 1000;

    // Those of the basis come first. More would only repeat themselves for other ages.
    private const int MaxWarnings = 3;

    public override long Rows => grid.Count;

    public override int RowsPerChunk => Math.Min(current.RowsPerChunk(), MaxRowsPerChunk);

    public override IReadOnlyList<string> Warnings =>
        [
            .. Enumerable
                .Range(0, grid.Count)
                .Where(row => current.WhyNotOffered(row) is not null)
                .DistinctBy(row => grid.CellAt(row).Product.Name)
                .Select(row => $"Where {grid.CellAt(row).Product.Name} is not offered: {current.WhyNotOffered(row)}"),
        ];

    public static async Task<RateSheetPlan> ReadAsync(
        RateSheet sheet,
        BasisReader bases,
        Field at,
        CancellationToken cancellation
    )
    {
        var grid = SheetGrid.Read(sheet, at);
        SheetPricer current = await SheetPricer.ReadAsync(sheet.Basis, "basis", grid, bases, at, cancellation);
        SheetPricer? previous = sheet.PreviousBasis is null
            ? null
            : await SheetPricer.ReadAsync(sheet.PreviousBasis, "previousBasis", grid, bases, at, cancellation);

        // A default product may have no meaning with these terms, but one that was asked for must have some.
        foreach (
            IGrouping<string, int> rows in Enumerable.Range(0, grid.Count).GroupBy(row => grid.CellAt(row).Product.Name)
        )
        {
            if (sheet.Products.Count > 0 && rows.All(row => current.WhyNotOffered(row) is not null))
                at["products"].Refuse($"{rows.Key} cannot be priced: {current.WhyNotOffered(rows.First())}");
        }

        at.ThrowIfWrong();
        return new RateSheetPlan(sheet, grid, current, previous);
    }

    public override (ResultBlock Block, string? Warning) Run(long offset, int rowCount, CancellationToken cancellation)
    {
        int[] rows = [.. Enumerable.Range((int)offset, rowCount)];
        SheetCell[] cells = [.. rows.Select(grid.CellAt)];
        List<string> warnings = [];
        double?[] payments = Payments(current, rows, warnings, cancellation);
        var block = new ResultBlock
        {
            Offset = offset,
            RowCount = rowCount,
            Columns =
            {
                new ResultColumn { Name = "age", Numbers = { cells.Select(cell => cell.Age) } },
                new ResultColumn
                {
                    Name = "lives",
                    Texts = { cells.Select(cell => cell.Lives.ToString().ToLowerInvariant()) },
                },
                new ResultColumn { Name = "product", Texts = { cells.Select(cell => cell.Product.Name) } },
                new ResultColumn { Name = "deferral_years", Numbers = { rows.Select(current.DeferralYears) } },
                Column(PaymentColumn, payments),
            },
        };
        if (previous is not null)
        {
            double?[] earlier = Payments(previous, rows, warnings, cancellation);
            block.Columns.Add(Column("previous_payment", earlier));
            block.Columns.Add(Column(ChangeColumn, [.. payments.Zip(earlier, (now, before) => now - before)]));
        }

        return (block, warnings.Count == 0 ? null : string.Join(' ', warnings.Distinct().Take(MaxWarnings)));
    }

    public override async Task<JobSummary?> SummarizeAsync(
        IAsyncEnumerable<ResultBlock> blocks,
        CancellationToken cancellation
    )
    {
        List<RateSheetCell> cells = [];
        await foreach (ResultBlock block in blocks.WithCancellation(cancellation))
        {
            for (int i = 0; i < block.RowCount; i++)
                cells.Add(
                    ToCell(NumberAt(block, PaymentColumn, i), NumberAt(block, ChangeColumn, i), row: cells.Count)
                );
        }

        return new JobSummary { RateSheet = SheetLayout.Arrange(sheet, grid, cells) };
    }

    private static double?[] Payments(
        SheetPricer pricer,
        int[] rows,
        List<string> warnings,
        CancellationToken cancellation
    )
    {
        using var workspace = Core.Workspace.Borrow();
        double?[] payments = new double?[rows.Length];
        for (int i = 0; i < rows.Length; i++)
        {
            cancellation.ThrowIfCancellationRequested();
            payments[i] = pricer.Payment(rows[i], workspace, warnings, cancellation);
        }

        return payments;
    }

    private static ResultColumn Column(string name, double?[] values) =>
        new()
        {
            Name = name,
            Numbers = { values.Select(value => value ?? 0) },
            Absent = { values.Contains(null) ? values.Select(value => value is null) : [] },
        };

    private static double? NumberAt(ResultBlock block, string name, int index) =>
        block.Columns.FirstOrDefault(each => each.Name == name) is { } column
        && (column.Absent.Count == 0 || !column.Absent[index])
            ? column.Numbers[index]
            : null;

    private RateSheetCell ToCell(double? payment, double? change, int row)
    {
        if (payment is null)
            return new RateSheetCell { Status = current.WhyNotOffered(row) is null ? "not_viable" : "not_offered" };

        var cell = new RateSheetCell { Status = "ok", Payment = payment.Value };
        if (change is not null)
            cell.Change = change.Value;
        return cell;
    }
}
