using PricingGrid.Formats;

namespace PricingGrid.Cli;

/// <summary>The flags that say how to read a book, for any command that takes one.</summary>
internal sealed class BookFlags
{
    private readonly Option<string[]> map = new("--map")
    {
        HelpName = "HEADING=FIELD",
        Description = "Says what a column holds, by its heading or letter: \"Alder=age\". May be repeated.",
    };
    private readonly Option<string[]> set = new("--set")
    {
        HelpName = "FIELD=VALUE",
        Description = "Fills a field in every row that lacks it: certain_years=5. May be repeated.",
    };
    private readonly Option<string[]> ignore = new("--ignore")
    {
        HelpName = "HEADING",
        Description = "Carries a column through unread. May be repeated.",
    };
    private readonly SelectionFlags select;

    public BookFlags(Command command)
    {
        command.Add(map);
        command.Add(set);
        command.Add(ignore);
        select = new SelectionFlags(command, field =>
            field is "sheet" or "date-order" or "decimal-mark" ? $"--{field}" : null
        );
    }

    /// <summary>Prints on standard error which column became which field, and which are not used.</summary>
    public static void ShowColumns(Book book)
    {
        const int WidestHeading = 40;
        string[] headings =
        [
            .. book.Columns.Select(column => Refusal.Shorten(TextTable.Plain(column.Heading), WidestHeading)),
        ];
        int width = headings.Max(heading => heading.Length);
        Console.Error.WriteLine("The book's columns:");
        foreach ((int place, BookColumn column) in book.Columns.Index())
        {
            string use =
                column.ReadAs.Length > 0 ? column.ReadAs
                : column.Field.Length > 0 ? "(replaced by the result)"
                : "(not used)";
            Console.Error.WriteLine($"  {GridRow.Letter(place), -3}{headings[place].PadRight(width)}  {use}");
        }
    }

    /// <summary>The flag of a field of <c>select</c>, by its JSON name: <c>--date-order</c> for <c>dateOrder</c>.</summary>
    public static string FlagOf(string field) =>
        $"--{System.Text.Json.JsonNamingPolicy.KebabCaseLower.ConvertName(field)}";

    public Selection Read(ParseResult line)
    {
        Selection selection = select.Read(line);

        // A field's name has no equals sign, but a heading or a value may.
        foreach (string pair in line.GetValue(map) ?? [])
            AddPair(selection.Map, pair, pair.LastIndexOf('='), map);
        foreach (string pair in line.GetValue(set) ?? [])
            AddPair(selection.Set, pair, pair.IndexOf('='), set);
        selection.Ignore.AddRange(line.GetValue(ignore) ?? []);
        return selection;
    }

    private static void AddPair(IDictionary<string, string> pairs, string pair, int equalsSign, Option flag)
    {
        if (equalsSign <= 0)
            throw new BadRequestException(flag.Name, $"{Text.Quoted(pair)} must be written as {flag.HelpName}.");
        if (!pairs.TryAdd(pair[..equalsSign], pair[(equalsSign + 1)..]))
            throw new BadRequestException(flag.Name, $"{Text.Quoted(pair[..equalsSign])} is given twice.");
    }
}
