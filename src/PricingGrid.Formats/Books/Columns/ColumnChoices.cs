namespace PricingGrid.Formats;

/// <summary>What the caller said of a book's columns: <c>select.map</c>, <c>select.set</c> and <c>select.ignore</c>.</summary>
internal sealed class ColumnChoices
{
    /// <summary>The end of every refusal that these choices would settle.</summary>
    public const string Advice =
        $"Name a column's field with --map \"HEADING=field\", give a term for every row with --set field=value, or carry a column through unread with --ignore HEADING{InTheApi}.";

    public const string InTheApi = " (in the API: select.map, select.set and select.ignore)";

    private const int MaxChoices = 1000;
    private const int LongestName = 1000;

    private readonly List<(string Name, BookField Field)> mapped = [];
    private readonly Dictionary<string, BookField> mappedByHeading = [];
    private readonly List<string> ignored = [];
    private readonly HashSet<string> ignoredHeadings = [];
    private readonly Dictionary<BookField, string> defaults = [];

    public ColumnChoices(Selection? select)
    {
        if (select is null)
            return;

        RefuseExcess("map", select.Map.Count, [.. select.Map.Keys, .. select.Map.Values]);
        RefuseExcess("set", select.Set.Count, [.. select.Set.Keys, .. select.Set.Values]);
        RefuseExcess("ignore", select.Ignore.Count, select.Ignore);
        foreach ((string name, string field) in select.Map)
            AddMapping(name.Trim(), FieldNamed(field, "map"));
        foreach ((string field, string value) in select.Set)
            AddDefault(FieldNamed(field, "set"), value.Trim());
        ignored.AddRange(select.Ignore.Select(name => name.Trim()));
        ignoredHeadings.UnionWith(ignored.Select(Key));
    }

    /// <summary>The text that stands in for an empty cell.</summary>
    public IReadOnlyDictionary<BookField, string> Defaults => defaults;

    /// <summary>The field that a heading is meant to name, as far as the heading alone tells.</summary>
    public BookField? FieldOf(string heading)
    {
        if (heading.Length is 0 or > LongestName)
            return null;
        if (mappedByHeading.TryGetValue(Key(heading), out BookField field))
            return field;
        if (ignoredHeadings.Contains(Key(heading)))
            return null;
        return BookFields.Named(heading) ?? UsualNames.FieldOf(HeadingWords.TopicsOf(heading));
    }

    /// <summary>The column that the caller named by its letter as the age or the birth date, if any.</summary>
    public int? AgeColumnByLetter() =>
        mapped
            .Where(each => each.Field is BookField.Age or BookField.BirthDate)
            .Select(each => ColumnOfLetter(each.Name))
            .FirstOrDefault(column => column is not null);

    public Dictionary<int, BookField> MappedColumns(GridRow header)
    {
        Dictionary<int, BookField> columns = [];
        foreach ((string name, BookField field) in mapped)
        {
            int[] found = ColumnsNamed(name, header, "map");
            if (found.Length > 1)
                throw Refusal.OfSelect(
                    "map",
                    $"Columns {GridRow.Letter(found[0])} and {GridRow.Letter(found[1])} are both headed {Text.Quoted(name)}. Name one by its letter."
                );
            if (!columns.TryAdd(found[0], field))
                throw Refusal.OfSelect("map", $"Column {GridRow.Letter(found[0])} is named twice.");
        }

        return columns;
    }

    public HashSet<int> IgnoredColumns(GridRow header) =>
        [.. ignored.SelectMany(name => ColumnsNamed(name, header, "ignore"))];

    /// <summary>The columns with this heading, or else the one with this letter.</summary>
    public static int[] ColumnsNamed(string name, GridRow header, string choice)
    {
        int[] Where(Func<string, bool> isIt) =>
            [.. header.Cells.Index().Where(cell => cell.Item.Length > 0 && isIt(cell.Item)).Select(cell => cell.Index)];

        if (Where(heading => heading == name) is [_, ..] exact)
            return exact;
        if (Where(heading => Key(heading) == Key(name)) is [_, ..] alike)
            return alike;
        if (ColumnOfLetter(name) is { } column && column < header.Cells.Length)
            return [column];
        throw Refusal.OfSelect(choice, $"There is no column {Text.Quoted(name)}. The headings are {Listed(header)}.");
    }

    public static string Listed(GridRow header) =>
        BookNotes.Listed([.. header.Cells.Where(heading => heading.Length > 0).Select(Text.Quoted)]);

    private static int? ColumnOfLetter(string name) =>
        name.Length <= 2 && name.All(char.IsAsciiLetterUpper) ? GridRow.ColumnOf(name) : null;

    // A heading such as "#" has no letters to compare.
    private static string Key(string heading) => Reading.Fold(heading) is [_, ..] folded ? folded : heading;

    private static BookField FieldNamed(string name, string choice) =>
        BookFields.Named(name)
        ?? throw Refusal.OfSelect(
            choice,
            $"There is no field {Text.Quoted(name)}. {Spelling.Suggest(name, [.. BookFields.All.Select(BookFields.Name)])}"
        );

    private static void RefuseExcess(string choice, int count, IEnumerable<string> texts)
    {
        if (count > MaxChoices || texts.Any(text => text.Length > LongestName))
            throw Refusal.OfSelect(choice, $"It may have {MaxChoices:N0} entries, of {LongestName:N0} characters.");
    }

    private void AddMapping(string name, BookField field)
    {
        if (mapped.Exists(each => each.Field == field))
            throw Refusal.OfSelect("map", $"Two columns are named as {field.Name()}. Name only one.");
        mapped.Add((name, field));
        mappedByHeading[Key(name)] = field;
    }

    private void AddDefault(BookField field, string value)
    {
        if (value.Length == 0)
            throw Refusal.OfSelect("set", $"{field.Name()} needs a value.");
        if (!defaults.TryAdd(field, value))
            throw Refusal.OfSelect("set", $"{field.Name()} is given twice.");
    }
}
