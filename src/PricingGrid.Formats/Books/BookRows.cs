using System.Buffers;
using System.Globalization;
using Google.Protobuf;

namespace PricingGrid.Formats;

/// <summary>Turns a book's rows into quotes, one at a time. It notes cells that cannot be read; whether a value is allowed is the engine's to say.</summary>
internal sealed class BookRows(BookHeader header, BookConventions conventions, int latestYear)
{
    // Beyond this age, the same date a century earlier is nobody's.
    private const int OldestInDoubt = 20;

    private static readonly SearchValues<char> PlainNumber = SearchValues.Create("0123456789.");

    private readonly BookWords words = new();
    private GridRow row = header.Row;
    private BulkQuote quote = new();

    public BulkQuote Read(GridRow next)
    {
        (row, quote) = (next, new BulkQuote { Row = next.Number });
        int width = header.Row.Cells.Length;
        quote.Cells.Capacity = Math.Min(width, row.Cells.Length);
        quote.Cells.AddRange(row.Cells.AsSpan(0, quote.Cells.Capacity));
        if (row.Cells.Length > width)
        {
            // Its cells may all have moved, so none of them is read.
            string cause =
                $"It has more cells than the header, up to {Text.Quoted(row.Cells[^1])}. Put a cell that holds a comma in quotes, or give every column a heading.";
            quote.Faults.Add(new RowFault { Description = cause });
            return quote;
        }

        quote.Contract = new Contract
        {
            Annuitant = ReadAnnuitant(),
            Joint = ReadJoint(),
            Payments = ReadPayments(),
        };
        ReadProduct(quote.Contract);
        ReadAmount();
        return quote;
    }

    private Life ReadAnnuitant()
    {
        Life life = ReadLife(BookField.Age, BookField.BirthDate, BookField.Sex)
            ?? Required(BookField.Age, BookField.BirthDate, "It is required.");
        if (Number(BookField.MortalityMultiplier) is { } multiplier)
            life.MortalityMultiplier = multiplier;
        return life;
    }

    private Joint? ReadJoint()
    {
        Life? partner = ReadLife(BookField.PartnerAge, BookField.PartnerBirthDate, BookField.PartnerSex);
        double? share = Number(BookField.PartnerShare);
        if (partner is null && share is null or 0 && !IsFilled(BookField.PartnerSex))
            return null;

        var joint = new Joint
        {
            Partner = partner
                ?? Required(
                    BookField.PartnerAge,
                    BookField.PartnerBirthDate,
                    "It is required with a partner_sex or a partner_share."
                ),
        };
        if (share is not null)
            joint.PartnerShare = share.Value;
        return joint;
    }

    private Life? ReadLife(BookField age, BookField birthDate, BookField sex)
    {
        (bool hasAge, bool hasBirthDate) = (IsFilled(age), IsFilled(birthDate));
        if (!hasAge && !hasBirthDate)
            return null;
        if (hasAge && hasBirthDate)
            Refuse(birthDate, $"Give {age.Name()} or {birthDate.Name()}, not both.");

        // An age of 0 stands in for one that cannot be read, so that the engine does not report it again.
        Life life =
            !hasAge && Date(birthDate) is { } born
                ? new Life { BirthDate = born }
                : new Life { Age = Number(age) ?? 0 };
        life.Sex = Word(sex, words.Sexes);
        return life;
    }

    private Life Required(BookField age, BookField birthDate, string cause)
    {
        Refuse(header.Has(birthDate) && !header.Has(age) ? birthDate : age, cause);
        return new Life { Age = 0 };
    }

    private Payments? ReadPayments()
    {
        (Frequency frequency, Timing timing) = (
            Word(BookField.Frequency, words.Frequencies),
            Word(BookField.Timing, words.Timings)
        );
        (double deferral, double certain, double rate) = (
            Number(BookField.DeferralYears) ?? 0,
            Number(BookField.CertainYears) ?? 0,
            Number(BookField.Escalation) ?? 0
        );
        return (frequency, timing, deferral, certain, rate) is (0, 0, 0, 0, 0)
            ? null
            : new Payments
            {
                Frequency = frequency,
                Timing = timing,
                DeferralYears = deferral,
                CertainYears = certain,
                Escalation = rate == 0 ? null : new Escalation { Compound = rate },
            };
    }

