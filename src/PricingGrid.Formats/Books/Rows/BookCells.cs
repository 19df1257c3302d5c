using System.Runtime.CompilerServices;
using System.Text.RegularExpressions;

namespace PricingGrid.Formats;

/// <summary>
/// Reads the cells of one row after another, by field. A field that the row lacks takes the caller's default, or is null.
/// A cell that cannot be read is null too, and leaves a fault on the row's quote.
/// </summary>
internal sealed partial class BookCells(
    BookColumns columns,
    BookConventions conventions,
    BookPurpose purpose,
    BookNotes notes
)
{
    // Beyond this age, the same date a century earlier is nobody's.
    private const int OldestInDoubt = 20;

    // Each day of a century, for two lives and a start.
    private const int MaxKnownDates = 3 * 36_525;

    // An income starts within this many years of the valuation date, either way.
    private const int YearsToLatestStart = 50;

    private readonly RateScales scales = new(columns);
    private readonly WordColumn<bool?> flags = new(BookWords.Flag);
    private readonly Dictionary<(BookField Field, string Cell), string> knownDates = [];
    private readonly BookField[] fieldsWithColumns = [.. BookFields.All.Where(field => columns[field] is not null)];

    // By field, the row's own cell unless it is blank. Some hundred questions are asked of each row, so it is judged once.
    private readonly string?[] filled = new string?[BookFields.All.Length];
    private GridRow row = new(0, []);

    public BookColumns Columns => columns;

    public BookPurpose Purpose => purpose;

    public BulkQuote Quote { get; private set; } = new();

    public void MoveTo(GridRow next, BulkQuote quote)
    {
        row = next;
        Quote = quote;
        foreach (BookField field in fieldsWithColumns)
        {
            string cell = next[columns[field]!.Place];
            filled[(int)field] = BookWords.IsBlank(cell) ? null : cell;
        }
    }

    /// <summary>Whether the row's own cell gives the field.</summary>
    public bool IsFilled(BookField field) => filled[(int)field] is not null;

    /// <summary>The first of some ways to give one term that the row uses, or else the first that has a default.</summary>
    public BookField? FirstGiven(params ReadOnlySpan<BookField> fields)
    {
        foreach (BookField field in fields)
        {
            if (IsFilled(field))
                return field;
        }

        foreach (BookField field in fields)
        {
            if (columns.DefaultOf(field) is not null)
                return field;
        }

        return null;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public string? Text(BookField field) =>
        filled[(int)field] ?? (columns.DefaultOf(field) is { } given && !SaysNone(field) ? given : null);

    /// <summary>An age or a length of time, in years. The cell may name its unit: "10 years", "120 months".</summary>
    public double? Years(BookField field)
    {
        if (Text(field) is not { } cell)
            return null;
        double perYear = field.IsInMonths() ? 12 : 1;
        if (NumberCell.ReadPlain(cell) is { } plain)
            return plain / perYear;

        if (field is BookField.TermYears or BookField.TermMonths && BookWords.IsForLife(cell))
            return null;
        if (field is BookField.CertainYears or BookField.CertainMonths && BookWords.IsNone(cell))
            return 0;
        string figure = cell;
        if (WithTimeUnit().Match(PlainWords.Lower(cell)) is { Success: true } match)
        {
            figure = match.Groups["figure"].Value;
            perYear = match.Groups["months"].Success ? 12 : 1;
        }

        return SmallNumber(field, figure) is { Unit: null } written
            ? NumberCell.ToDouble(written.Value) / perYear
            : Unreadable(field, field.IsInMonths() ? "is not a number of months." : "is not a number of years.");
    }

    /// <summary>A share, a multiplier or a rate of increase, as a fraction.</summary>
    public double? Rate(BookField field) => Text(field) is { } cell ? Rate(field, cell) : null;

    /// <summary>The same, from the part of the cell that is the figure.</summary>
    public double? Rate(BookField field, string figure)
    {
        RateScale scale = IsFilled(field) ? scales[field] : RateScale.Fraction;
        if (scale == RateScale.Fraction && NumberCell.ReadPlain(figure) is { } plain)
            return plain;
        if (SmallNumber(field, figure) is not { } written)
        {
            if (!field.IsMultiplier() && BookWords.IsNone(figure))
                return 0;
            return (field.IsShare() ? RateScales.VulgarFraction(figure) : null)
                ?? Unreadable(field, "is not a number like 0.5 or 50%.");
        }

        Unit? unit = written.Unit ?? RateScales.UnitOf(field, scale, written.Value);
        if (unit is null)
            return Unreadable(field, "could be a fraction, a percentage or a code; write it with a % sign.");
        if (written.Unit is null && unit == Unit.Percent && !columns[field]!.Topics.HasAny(Topic.Percent))
            Note("a share or a rate has no % sign, and is read as a percentage because of its size.");
        return NumberCell.ToDouble(written.Value / (int)unit);
    }

    public double? Money(BookField field)
    {
        if (Text(field) is not { } cell)
            return null;
        if (cell is not [.., '.', _, _, _] && NumberCell.ReadPlain(cell) is { } plain)
            return plain;

        string amount = MoneyCell.WithoutCurrency(cell);
        bool isAmbiguous = amount is [.., '.' or ',', _, _, _] && NumberCell.IsAmbiguous(amount);
        DecimalMark mark = isAmbiguous ? conventions.MarkOf(amount, row, field) : DecimalMark.Point;
        if (NumberCell.Read(amount, mark) is { Unit: null } written)
            return NumberCell.ToDouble(written.Value);
        return Unreadable(
            field,
            field == BookField.Count ? "is not a number." : "is not a sum of money like 100000 or $100,000.00."
        );
    }

    public bool? Flag(BookField field)
    {
        if (Text(field) is not { } cell)
            return null;
        bool? flag = flags.Read(cell);
        if (flag is null)
            Unreadable(field, "is not known; it must be yes or no, or 1 or 0.");
        return flag;
    }

    /// <summary>The date as a quote writes it.</summary>
    public string? Date(BookField field)
    {
        if (Text(field)?.TrimStart('\'') is not { } cell)
            return null;
        if (cell is [_, _, _, _, '-', _, _, '-', _, _])
            return cell;
        if (knownDates.TryGetValue((field, cell), out string? known))
            return known;

        string? date = ReadDate(field, cell);
        if (date is not null && knownDates.Count < MaxKnownDates)
            knownDates[(field, cell)] = date;
        return date;
    }

    /// <summary>Counts this row under a warning. See <see cref="BookNotes.Count"/>.</summary>
    public void Note(string finding) => notes.Count(finding, row.Number);

    /// <summary>Only a field's first fault is kept, since any other follows from it.</summary>
    public void Refuse(BookField field, string cause)
    {
        string path = field.Path();
        if (Quote.Faults.All(fault => fault.Field != path))
            Quote.Faults.Add(new RowFault { Field = path, Description = cause });
    }

    /// <summary>A cell that cannot be read spoils its row. A default that cannot be read would spoil them all.</summary>
    public double? Unreadable(BookField field, string cause)
    {
        string described = $"{Api.Text.Quoted(Text(field) ?? "")} {cause}";
        if (!IsFilled(field))
            throw Refusal.OfSelect("set", $"{field.Name()}: {described}");
        Refuse(field, described);
        return null;
    }

    /// <summary>"None" is an answer, which a default must not replace.</summary>
    private bool SaysNone(BookField field) => columns[field] is { } column && BookWords.IsNone(row[column.Place]);

    private string? ReadDate(BookField field, string cell)
    {
        // A spreadsheet's count of days, unless it could be a year, or 031561 with its leading zero.
        if (NumberCell.ReadPlain(cell.Replace(',', '.')) is > 2200 and < 100_000 and var days && cell[0] != '0')
            return $"{conventions.DayZero.AddDays((int)days):O}";

        bool isBirth = field is BookField.BirthDate or BookField.PartnerBirthDate;
        int thisYear = purpose.ValuationDate?.Year ?? 2099;
        int latestYear = field is BookField.StartDate or BookField.RetirementDate
            ? thisYear + YearsToLatestStart
            : thisYear;
        DateOrder order = conventions.OrderOf(cell, row, field);
        if (DateCell.Read(cell, order, latestYear) is not { } date)
            Unreadable(field, "is not a date; write a day that exists, as 1961-03-15.");
        else if (
            isBirth
            && latestYear - date.Year <= OldestInDoubt
            && DateCell.Read(cell, order, latestYear - 100) != date
        )
            Unreadable(field, $"could be in {date.Year} or {date.Year - 100}; write the year in full.");
        else
            return $"{date:O}";
        return null;
    }

    private WrittenNumber? SmallNumber(BookField field, string figure)
    {
        WrittenNumber? written = NumberCell.ReadSmall(figure);

        // In the results, a column under its field's own name has decimal points.
        if (written is not null && columns[field] is { Naming: Naming.OwnName } column && IsFilled(field))
            Quote.Cells[column.Place] = row[column.Place].Replace(',', '.');
        return written;
    }

    [GeneratedRegex(
        @"^(?<figure>[0-9]{1,3}([.,][0-9]{1,6})?)[ -]?(years?|yrs?|y|ans?|jahre?|anos?|(?<months>months?|mos?|mths?|mois|monate?|meses))\.?$",
        RegexOptions.ExplicitCapture
    )]
    private static partial Regex WithTimeUnit();
}
