using Google.Protobuf;

namespace PricingGrid.Formats;

/// <summary>Turns a book's rows into quotes, one at a time. It notes cells that cannot be read; whether a value is allowed is the engine's to say.</summary>
internal sealed class BookRows
{
    private readonly BookCells cells;
    private readonly int width;
    private readonly LifeColumns lives;
    private readonly PartnerColumns partners;
    private readonly ScheduleColumns schedules;
    private readonly BenefitColumns benefits;
    private readonly AmountColumns amounts;

    public BookRows(BookCells cells, SexCodes sexes)
    {
        this.cells = cells;
        width = cells.Columns.All.Count;
        lives = new LifeColumns(cells, sexes);
        partners = new PartnerColumns(cells, lives);
        schedules = new ScheduleColumns(cells);
        benefits = new BenefitColumns(cells);
        amounts = new AmountColumns(cells);
    }

    public BulkQuote Read(GridRow row)
    {
        var quote = new BulkQuote { Row = row.Number };

        quote.Cells.Capacity = Math.Min(width, row.Cells.Length);
        quote.Cells.AddRange(row.Cells.AsSpan(0, quote.Cells.Capacity));
        cells.MoveTo(row, quote);
        if (row.IsHidden)
            cells.Note("the workbook hides the row. Hidden rows are read like any other.");
        if (TotalLabel.Starts(row))
            cells.Note("the first cell reads like a total or an average. If the row is no contract, remove it.");
        if (row.Cells.Length > width)
        {
            // Its cells may all have moved, so none of them is read.
            string cause =
                $"It has more cells than the header, up to {Text.Quoted(row.Cells[^1])}. Put a cell that holds a comma in quotes, or give every column a heading.";
            quote.Faults.Add(new RowFault { Description = cause });
            return quote;
        }

        foreach (SheetColumn column in cells.Columns.MustBeEmpty)
        {
            if (!BookWords.SaysNothingOrNoDate(row[column.Place]))
                throw new BadRequestException([UnusedColumns.CannotApply(column, row[column.Place])]);
        }

        PaymentForm? form = benefits.ReadForm();
        var contract = new Contract { Annuitant = lives.ReadAnnuitant() };
        quote.Contract = contract;
        contract.Joint = partners.Read(contract.Annuitant, form);
        benefits.ReadDeathBenefit(contract, form);
        contract.Payments = schedules.Read(contract, form ?? PaymentForm.Life, lives.ReadStatus());
        amounts.Read(quote);
        if (quote.Faults.Count == 0)
            UnlikelyFigures.Check(contract, cells);
        return quote;
    }
}
