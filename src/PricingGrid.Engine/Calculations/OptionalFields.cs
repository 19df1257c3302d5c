namespace PricingGrid.Engine;

/// <summary>A message's optional number has a setter that takes no null.</summary>
internal static class OptionalFields
{
    /// <summary>Hands the number to the setter if it exists.</summary>
    public static void SetIfPresent(this double? number, Action<double> set)
    {
        if (number is { } value)
            set(value);
    }
}
