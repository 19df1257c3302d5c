using System.Xml.Linq;

namespace PricingGrid.Formats;

/// <summary>One Table element of an XTbML file: figures by age, and perhaps by duration or calendar year.</summary>
internal sealed record XtbmlTable(string Description, string[] Axes, string ScalingFactor, List<Figure> Figures)
{
    /// <summary>A UK ultimate table has a duration axis too, whose one value follows the select period.</summary>
    public bool IsSelect => Axes is ["age"]
        ? SelectTable.NamesOnlySelectAges(Description)
        : Axes is ["age", "duration"] && Figures.Exists(figure => figure.Step <= 1);

    public bool IsByAge => Axes is ["age"] or ["age", "duration"] && !IsSelect && Figures.DistinctBy(figure => figure.Step).Count() <= 1;

    public bool IsByYear => Axes is ["age", "year"];

    public static XtbmlTable Of(XElement table)
    {
        var meta = table.Child("MetaData");
        var axes = meta.Children("AxisDef").ToList();
        // A table with a single duration may leave that axis out of its values.
        var onlyStep = axes is [_, var second] && int.TryParse(second.TextOf("MinScaleValue"), out var step) ? step : 0;
        var figures = table.Child("Values").Children("Axis").SelectMany(axis =>
            from y in axis.Descendants()
            where y.Name.LocalName == "Y" && !NumberCell.IsMissing(y.Value.Trim())
            select axis.Attribute("t") is null ? FigureOf(y, Index(y), onlyStep, "") : FigureOf(y, Index(axis), Index(y), $", column {Index(y)}"));
        return new XtbmlTable(meta.TextOf("TableDescription"), [.. axes.Select(NameOf)], meta.TextOf("ScalingFactor"), [.. figures]);
    }

    private static string NameOf(XElement axis) =>
        (axis.TextOf("AxisName") is { Length: > 0 } name ? name : axis.Attribute("id")?.Value.Trim() ?? "").ToLowerInvariant();

    private static int Index(XElement element) => int.TryParse(element.Attribute("t")?.Value, out var index) && index is >= 0 and <= 9999
        ? index
        : throw Refusal.OfContent($"An element {element.Name.LocalName} has t={Refusal.Quote(element.Attribute("t")?.Value ?? "")}, which is no age, duration or year.");

    private static Figure FigureOf(XElement y, int age, int step, string column) => NumberCell.Read(y.Value.Trim(), DecimalMark.Point) is { } number
        ? new Figure(age, step, number.Value, number.Unit, $"age {age}{column}")
        : throw Refusal.OfContent($"{Refusal.Quote(y.Value.Trim())} at age {age}{column} is not a number.");
}
