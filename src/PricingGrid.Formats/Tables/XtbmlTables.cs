using System.Xml.Linq;

namespace PricingGrid.Formats;

/// <summary>The tables of an XTbML file, the format of the Society of Actuaries' repository.</summary>
internal sealed class XtbmlTables
{
    private const int MaxTables = 300;

    private readonly Reading reading;
    private readonly StatedKind kind;
    private readonly string title;
    private readonly bool isScale;
    private readonly bool areBirthYears;

    private XtbmlTables(XElement? about, Reading reading)
    {
        this.reading = reading;
        kind = StatedKind.Of(reading);
        title = Refusal.Shorten(about.TextOf("TableName"), 300);
        string contentType = about.TextOf("ContentType");
        Subject.RefuseOther(contentType, title, isVouchedFor: kind.Quantity is not null);
        isScale = Subject.NamesScale(contentType.Length > 0 ? contentType : title);
        areBirthYears = LongLayout.NamesBirthYears($"{contentType} {title}");
    }

    private Quantity Quantity => kind.Quantity is { } stated and not Quantity.Improvement ? stated : Quantity.Unstated;

    public static List<Candidate<TableContent>> In(XElement root, Reading reading)
    {
        if (!root.Name.LocalName.Equals("XTbML", StringComparison.OrdinalIgnoreCase))
            throw Refusal.OfContent(
                $"The file is XML, but not XTbML: its root element is {Text.Quoted(root.Name.LocalName)}."
            );
        var file = new XtbmlTables(root.Child("ContentClassification"), reading);
        List<XtbmlTable> tables = Joined(root.Children("Table").Select(XtbmlTable.Of));
        if (tables.Count is 0 or > MaxTables)
            throw Refusal.OfContent($"The file has {tables.Count} Table elements, and 1 to {MaxTables} are read.");
        reading.CellCount = tables.Sum(table => table.Figures.Count);

        var candidates = new List<Candidate<TableContent>>();
        int number = 0;
        for (int i = 0; i < tables.Count; i++)
        {
            XtbmlTable table = tables[i];
            Units.CheckScalingFactor(table.ScalingFactor, reading);
            if (!table.IsByAge && !table.IsSelect && !table.IsByYear)
                throw Refusal.OfContent(
                    $"Table {i + 1} runs by {Text.Quoted(string.Join(" and ", table.Axes))}. Only yearly rates by age, by age and duration or by age and calendar year are read."
                );
            XtbmlTable? ultimate = table.IsSelect && i + 1 < tables.Count && tables[i + 1].IsByAge ? tables[++i] : null;
            Units.CheckScalingFactor(ultimate?.ScalingFactor ?? "", reading);
            Choice part = Choice.OfPart(++number, table.Description);
            Choice? sex = Choice.Of(SexCell.Read(table.Description) ?? SexCell.Read(file.title));
            candidates.AddRange(file.Candidates(table, ultimate).Select(each => each with { Part = part, Sex = sex }));
        }
        return candidates;
    }

    private IEnumerable<Candidate<TableContent>> Candidates(XtbmlTable table, XtbmlTable? ultimate)
    {
        Candidate<TableContent> Of(Func<TableContent> read) => new(title.Length > 0 ? title : reading.FileName, read);

        if (table.Figures.Count == 0)
            throw Refusal.OfContent("A Table element has no values.");
        if (isScale && table.IsSelect)
            throw ScaleTable.ByDuration();
        if (isScale)
            return [Of(() => ScaleTable.Of(table.Figures, table.IsByYear, Unit.Fraction, reading))];
        if (table.IsSelect)
            return [Of(() => ReadSelect(table, ultimate))];
        if (!table.IsByYear)
            return [Of(() => AggregateTable.Of(table.Figures, Quantity, null, reading))];
        if (kind.SpansYears)
            return [Of(() => YearTable.Of(table.Figures, kind.Shape!.Value, Quantity, null, reading))];
        return table
            .Figures.GroupBy(figure => figure.Step)
            .Select(year =>
                TableYears.Choosable(
                    Of(() => AggregateTable.Of([.. year], Quantity, null, reading)),
                    year.Key,
                    areBirthYears,
                    reading
                )
            );
    }

    private TableContent ReadSelect(XtbmlTable select, XtbmlTable? ultimate)
    {
        if (ultimate is null)
            throw Refusal.OfContent(
                "The select rates have no ultimate rates after them, so the table stops at the end of the select period."
            );
        RowAge rowAge = SelectTable.RowAgeOf(title, select.Description, reading);
        return SelectTable.Of(new SelectFigures(select.Figures, ultimate.Figures, rowAge), Quantity, null, reading);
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
