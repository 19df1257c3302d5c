namespace PricingGrid.Formats;

/// <summary>Reads a row's premium and income, and what a valuation needs besides.</summary>
internal sealed class AmountColumns(BookCells cells)
{
    // A monthly pension is rounded to the cent or to the whole unit, so twelve of them miss the year's by up to this.
    private const double RoundingInYear = 12;

    /// <summary>A column headed "payment" that the first rows leave empty is only a place for that result.</summary>
    private readonly BookField? required = BookFields
        .Amounts.Where(field => !(cells.Purpose.IsValuation && field == BookField.Premium))
        .Where(field => cells.Columns[field] is { } column && (field != BookField.Payment || column.Sample.Length > 0))
        .Cast<BookField?>()
        .FirstOrDefault();

    private readonly bool hasIncomes = cells.Columns.GivesAny(BookFields.Incomes);

    public void Read(BulkQuote quote)
    {
        if (cells.Purpose.IsValuation)
            ReadInForce(quote);
        else
            ReadForPrice(quote);
    }

    private void ReadForPrice(BulkQuote quote)
    {
        BookField? first = cells.FirstGiven(BookFields.Amounts);
        if (first is null && required is { } missing)
            cells.Refuse(missing, "A premium or an income is required.");
        else if (first is null && quote.Contract.LumpSum is not null)
            cells.Refuse(BookField.LumpSum, "It needs a premium or an income beside it.");
        if (first is not { } field)
            return;
        if (field != BookField.Premium)
        {
            ReadIncome(quote, field);
            return;
        }

        if (cells.Money(BookField.Premium) is { } premium)
            quote.Premium = premium;
        if (
            !hasIncomes
            || cells.FirstGiven(BookFields.Incomes) is not { } income
            || !cells.IsFilled(income)
            || IsResult(income)
        )
            return;
        ReadIncome(quote, income);

        // A file of policies that were sold has both. Its income is what a new price is wanted for.
        if (cells.Columns[BookField.Premium] is { IsDeliberate: false })
        {
            quote.ClearPremium();
            cells.Note("there is both a premium and an income. The income is priced, and the premium is not used.");
            return;
        }

        cells.Refuse(
            BookField.Premium,
            "Give a premium or an income, not both: a price finds one from the other. To set one aside, use --ignore."
        );
    }

    private void ReadInForce(BulkQuote quote)
    {
        if (cells.FirstGiven(BookFields.Incomes) is { } income)
            ReadIncome(quote, income);
        else
            cells.Refuse(required ?? BookField.Income, "An income is required.");

        if (cells.Money(BookField.Premium) is { } premium and not 0)
            quote.Premium = premium;
        if (cells.Money(BookField.Received) is { } received)
            quote.Received = received;
        if (cells.Money(BookField.Count) is { } count)
            quote.Count = count;
        quote.IssueDate = cells.Date(BookField.IssueDate) ?? "";
        quote.Group = cells.Text(BookField.Group) ?? "";
    }

    private void ReadIncome(BulkQuote quote, BookField field)
    {
        if (IncomeOf(field, quote) is not { } income)
            return;
        quote.Income = income;
        foreach (BookField other in BookFields.Incomes)
        {
            if (
                other > field
                && cells.IsFilled(other)
                && !IsResult(other)
                && Math.Abs((IncomeOf(other, quote) ?? income) - income) > RoundingInYear
            )
                cells.Unreadable(other, $"disagrees with {field.Name()}, which is {income:0.##} a year.");
        }
    }

    /// <summary>Beside another amount, a column headed "payment" holds an earlier result, which is replaced.</summary>
    private bool IsResult(BookField field)
    {
        if (field != BookField.Payment || cells.Columns[field]!.Naming != Naming.OwnName || cells.Purpose.IsValuation)
            return false;
        cells.Note(
            "the payment is not read, since the row has a premium or an income. It is replaced by the result of that name."
        );
        return true;
    }

    private double? IncomeOf(BookField field, BulkQuote quote)
    {
        int perYear = field switch
        {
            BookField.MonthlyIncome => 12,
            BookField.Payment => ScheduleColumns.PaymentsPerYear(quote.Contract.Payments),
            _ => 1,
        };
        if (perYear == 0)
        {
            cells.Refuse(field, "A continuous income has no payments. Give the income for a year.");
            return null;
        }

        if (field == BookField.Payment && cells.Text(BookField.Frequency) is null)
            cells.Note(
                "a payment has no frequency, and is read as monthly. For another, use --set frequency=annual or the like."
            );
        return cells.Money(field) * perYear;
    }
}
