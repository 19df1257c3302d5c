using System.Globalization;

namespace PricingGrid.Cli;

/// <summary>Reads numbers as people type them. Each method gives null for text that is not such a number.</summary>
internal static class TypedNumber
{
    /// <summary>No thousands separators: 0,04 must not be read as 4.</summary>
    public static double? Plain(string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double number) ? number : null;

    /// <summary>0.012, 1.2% or 120bp, which all give the same double.</summary>
    public static double? Fraction(string text)
    {
        text = text.Trim();
        if (text.EndsWith('%'))
            return Scaled(text[..^1], "e-2");
        if (text.EndsWith("bp", StringComparison.OrdinalIgnoreCase))
            return Scaled(text[..^2], "e-4");
        if (text.EndsWith("bps", StringComparison.OrdinalIgnoreCase))
            return Scaled(text[..^3], "e-4");
        return Plain(text);
    }

    /// <summary>100000, 100,000 or $100,000.50.</summary>
    public static double? Money(string text) => Plain(Ungrouped(text.Trim().TrimStart('$', '£', '€')));

    /// <summary>A whole number, however it is written: 10000, 10,000 or 10000.0.</summary>
    public static int? Whole(string text) =>
        Plain(Ungrouped(text)) is { } number && double.IsInteger(number) && Math.Abs(number) < 1e9 ? (int)number : null;

    /// <summary>The text without its commas, if they all stand between groups of three digits. Otherwise it is unchanged.</summary>
    public static string Ungrouped(string text)
    {
        string[] parts = text.Split('.', 2);
        string[] groups = parts[0].Split(',');
        bool isGrouped =
            groups[0] is [>= '1' and <= '9', ..] and { Length: <= 3 }
            && groups.Skip(1).All(group => group.Length == 3)
            && groups.All(group => group.All(char.IsAsciiDigit));
        return isGrouped ? string.Join('.', [string.Concat(groups), .. parts.Skip(1)]) : text;
    }

    /// <summary>Fractions with commas between them.</summary>
    public static double[]? Fractions(string text)
    {
        double?[] values = [.. text.Split(',').Select(Fraction)];
        return values.Contains(null) ? null : [.. values.OfType<double>()];
    }

    // Dividing by 100 would round a second time.
    private static double? Scaled(string digits, string exponent) => Plain(digits.TrimEnd() + exponent);
}
