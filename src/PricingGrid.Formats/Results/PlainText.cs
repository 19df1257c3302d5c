using System.Buffers;
using System.Text;
using System.Text.RegularExpressions;

namespace PricingGrid.Formats;

/// <summary>Makes text from a file fit for a place that would act on some of its characters.</summary>
internal static partial class PlainText
{
    // The controls of ASCII and Latin-1, the line and paragraph separators, and the marks that reorder a line.
    private static readonly SearchValues<char> ObeyedByTerminal = SearchValues.Create([
        .. Between('\0', '\u001F'),
        .. Between('\u007F', '\u009F'),
        .. Between('\u2028', '\u202E'),
        .. Between('\u2066', '\u2069'),
    ]);

    public static bool IsObeyedByTerminal(char letter) => ObeyedByTerminal.Contains(letter);

    /// <summary>The text on one line, with a space for each character that a terminal would obey.</summary>
    public static string ForTerminal(string text) =>
        text.AsSpan().ContainsAny(ObeyedByTerminal)
            ? string.Concat(text.Select(letter => IsObeyedByTerminal(letter) ? ' ' : letter))
            : text;

    /// <summary>The text as a workbook's cell can hold it. The characters that XML forbids are left out.</summary>
    public static string ForWorkbook(string text)
    {
        // A spreadsheet reads _x0041_ as A, unless its first underscore is itself written in that way.
        if (text.Contains("_x", StringComparison.Ordinal))
            text = StartOfEscape().Replace(text, "_x005F_");
        if (!text.AsSpan().ContainsAnyExceptInRange(' ', '\uD7FF'))
            return text;

        // Half of a surrogate pair is enumerated as U+FFFD.
        var allowed = new StringBuilder(text.Length);
        foreach (Rune rune in text.EnumerateRunes())
        {
            bool isForbidden = rune.Value is (< ' ' and not ('\t' or '\n' or '\r')) or 0xFFFE or 0xFFFF;
            if (!isForbidden)
                allowed.Append(rune.ToString());
        }

        return allowed.ToString();
    }

    private static IEnumerable<char> Between(char first, char last) =>
        Enumerable.Range(first, last - first + 1).Select(code => (char)code);

    [GeneratedRegex("_(?=x[0-9A-Fa-f]{4}_)")]
    private static partial Regex StartOfEscape();
}
