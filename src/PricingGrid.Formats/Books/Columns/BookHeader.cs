namespace PricingGrid.Formats;

/// <summary>A book's header row, with the row above it and the first rows below, from which the columns are judged.</summary>
internal sealed record BookHeader(GridRow Row, GridRow? Above, IReadOnlyList<GridRow> Sample)
{
    public const int RowsSampled = 1000;

    // Titles and notes may stand above the header, but not without end.
    private const int RowsSearched = 50;
    private const int MaxColumns = 1000;

    /// <summary>Whether a figure stands under the age. A sheet that only describes the columns has none.</summary>
    public bool HasContracts { get; private init; }

    /// <summary>Of the first rows that name an age or a birth date, the one that names the most fields.</summary>
    /// <param name="rows">The sheet's rows.</param>
    /// <param name="choices">What the caller said of the columns.</param>
    /// <param name="likeliest">Where no row names an age, the one that looks most like a header.</param>
    public static BookHeader? Find(IEnumerable<GridRow> rows, ColumnChoices choices, out GridRow? likeliest)
    {
        using IEnumerator<GridRow> next = rows.GetEnumerator();
        List<GridRow> first = [];
        while (first.Count < RowsSearched && next.MoveNext())
            first.Add(next.Current);

        Candidate[] candidates = [.. first.Select((row, place) => Candidate.Of(row, place, choices))];
        likeliest = candidates.MaxBy(each => (each.FieldCount, each.WordCount))?.Row;
        bool isAgeSet =
            choices.Defaults.ContainsKey(BookField.Age) || choices.Defaults.ContainsKey(BookField.BirthDate);
        Candidate? header = candidates.Where(each => each.AgeColumn >= 0).MaxBy(each => each.FieldCount);
        if (header is null && choices.AgeColumnByLetter() is { } lettered)
            header = candidates
                .Where(each => each.Row[lettered].Length > 0 && !IsFigure(each.Row[lettered]))
                .MaxBy(each => (each.FieldCount, each.WordCount));
        if (header is null && isAgeSet)
            header = candidates.Where(each => each.FieldCount > 0).MaxBy(each => each.FieldCount);
        if (header is null)
            return null;

        // Headings that are merged over two rows stand in both.
        if (
            candidates.ElementAtOrDefault(header.Place + 1) is { } below
            && below.Row.Cells.SequenceEqual(header.Row.Cells)
        )
            header = below;
        RefuseContractsAbove(header, candidates);
        if (header.Row.Cells.Length > MaxColumns)
            throw Refusal.OfContent($"A book may have {MaxColumns:N0} columns.");
        List<GridRow> sample = first[(header.Place + 1)..];
        while (sample.Count < RowsSampled && next.MoveNext())
            sample.Add(next.Current);
        return new BookHeader(header.Row, header.Place > 0 ? first[header.Place - 1] : null, sample)
        {
            HasContracts = header.AgeColumn < 0 || sample.Exists(row => IsFigure(row[header.AgeColumn])),
        };
    }

    /// <summary>Whether the row above says "Spouse" or the like over this column, as in a header of two rows.</summary>
    public bool IsUnderPartner(int column)
    {
        if (Above is null || Above.Number != Row.Number - 1)
            return false;

        // A title over several columns stands in the first of them. One in the first column of all is the book's.
        int title = column;
        while (title > 0 && (Above[title].Length == 0 || Above.MergedFromLeft?.Contains(title) == true))
            title--;
        Topic topics = HeadingWords.TopicsOf(Above[title]);
        return title > Array.FindIndex(Row.Cells, heading => heading.Length > 0) && topics.HasAny(Topic.Partner);
    }

    private static bool IsFigure(string cell) => NumberCell.IsNumber(cell) || RowKey.Date.Read(cell) is not null;

    // Rows above the header are passed over, which those of another book must not be.
    private static void RefuseContractsAbove(Candidate header, Candidate[] candidates)
    {
        foreach (Candidate above in candidates[..header.Place])
        {
            if (above.AgeColumn >= 0 && IsFigure(candidates[above.Place + 1].Row[above.AgeColumn]))
                throw Refusal.OfContent(
                    $"Rows {above.Row.Number} and {header.Row.Number} are both headers, of different columns. Keep one header above all the contracts."
                );
        }
    }

    /// <summary>A row that may be the header. <paramref name="AgeColumn"/> is −1 if it names no age or birth date.</summary>
    private sealed record Candidate(GridRow Row, int Place, int AgeColumn, int FieldCount, int WordCount)
    {
        public static Candidate Of(GridRow row, int place, ColumnChoices choices)
        {
            string[] cells = [.. row.Cells.Take(MaxColumns)];
            BookField?[] fields = [.. cells.Select(cell => cell.Any(char.IsLetter) ? choices.FieldOf(cell) : null)];
            int ageColumn = Array.FindIndex(fields, field => field is BookField.Age or BookField.BirthDate);
            return new Candidate(
                row,
                place,
                ageColumn,
                FieldCount: fields.Distinct().Count(field => field is not null),
                WordCount: cells.Count(cell => cell.Any(char.IsLetter))
            );
        }
    }
}
