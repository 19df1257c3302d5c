namespace PricingGrid.Formats;

/// <summary>A book's columns, and its rows as a stream.</summary>
internal sealed record Book(IReadOnlyList<BookColumn> Columns, IEnumerable<BulkQuote> Quotes);

/// <summary>Reads a book from delimited text or xlsx. A bad cell is a fault of its row; only what leaves the whole file in doubt is refused.</summary>
internal static class BookReader
{
    /// <param name="open">Opens the file anew, as a seekable stream. It may be open twice at once.</param>
    /// <param name="job">The basis, whose valuation date places a year of two digits, and the measures, which may have columns to fill in.</param>
    /// <param name="select">Settles what the file leaves open.</param>
    /// <param name="maxUnpackedBytes">The limit for a workbook.</param>
    public static Book Read(Func<Stream> open, Bulk job, Selection? select, long maxUnpackedBytes)
    {
        IEnumerable<GridSheet> Sheets()
        {
            using Stream content = open();
            foreach (
                GridSheet sheet in GridFile.Sheets(content, maxUnpackedBytes, heading =>
                    BookFields.Headed(heading) is not null
                )
            )
                yield return sheet;
        }

        var reading = new Reading(fileName: "", select);
        (int place, GridSheet chosen, BookHeader header) = Choose(Sheets(), reading);
        IEnumerable<GridRow> rows = Sheets()
            .Skip(place)
            .Take(1)
            .SelectMany(sheet => sheet.Rows)
            .Where(row => row.Number > header.Row.Number);
        var conventions = new BookConventions(
            header,
            chosen,
            rows,
            reading.Selected<DecimalMark>("decimalMark"),
            reading.Selected<DateOrder>("dateOrder")
        );
        reading.RefuseUnused();

        int latestYear =
            DateOnly.TryParseExact(job.Basis?.ValuationDate, "yyyy-MM-dd", out DateOnly today) && today.Year > 1900
                ? today.Year
                : 2099;
        return new Book(header.Columns(job.Measures), Quotes(rows, new BookRows(header, conventions, latestYear)));
    }

    private static IEnumerable<BulkQuote> Quotes(IEnumerable<GridRow> rows, BookRows reader)
    {
        bool isEmpty = true;
        foreach (GridRow row in rows)
        {
            isEmpty = false;
            yield return reader.Read(row);
        }

        if (isEmpty)
            throw Refusal.OfContent("The book has a header, but no rows below it.");
    }

    private static (int Place, GridSheet Sheet, BookHeader Header) Choose(
        IEnumerable<GridSheet> sheets,
        Reading reading
    )
    {
        List<(int Place, GridSheet Sheet, BookHeader Header)> books = [];
        List<string> names = [];
        bool isAnySearched = false;
        foreach ((int place, GridSheet sheet) in sheets.Index())
        {
            names.Add(sheet.Name ?? "");
            if (
                sheet.Name is not null
                && reading.Selected("sheet") is { } wanted
                && !wanted.Equals(sheet.Name.Trim(), StringComparison.OrdinalIgnoreCase)
            )
                continue;
            isAnySearched = true;
            if (BookHeader.Find(sheet.Rows) is { } header)
                books.Add((place, sheet, header));
        }

        return books switch
        {
            [var only] => only,
            [] when isAnySearched => throw Refusal.OfContent(
                $"No header row with a column age or birth_date was found. A book's columns are {string.Join(", ", Enum.GetValues<BookField>().Select(BookFields.Name))}."
            ),
            [] => throw Refusal.OfSelect("sheet", $"There is no such sheet. Choose one of: {Listed(names)}."),
            _ => throw Refusal.OfSelect(
                "sheet",
                $"Several sheets hold a book. Choose one of: {Listed(books.Select(book => book.Sheet.Name!))}."
            ),
        };
    }

    private static string Listed(IEnumerable<string> names) => string.Join(", ", names.Take(20).Select(Text.Quoted));
}
