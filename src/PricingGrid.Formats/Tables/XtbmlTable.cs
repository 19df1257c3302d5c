using System.Xml.Linq;

namespace PricingGrid.Formats;

/// <summary>One Table element of an XTbML file: figures by age, and perhaps by duration or calendar year.</summary>
internal sealed record XtbmlTable(string Description, string[] Axes, string ScalingFactor, List<Figure> Figures)
{
    /// <summary>A UK ultimate table has a duration axis too, whose one value follows the select period.</summary>
    public bool IsSelect =>
        Axes is ["age"]
            ? SelectTable.NamesOnlySelectAges(Description)
            : Axes is ["age", "duration"] && Figures.Exists(figure => figure.Step <= 1);

    public bool IsByAge =>
        Axes is ["age"] or ["age", "duration"] && !IsSelect && Figures.DistinctBy(figure => figure.Step).Count() <= 1;

    public bool IsByYear => Axes is ["age", "year"];

    public static XtbmlTable Of(XElement table)
    {
        var meta = table.Child("MetaData");
        var axes = meta.Children("AxisDef").ToList();
        // A table with a single duration may leave that axis out of its values.
        var onlyStep = axes is [_, var second] && int.TryParse(second.TextOf("MinScaleValue"), out var step) ? step : 0;
        var cells = table
            .Children("Values")
            .Descendants()
            .Where(element => element.Name.LocalName != "Axis")
            .Select(y => (Y: y, Row: RowOf(y)))
            .ToList();
        if (cells.Exists(cell => cell.Row is null) && cells.Exists(cell => cell.Row is not null))
            throw Refusal.OfContent("Some of a table's Axis elements give their age as t, and some do not.");
        var figures =
            from cell in cells
            where !NumberCell.IsMissing(cell.Y.Value.Trim())
            select cell.Row is null
                ? FigureOf(cell.Y, Index(cell.Y), onlyStep, "")
                : FigureOf(cell.Y, Index(cell.Row), Index(cell.Y), $", column {Index(cell.Y)}");
        var named = new XtbmlTable(
            meta.TextOf("TableDescription"),
            [.. axes.Select(NameOf)],
            meta.TextOf("ScalingFactor"),
            [.. figures]
        );
        return named.WithAxesAsValuesShow();
    }

    // The repository has axes that are misspelt, and others whose names are swapped. A year cannot be mistaken for an age.
    private XtbmlTable WithAxesAsValuesShow()
    {
        static bool IsYear(int value) => YearCell.Read($"{value}") is not null;
        if (Axes is not [var first, var second] || Figures.Count == 0)
            return this;
        if (Axes.Contains("age") && Figures.TrueForAll(figure => IsYear(figure.Step) && !IsYear(figure.Age)))
            return this with { Axes = ["age", "year"] };
        if (Axes.Contains("age") && Figures.TrueForAll(figure => IsYear(figure.Age) && !IsYear(figure.Step)))
        {
            List<Figure> swapped = Figures.ConvertAll(figure => figure with { Key = figure.Step, Step = figure.Age });
            return this with { Axes = ["age", "year"], Figures = swapped };
        }
        bool isDuration = first == "age" && second.StartsWith("du", StringComparison.Ordinal);
        return isDuration ? this with { Axes = ["age", "duration"] } : this;
    }

    private static string NameOf(XElement axis) =>
        (
            axis.TextOf("AxisName") is { Length: > 0 } name ? name : axis.Attribute("id")?.Value.Trim() ?? ""
        ).ToLowerInvariant();

    /// <summary>The Axis that gives the age of a value in a table of two axes.</summary>
    private static XElement? RowOf(XElement y) =>
        y is { Name.LocalName: "Y", HasElements: false }
            ? y.Ancestors().LastOrDefault(axis => axis.Name.LocalName == "Axis" && axis.Attribute("t") is not null)
            : throw Refusal.OfContent(
                $"A table's values have an element {Text.Quoted(y.Name.LocalName)} that is neither an Axis nor a Y with one figure."
            );

    private static int Index(XElement element) =>
        int.TryParse(element.Attribute("t")?.Value, out var index) && index is >= 0 and <= 9999
            ? index
            : throw Refusal.OfContent(
                $"An element {element.Name.LocalName} has t={Text.Quoted(element.Attribute("t")?.Value ?? "")}, which is no age, duration or year."
            );

    private static Figure FigureOf(XElement y, int age, int step, string column) =>
        NumberCell.Read(y.Value.Trim(), DecimalMark.Point) is { } number
            ? new Figure(age, step, number.Value, number.Unit, $"age {age}{column}")
            : throw Refusal.OfContent($"{Text.Quoted(y.Value.Trim())} at age {age}{column} is not a number.");
}