    private void ReadProduct(Contract contract)
    {
        double? years = Number(BookField.BequestYears);
        switch (Word(BookField.Product, words.Products))
        {
            case Product.DecreasingBequest:
                contract.DecreasingBequest = years is null ? new() : new() { Years = years.Value };
                return;
            case Product.CashRefund:
                contract.CashRefund = new();
                break;
            case Product.InstalmentRefund:
                contract.InstalmentRefund = new();
                break;
        }

        if (years is not (null or 0))
            Refuse(BookField.BequestYears, "It applies only where the product is decreasing bequest.");
    }

    private void ReadAmount()
    {
        if (Money(BookField.Premium) is { } premium)
            quote.Premium = premium;
        if (Money(BookField.Income) is { } income)
            quote.Income = income;
        if (
            !IsFilled(BookField.Premium)
            && !IsFilled(BookField.Income)
            && (header.Has(BookField.Premium) || header.Has(BookField.Income))
        )
            Refuse(
                header.Has(BookField.Premium) ? BookField.Premium : BookField.Income,
                "A premium or an income is required."
            );
    }

    private bool IsFilled(BookField field) => !BookWords.IsBlank(header.Cell(row, field));

    private T Word<T>(BookField field, WordColumn<T> column)
        where T : struct
    {
        T? value = header.Has(field) ? column.Read(header.Cell(row, field)) : default(T);
        if (value is null)
            RefuseCell(field, $"is not known; it must be {column.Choices}.");
        return value ?? default;
    }

    private double? Number(BookField field)
    {
        if (!IsFilled(field))
            return null;

        string cell = header.Cell(row, field);
        bool isInPercent = field.IsRate() && header.Cell(header.Row, field).Contains('%');
        if (!isInPercent && Plain(cell) is { } plain)
            return plain;
        if (
            NumberCell.Read(cell, cell.Contains(',') ? DecimalMark.Comma : DecimalMark.Point) is not { } written
            || (written.Unit is not null && !field.IsRate())
        )
            return RefuseCell(field, field.IsRate() ? "is not a number like 0.5 or 50%." : "is not a number of years.");

        // The results have decimal points.
        quote.Cells[header[field]] = cell.Replace(',', '.');
        return NumberCell.ToDouble(written.Value / (int)(written.Unit ?? (isInPercent ? Unit.Percent : Unit.Fraction)));
    }

    private double? Money(BookField field)
    {
        if (!IsFilled(field))
            return null;

        string cell = header.Cell(row, field);
        if (cell is not [.., '.', _, _, _] && Plain(cell) is { } plain)
            return plain;
        string amount = MoneyCell.WithoutCurrency(cell);
        bool isAmbiguous = amount is [.., '.' or ',', _, _, _] && NumberCell.IsAmbiguous(amount);
        return
            NumberCell.Read(amount, isAmbiguous ? conventions.MarkOf(amount, row, field) : DecimalMark.Point)
                is { Unit: null } written
            ? NumberCell.ToDouble(written.Value)
            : RefuseCell(field, "is not a sum of money like 100000 or $100,000.00.");
    }

    /// <summary>The date as a quote writes it.</summary>
    private string? Date(BookField field)
    {
        string cell = header.Cell(row, field).TrimStart('\'');
        if (cell is [_, _, _, _, '-', _, _, '-', _, _])
            return cell;

        // A spreadsheet's count of days, unless it could be a year.
        if (Plain(cell.Replace(',', '.')) is > 2200 and < 100_000 and var days)
            return $"{new DateOnly(1899, 12, 30).AddDays((int)days):O}";

        DateOrder order = conventions.OrderOf(cell, row, field);
        if (DateCell.Read(cell, order, latestYear) is not { } date)
            RefuseCell(field, "is not a date; write a day that exists, as 1961-03-15.");
        else if (latestYear - date.Year <= OldestInDoubt && DateCell.Read(cell, order, latestYear - 100) != date)
            RefuseCell(field, $"could be in {date.Year} or {date.Year - 100}; write the year in full.");
        else
            return $"{date:O}";
        return null;
    }

    private static double? Plain(string cell) =>
        !cell.AsSpan().ContainsAnyExcept(PlainNumber)
        && double.TryParse(cell, NumberStyles.AllowDecimalPoint, CultureInfo.InvariantCulture, out double value)
        && double.IsFinite(value)
            ? value
            : null;

    private double? RefuseCell(BookField field, string cause)
    {
        Refuse(field, $"{Text.Quoted(header.Cell(row, field))} {cause}");
        return null;
    }

    private void Refuse(BookField field, string cause) =>
        quote.Faults.Add(new RowFault { Field = field.Path(), Description = cause });
}
