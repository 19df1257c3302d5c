namespace PricingGrid.Formats;

/// <summary>Why a column is read as its field, from the weakest reason to the strongest.</summary>
internal enum Naming
{
    Cells,
    UsualName,
    OwnName,
    Mapped,
}

/// <summary>One column of a book, and what is made of it.</summary>
internal sealed class SheetColumn(int place, string heading, Topic topics, IReadOnlyList<GridRow> sample)
{
    private string[]? sampleCells;

    /// <summary>From 0.</summary>
    public int Place => place;

    public string Heading => heading;

    public Topic Topics => topics;

    /// <summary>The cells that are not blank in the book's first rows.</summary>
    public string[] Sample =>
        sampleCells ??= [.. sample.Select(row => row[place]).Where(cell => !BookWords.IsBlank(cell))];

    /// <summary>Null if the column is only carried through.</summary>
    public BookField? Field { get; set; }

    public Naming Naming { get; set; }

    /// <summary>Whether the caller asked for it not to be read.</summary>
    public bool IsIgnored { get; init; }

    /// <summary>Whether its field was chosen on purpose, and not inferred from a name that the file had anyway.</summary>
    public bool IsDeliberate => Naming >= Naming.OwnName;

    public string Shown => heading.Length > 0 ? Text.Quoted(heading) : GridRow.Letter(place);
}

/// <summary>Which column holds which field.</summary>
internal sealed class BookColumns
{
    private readonly SheetColumn?[] byField = new SheetColumn?[BookFields.All.Length];
    private readonly string?[] defaults = new string?[BookFields.All.Length];

    public BookColumns(IReadOnlyList<SheetColumn> columns, IReadOnlyDictionary<BookField, string> given)
    {
        All = columns;
        foreach (SheetColumn column in columns)
        {
            if (column.Field is { } field)
                byField[(int)field] = column;
        }

        foreach ((BookField field, string value) in given)
            defaults[(int)field] = value;
    }

    public IReadOnlyList<SheetColumn> All { get; }

    /// <summary>Columns that state a term which cannot be applied. The book stands only while they say nothing.</summary>
    public SheetColumn[] MustBeEmpty { get; set; } = [];

    public SheetColumn? this[BookField field] => byField[(int)field];

    /// <summary>Takes each row's group from this column, which may hold another field too, as the sex does.</summary>
    public void GroupBy(SheetColumn column)
    {
        this[BookField.Group]?.Field = null;
        byField[(int)BookField.Group] = column;

        // Grouping by a column that states a term does not apply that term.
        if (UsualNames.TermStatedBy(column.Topics) is null)
            column.Field ??= BookField.Group;
    }

    /// <summary>What <c>select.set</c> gives a row that lacks the field.</summary>
    public string? DefaultOf(BookField field) => defaults[(int)field];

    /// <summary>Whether a column or a default gives the field.</summary>
    public bool Gives(BookField field) => this[field] is not null || DefaultOf(field) is not null;

    public bool GivesAny(params ReadOnlySpan<BookField> fields)
    {
        foreach (BookField field in fields)
        {
            if (Gives(field))
                return true;
        }

        return false;
    }

    /// <summary>The columns as a job holds them. One that is headed as a result is filled in with it.</summary>
    public BookColumn[] ToMessages(IEnumerable<string> results)
    {
        Dictionary<string, string> resultByHeading = results.Distinct().ToDictionary(Reading.Fold);
        return [.. All.Select(column => ToMessage(column, resultByHeading))];
    }

    private static BookColumn ToMessage(SheetColumn column, Dictionary<string, string> resultByHeading)
    {
        var message = new BookColumn { Heading = column.Heading, ReadAs = column.Field?.Name() ?? "" };
        string? result = resultByHeading.GetValueOrDefault(Reading.Fold(column.Heading));
        bool isKept = column.IsIgnored || (column.Naming == Naming.Mapped && message.ReadAs != result);
        if (result is not null && !isKept)
            message.Field = result;
        // "Annual Pension" comes back as it was written, beside the result "income".
        else if (column.Field is { } field && !BookFields.Amounts.Contains(field))
            message.Field = field.Path();
        return message;
    }
}
