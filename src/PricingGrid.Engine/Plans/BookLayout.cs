namespace PricingGrid.Engine;

/// <summary>The columns of a book's results: the book's own, with each result filled in where the book has a column for it and added where not.</summary>
internal sealed class BookLayout
{
    private const int MaxColumns = 1000;
    private const int LongestHeading = 1000;

    private readonly BookColumn[] columns;

    private BookLayout(IReadOnlyList<BookColumn> own, string[] results, Field at)
    {
        if (own.Count > MaxColumns || own.Any(column => column.Heading.Length > LongestHeading))
            at["columns"]
                .Refuse($"A book may have {MaxColumns:N0} columns, with headings of {LongestHeading:N0} characters.");

        OwnColumns = own;
        columns =
        [
            .. HasCells ? own : [new BookColumn { Heading = "id" }],
            .. results
                .Except(own.Select(column => column.Field))
                .Select(name => new BookColumn { Heading = name, Field = name }),
        ];
    }

    /// <summary>The four that every priced book gets, and then those asked for. A valuation has none.</summary>
    public Measure[] Measures { get; private init; } = [];

    /// <summary>The book's columns; none if the rows came as quotes.</summary>
    public IReadOnlyList<BookColumn> OwnColumns { get; }

    public bool HasCells => OwnColumns.Count > 0;

    public int Width => columns.Length;

    public static BookLayout Read(Bulk bulk, Field at)
    {
        Measure[] always = [Measure.Price, Measure.Income, Measure.Payment, Measure.Premium];
        Measure[] measures = [.. always.Union(MeasureColumns.Read(bulk.Measures, at["measures"]))];
        string[] results = ["status", .. measures.Select(Text.ColumnName), "error"];
        return new BookLayout(bulk.Columns, results, at) { Measures = measures };
    }

    /// <summary>The layout of a book with results of these names.</summary>
    public static BookLayout Read(IReadOnlyList<BookColumn> own, string[] results, Field at) => new(own, results, at);

    public int PlaceOf(string result) => Array.FindIndex(columns, column => column.Field == result);

    /// <summary>Puts each result in its place, and gives every column its heading. The book's own are left empty, for <see cref="BookTexts"/>.</summary>
    public ResultColumn[] Arrange(ResultColumn[] results)
    {
        ResultColumn[] arranged = Array.ConvertAll(columns, _ => new ResultColumn());
        foreach (ResultColumn result in results)
            arranged[PlaceOf(result.Name)] = result;
        foreach ((ResultColumn values, BookColumn column) in arranged.Zip(columns))
            values.Name = column.Heading;
        return arranged;
    }

    /// <summary>A row's error, in which each fault is under its column's heading, or else under its field.</summary>
    public string Describe(long row, IEnumerable<Violation> faults) =>
        string.Join(
            ' ',
            faults.Select(fault =>
                fault.Field switch
                {
                    "" => $"Row {row}: {fault.Description}",
                    var field when HasCells && SourceOf(field) is >= 0 and var place =>
                        $"Row {row}, column {columns[place].Heading}: {fault.Description}",
                    _ => $"Row {row}, {fault}",
                }
            )
        );

    /// <summary>The column that a field was read from. An income from "Annual Pension" is not from the result "income".</summary>
    private int SourceOf(string field)
    {
        int place = Array.FindIndex(columns, column => column.ReadAs == field);
        if (place < 0 && field == "income")
            place = Array.FindIndex(columns, column => RowFaults.IsPartOfIncome(column.ReadAs));
        return place >= 0 ? place : PlaceOf(field);
    }
}
