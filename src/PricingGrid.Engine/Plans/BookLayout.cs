namespace PricingGrid.Engine;

/// <summary>The columns of a bulk job's results: the book's own, with each result filled in where the book has a column for it and added where not.</summary>
internal sealed class BookLayout
{
    private const int MostColumns = 1000, LongestHeading = 1000;

    private readonly BookColumn[] columns;
    private readonly bool hasCells;

    private BookLayout(IReadOnlyList<BookColumn> own, Measure[] measures)
    {
        (Measures, hasCells) = (measures, own.Count > 0);
        string[] results = ["status", .. measures.Select(Text.ColumnName), "error"];
        columns =
        [
            .. hasCells ? own : [new BookColumn { Heading = "id" }],
            .. results.Except(own.Select(column => column.Field)).Select(name => new BookColumn { Heading = name, Field = name }),
        ];
    }

    /// <summary>The four that every book gets, and then those asked for.</summary>
    public Measure[] Measures { get; }

    public int Width => columns.Length;

    public static BookLayout Read(Bulk bulk, Field at)
    {
        if (bulk.Columns.Count > MostColumns || bulk.Columns.Any(column => column.Heading.Length > LongestHeading))
            at["columns"].Refuse($"A book may have {MostColumns:N0} columns, with headings of {LongestHeading:N0} characters.");
        Measure[] always = [Measure.Price, Measure.Income, Measure.Payment, Measure.Premium];
        return new BookLayout(bulk.Columns, [.. always.Union(MeasureColumns.Read(bulk.Measures, at["measures"]))]);
    }

    public int PlaceOf(string result) => Array.FindIndex(columns, column => column.Field == result);

    public IEnumerable<ResultColumn> Arrange(IReadOnlyList<BulkQuote> quotes, ResultColumn[] results)
    {
        var arranged = new ResultColumn?[columns.Length];
        foreach (ResultColumn result in results)
            arranged[PlaceOf(result.Name)] = result;
        foreach ((int place, BookColumn column) in columns.Index())
        {
            ResultColumn values = arranged[place] ?? Cells(quotes, place);
            values.Name = column.Heading;
            yield return values;
        }
    }

    /// <summary>A row's error, in which each fault is under its column's heading, or else under its field.</summary>
    public string Describe(long row, IEnumerable<Violation> faults) => string.Join(' ', faults.Select(fault => fault.Field switch
    {
        "" => $"Row {row}: {fault.Description}",
        var field when hasCells && PlaceOf(field) is >= 0 and var place => $"Row {row}, column {columns[place].Heading}: {fault.Description}",
        _ => $"Row {row}, {fault}",
    }));

    private ResultColumn Cells(IReadOnlyList<BulkQuote> quotes, int place)
    {
        var column = new ResultColumn { Texts = { Capacity = quotes.Count } };
        foreach (BulkQuote quote in quotes)
            column.Texts.Add(!hasCells ? quote.Id : place < quote.Cells.Count ? quote.Cells[place] : "");
        return column;
    }
}
