namespace PricingGrid.Formats;

/// <summary>A book's columns, and its rows as a stream.</summary>
internal sealed record Book(IReadOnlyList<BookColumn> Columns, IEnumerable<BulkQuote> Quotes, BookNotes Notes)
{
    /// <summary>Whole only once <see cref="Quotes"/> has been read to its end, since some warnings count rows.</summary>
    public IEnumerable<string> Warnings => Notes.Warnings;

    /// <summary>A sentence that says what became of each column that is read under a name other than its field's; none if no column is.</summary>
    public string[] DescribeRenamed()
    {
        string[] renamed =
        [
            .. Columns
                .Where(column =>
                    column.ReadAs.Length > 0 && Reading.Fold(column.Heading) != Reading.Fold(column.ReadAs)
                )
                .Select(column => $"{Text.Quoted(column.Heading)} as {column.ReadAs}"),
        ];
        return renamed.Length == 0 ? [] : [$"These columns were read under another name: {BookNotes.Listed(renamed)}."];
    }
}

/// <summary>Reads a book from delimited text or a workbook. A bad cell is a fault of its row; only what leaves the whole file in doubt is refused.</summary>
internal static class BookReader
{
    /// <param name="open">Opens the file anew, as a seekable stream. It may be open twice at once.</param>
    /// <param name="purpose">Whether the book is to be priced or valued, and on what basis.</param>
    /// <param name="select">Settles what the file leaves open.</param>
    /// <param name="maxUnpackedBytes">The limit for a workbook.</param>
    public static Book Read(Func<Stream> open, BookPurpose purpose, Selection? select, long maxUnpackedBytes)
    {
        var reading = new Reading(fileName: "", select);
        var choices = new ColumnChoices(select);
        foreach (string choice in (string[])["map", "set", "ignore"])
            reading.Selected(choice);

        IEnumerable<GridSheet> Sheets()
        {
            using Stream content = open();
            foreach (
                GridSheet sheet in GridFile.Sheets(content, maxUnpackedBytes, heading =>
                    choices.FieldOf(heading) is not null
                )
            )
                yield return sheet;
        }

        BookSheet chosen = BookSheet.Choose(Sheets(), reading, choices);
        DecimalMark? mark = reading.Selected<DecimalMark>("decimalMark");
        DateOrder? order = reading.Selected<DateOrder>("dateOrder");
        reading.RefuseUnused();

        var notes = new BookNotes();
        BookColumns columns = new ColumnMatcher(chosen.Header, choices, purpose, notes).Match();
        BookColumn[] messages = columns.ToMessages(purpose.Results);
        ListUnused(messages, notes);

        IEnumerable<GridRow> rows = Sheets()
            .Skip(chosen.Place)
            .Take(1)
            .SelectMany(sheet => sheet.Rows)
            .Where(row => row.Number > chosen.Header.Row.Number);
        var conventions = new BookConventions(columns, chosen.Sheet, rows, mark, order);
        var cells = new BookCells(columns, conventions, purpose, notes);
        var sexes = new SexCodes(columns, chosen.Header.Sample, rows);
        return new Book(messages, Quotes(rows, new BookRows(cells, sexes), notes), notes);
    }

    private static void ListUnused(BookColumn[] columns, BookNotes notes)
    {
        foreach (BookColumn column in columns.Where(UnusedColumns.IsReplaced))
            notes.Add(UnusedColumns.Replaced(column));
        string[] unused =
        [
            .. columns
                .Index()
                .Where(column => column.Item is { Field: "", ReadAs: "" })
                .Select(column =>
                    column.Item.Heading is "" ? GridRow.Letter(column.Index) : Text.Quoted(column.Item.Heading)
                ),
        ];
        if (unused.Length > 0)
            notes.Add($"These columns are carried through, and are not used: {BookNotes.Listed(unused)}.");
    }

    private static IEnumerable<BulkQuote> Quotes(IEnumerable<GridRow> rows, BookRows reader, BookNotes notes)
    {
        notes.RestartCounts();
        bool isEmpty = true;
        foreach (GridRow row in rows)
        {
            isEmpty = false;
            yield return reader.Read(row);
        }

        if (isEmpty)
            throw Refusal.OfContent("The book has a header, but no rows below it.");
    }
}
