namespace PricingGrid.Formats;

/// <summary>The sheet that holds a book, by its place in the file from 0.</summary>
internal sealed record BookSheet(int Place, GridSheet Sheet, BookHeader Header)
{
    public static BookSheet Choose(IEnumerable<GridSheet> sheets, Reading reading, ColumnChoices choices)
    {
        List<BookSheet> books = [];
        List<string> names = [];
        List<string> hidden = [];
        GridRow? likeliest = null;
        bool isAnySearched = false;
        foreach ((int place, GridSheet sheet) in sheets.Index())
        {
            names.Add(sheet.Name ?? "");
            string? wanted = sheet.Name is null ? null : reading.Selected("sheet");
            if (wanted is not null && !wanted.Equals(sheet.Name!.Trim(), StringComparison.OrdinalIgnoreCase))
                continue;

            isAnySearched = true;
            if (sheet.IsHidden && wanted is null)
                hidden.Add(sheet.Name!);
            else if (BookHeader.Find(sheet.Rows, choices, out GridRow? closest) is { } header)
                books.Add(new BookSheet(place, sheet, header));
            else if (closest?.Cells.Length > (likeliest?.Cells.Length ?? 0))
                likeliest = closest;
        }

        // A sheet that explains the columns names them too.
        if (books.Exists(book => book.Header.HasContracts))
            books.RemoveAll(book => !book.Header.HasContracts);
        return books switch
        {
            [var only] => only,
            [] when isAnySearched => throw NoHeader(likeliest, hidden),
            [] => throw Refusal.OfSelect("sheet", $"There is no such sheet. Choose one of: {Listed(names)}."),
            _ => throw Refusal.OfSelect(
                "sheet",
                $"Several sheets hold a book. Choose one of: {Listed(books.Select(book => book.Sheet.Name!))}."
            ),
        };
    }

    private static BadRequestException NoHeader(GridRow? likeliest, List<string> hidden)
    {
        string headings = likeliest is null ? "" : $" Row {likeliest.Number} has {ColumnChoices.Listed(likeliest)}.";
        string unread =
            hidden.Count == 0
                ? ""
                : $" A hidden sheet is read only if --sheet (select.sheet) names it: {Listed(hidden)}.";
        return Refusal.OfContent(
            $"No header row with a column age or birth_date was found.{headings}{unread} {ColumnChoices.Advice}"
        );
    }

    private static string Listed(IEnumerable<string> names) => string.Join(", ", names.Take(20).Select(Text.Quoted));
}
