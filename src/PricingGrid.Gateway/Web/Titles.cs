namespace PricingGrid.Gateway;

/// <summary>What a plot calls a parameter or a measure, and whether it is shown as a percentage.</summary>
internal static class Titles
{
    public static (string Title, bool Percent) Of(Parameter parameter) =>
        parameter switch
        {
            Parameter.Force => ("Force of interest", true),
            Parameter.EffectiveRate
            or Parameter.RateShift
            or Parameter.Loading
            or Parameter.RefundShare
            or Parameter.Spread
            or Parameter.HurdleRate => (Words(parameter), true),
            _ => (Words(parameter), false),
        };

    public static (string Title, bool Percent) Of(Measure measure) =>
        measure switch
        {
            Measure.Price => ("Price of 1 a year", false),
            Measure.Income => ("Income a year", false),
            Measure.Duration or Measure.MacaulayDuration => ($"{Words(measure)}, years", false),
            Measure.AgeSensitivity => ("Change in price per year of age", false),
            Measure.MinForce => ("Lowest viable force of interest", true),
            Measure.MinShift => ("Lowest viable rate shift", true),
            Measure.MaxLoading => ("Highest viable loading", true),
            Measure.MaxAge => ("Oldest viable age", false),
            _ => (Words(measure), false),
        };

    private static string Words<T>(T value)
        where T : struct, Enum
    {
        string words = Text.ColumnName(value).Replace('_', ' ');
        return $"{char.ToUpperInvariant(words[0])}{words[1..]}";
    }
}
