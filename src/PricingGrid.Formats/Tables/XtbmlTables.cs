using System.Xml.Linq;

namespace PricingGrid.Formats;

/// <summary>The tables of an XTbML file, the format of the Society of Actuaries' repository.</summary>
internal static class XtbmlTables
{
    private const int MostTables = 300;

    public static List<Candidate<TableContent>> In(XElement root, Reading reading)
    {
        if (!root.Name.LocalName.Equals("XTbML", StringComparison.OrdinalIgnoreCase))
            throw Refusal.OfContent(
                $"The file is XML, but not XTbML: its root element is {Text.Quoted(root.Name.LocalName)}."
            );
        var about = root.Child("ContentClassification");
        var title = Refusal.Shorten(about.TextOf("TableName"), 300);
        var isScale = Subject.IsScale(about.TextOf("ContentType"), title);
        var tables = Joined(root.Children("Table").Select(XtbmlTable.Of));
        if (tables.Count is 0 or > MostTables)
            throw Refusal.OfContent($"The file has {tables.Count} Table elements, and 1 to {MostTables} are read.");

        var candidates = new List<Candidate<TableContent>>();
        for (var (i, number) = (0, 1); i < tables.Count; i++, number++)
        {
            var table = tables[i];
            Units.CheckScalingFactor(table.ScalingFactor, reading);
            if (!table.IsByAge && !table.IsSelect && !table.IsByYear)
                throw Refusal.OfContent(
                    $"Table {i + 1} runs by {Text.Quoted(string.Join(" and ", table.Axes))}. Only yearly rates by age, by age and duration or by age and calendar year are read."
                );
            var ultimate = table.IsSelect && i + 1 < tables.Count && tables[i + 1].IsByAge ? tables[++i] : null;
            Units.CheckScalingFactor(ultimate?.ScalingFactor ?? "", reading);
            var part = Choice.OfPart(number, table.Description);
            var sex = Choice.Of(SexCell.Read(table.Description) ?? SexCell.Read(title));
            candidates.AddRange(
                Readings(table, ultimate, isScale, title, reading)
                    .Select(each => new Candidate<TableContent>(title.Length > 0 ? title : reading.FileName, each.Read)
                    {
                        Part = part,
                        Sex = sex,
                        Year = each.Year,
                    })
            );
        }
        return candidates;
    }

    private static IEnumerable<(Choice? Year, Func<TableContent> Read)> Readings(
        XtbmlTable table,
        XtbmlTable? ultimate,
        bool isScale,
        string title,
        Reading reading
    )
    {
        if (table.Figures.Count == 0)
            throw Refusal.OfContent("A Table element has no values.");
        if (isScale && table.IsSelect)
            throw ScaleTable.ByDuration();
        if (isScale)
            return [(null, () => ScaleTable.Of(table.Figures, table.IsByYear, Unit.Fraction, reading))];
        if (table.IsSelect)
            return
            [
                (null, () =>
                    SelectTable.Of(
                        table.Figures,
                        ultimate?.Figures,
                        SelectTable.RowAgeOf(title, table.Description, reading),
                        null,
                        reading
                    )
                ),
            ];
        return table
            .Figures.GroupBy(figure => table.IsByYear ? $"{figure.Step}" : null)
            .Select(year =>
                (
                    Choice.Of(year.Key),
                    (Func<TableContent>)(() => AggregateTable.Of([.. year], Quantity.Unstated, null, reading))
                )
            );
    }

    // An abridged table comes in pieces, one for each width of age group. Alone, the first would pass for single ages.
    private static List<XtbmlTable> Joined(IEnumerable<XtbmlTable> tables)
    {
        var joined = new List<XtbmlTable>();
        foreach (var table in tables)
        {
            if (
                joined is [.., { Axes: ["age"], Figures: [.., var end] } last]
                && table is { Axes: ["age"], Figures: [var first, var second, ..] }
                && first.Age > end.Age
                && second.Age > first.Age + 1
            )
                last.Figures.AddRange(table.Figures);
            else
                joined.Add(table);
        }
        return joined;
    }
}
