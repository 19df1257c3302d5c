namespace PricingGrid.Formats.Tests;

/// <summary>Writes small XTbML files. Values are parted by spaces, and "_" is an empty cell.</summary>
internal static class Xtbml
{
    public const string Annuitants = "Annuitant Mortality";

    public static string File(string contentType, string name, params string[] tables) =>
        $"<?xml version='1.0' encoding='utf-8'?><XTbML><ContentClassification><ContentType>{contentType}</ContentType>"
        + $"<TableName>{name}</TableName></ContentClassification>{string.Concat(tables)}</XTbML>";

    public static string ByAge(
        int firstAge,
        string values,
        string description = "",
        int step = 1,
        string secondAxis = ""
    ) => Table(description, Axis("Age", firstAge) + secondAxis, Values(firstAge, values, step));

    public static string ByAgeAnd(
        string axis,
        int firstAge,
        int firstColumn,
        string[] rows,
        string description = "",
        int step = 1
    ) =>
        Table(
            description,
            Axis("Age", firstAge) + Axis(axis, firstColumn),
            string.Concat(
                rows.Select((row, i) => $"<Axis t=' {firstAge + (i * step)} '>{Values(firstColumn, row, 1)}</Axis>")
            )
        );

    public static string Axis(string name, int least) =>
        $"<AxisDef id='{name}'><AxisName>{name}</AxisName><MinScaleValue>{least}</MinScaleValue></AxisDef>";

    private static string Table(string description, string axes, string values) =>
        $"<Table><MetaData><ScalingFactor>0</ScalingFactor><TableDescription>{description}</TableDescription>{axes}</MetaData><Values>{values}</Values></Table>";

    private static string Values(int first, string values, int step) =>
        $"<Axis>{string.Concat(values.Split(' ').Select((value, i) => $"<Y t='{first + (i * step)}'>{value.Trim('_')}</Y>"))}</Axis>";
}
