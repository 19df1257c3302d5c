namespace PricingGrid.Formats;

/// <summary>A book's header row, and where in it the known columns are.</summary>
internal sealed class BookHeader
{
    // Titles and notes may stand above the header, but not without end.
    private const int RowsSearched = 50;

    private static readonly BookField[] Fields = Enum.GetValues<BookField>();

    // Other words for a known column. They are warned of, not read: what a "spouse" or a "guarantee" means is the caller's to say.
    private static readonly (string Word, BookField Field)[] OtherWords =
    [
        ("gender", BookField.Sex),
        ("dob", BookField.BirthDate),
        ("dateofbirth", BookField.BirthDate),
        ("spouse", BookField.PartnerAge),
        ("survivor", BookField.PartnerShare),
        ("guarantee", BookField.CertainYears),
        ("certain", BookField.CertainYears),
        ("defer", BookField.DeferralYears),
        ("bequest", BookField.BequestYears),
        ("multiplier", BookField.MortalityMultiplier),
        ("cola", BookField.Escalation),
        ("freq", BookField.Frequency),
    ];

    private readonly int[] places = [.. Fields.Select(_ => -1)];

    private BookHeader(GridRow row)
    {
        Row = row;
        foreach ((int place, string heading) in row.Cells.Index())
        {
            if (BookFields.Headed(heading) is not { } field)
                continue;
            if (Has(field))
                throw Refusal.OfContent(
                    $"Columns {GridRow.Letter(this[field])} and {GridRow.Letter(place)} are both {field.Name()}. Rename or remove one."
                );
            places[(int)field] = place;
        }
    }

    public GridRow Row { get; }

    /// <summary>The column, from 0; −1 if the book has none.</summary>
    public int this[BookField field] => places[(int)field];

    /// <summary>Of the first rows that name an age or a birth date, the one that names the most known columns.</summary>
    public static BookHeader? Find(IEnumerable<GridRow> rows)
    {
        GridRow[] first = [.. rows.Take(RowsSearched)];
        if (
            first
                .Where(row => AgeColumn(row) >= 0)
                .MaxBy(row => row.Cells.Select(BookFields.Headed).Distinct().Count(field => field is not null))
            is not { } header
        )
            return null;

        // Rows above the header are passed over, which those of another book must not be.
        foreach ((GridRow row, GridRow next) in first.Zip(first.Skip(1)).TakeWhile(pair => pair.First != header))
        {
            if (
                AgeColumn(row) is >= 0 and var column
                && (NumberCell.IsNumber(next[column]) || RowKey.Date.Read(next[column]) is not null)
            )
                throw Refusal.OfContent(
                    $"Rows {row.Number} and {header.Number} are both headers, of different columns. Keep one header above all the contracts."
                );
        }

        return new BookHeader(header);
    }

    /// <summary>What a user should know about how these columns are read.</summary>
    public static IEnumerable<string> Warnings(IReadOnlyList<BookColumn> columns)
    {
        BookField[] lacking =
        [
            .. Fields.Where(field => field != BookField.Id && columns.All(column => column.Field != field.Path())),
        ];
        foreach (BookColumn column in columns)
        {
            if (column.Field.Length == 0 && Resembled(column.Heading, lacking) is { } meant)
                yield return $"The column {Text.Quoted(column.Heading)} is not known, so it plays no part in the price. Did you mean {meant.Name()}?";
            else if (
                column.Field.Length > 0
                && BookFields.Headed(column.Heading) is null
                && Reading.Fold(column.Heading) == Reading.Fold(column.Field)
            )
                yield return $"The column {Text.Quoted(column.Heading)} is replaced by the result of that name.";
        }

        if (columns.Count > 0 && lacking.Contains(BookField.Premium) && lacking.Contains(BookField.Income))
            yield return "The book has no premium or income column, so every row is priced for an income of 1 a year.";
    }

    public bool Has(BookField field) => this[field] >= 0;

    /// <summary>A row's cell in a known column; empty if the book has none.</summary>
    public string Cell(GridRow row, BookField field) => Has(field) ? row[this[field]] : "";

    public BookColumn[] Columns(IEnumerable<Measure> measures)
    {
        string[] results = ["status", "price", "payment", "error", .. measures.Select(Text.ColumnName)];
        return
        [
            .. Row.Cells.Select(heading => new BookColumn
            {
                Heading = heading,
                Field = BookFields.Headed(heading)?.Path()
                    ?? results.FirstOrDefault(name => Reading.Fold(name) == Reading.Fold(heading), ""),
            }),
        ];
    }

    private static int AgeColumn(GridRow row) =>
        Array.FindIndex(row.Cells, cell => BookFields.Headed(cell) is BookField.Age or BookField.BirthDate);

    private static BookField? Resembled(string heading, BookField[] lacking)
    {
        string folded = Reading.Fold(heading);
        return Spelling.Nearest(folded, lacking.Select(field => $"{field}")) is { } near
            ? Enum.Parse<BookField>(near)
            : lacking
                .Where(field =>
                    Reading.Fold($"{field}") is var name
                    && (folded.Order().SequenceEqual(name.Order()) || (field != BookField.Age && folded.Contains(name)))
                )
                .Concat(
                    OtherWords
                        .Where(other => folded.Contains(other.Word))
                        .Select(other => other.Field)
                        .Intersect(lacking)
                )
                .Cast<BookField?>()
                .FirstOrDefault();
    }
}
