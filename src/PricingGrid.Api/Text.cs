using System.Reflection;
using Google.Protobuf.Reflection;

namespace PricingGrid.Api;

/// <summary>How names and users' text appear in messages.</summary>
internal static class Text
{
    private const int Longest = 80;

    /// <summary>Text from a request, fit to show: in quotes, short, and with no control characters.</summary>
    public static string Quoted(string text) =>
        $"\"{string.Concat(text.EnumerateRunes().Take(Longest).Select(rune => System.Text.Rune.IsControl(rune) ? "\uFFFD" : rune.ToString()))}{(text.Length > Longest ? "…" : "")}\"";

    /// <summary>An enum value as JSON spells it: <c>MEASURE_MIN_FORCE</c>.</summary>
    public static string JsonName<T>(T value)
        where T : struct, Enum =>
        typeof(T).GetField(value.ToString())?.GetCustomAttribute<OriginalNameAttribute>()?.Name ?? value.ToString();

    /// <summary>A parameter or a measure as a column of results: <c>min_force</c>.</summary>
    public static string ColumnName<T>(T value)
        where T : struct, Enum => JsonName(value).Split('_', 2)[^1].ToLowerInvariant();
}
