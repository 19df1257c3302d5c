using System.Globalization;
using System.Text.RegularExpressions;
using System.Xml.Linq;

namespace PricingGrid.Formats.Tests;

/// <summary>Plain and lenient readings that share no code with the product's, to check those against.</summary>
internal static partial class SecondReading
{
    public static string Trimmed(string cell) => Edges().Replace(cell, "");

    public static bool IsPlaceholder(string cell) =>
        cell.Trim('-', '–', '—', '.', '…', ':').ToUpperInvariant()
            is ""
                or "NA"
                or "N/A"
                or "N.A"
                or "ND"
                or "NULL"
                or "NONE";

    /// <summary>What a cell could mean, with either decimal mark.</summary>
    public static IEnumerable<double> Numbers(string cell)
    {
        var scale =
            cell.Contains('%') ? 100
            : cell.Contains('‰') ? 1000
            : 1;
        var text = Ornaments().Replace(cell, "").Replace('(', '-');
        foreach (var plain in new[] { text.Replace(",", ""), text.Replace(".", "").Replace(',', '.') })
        {
            if (double.TryParse(plain, NumberStyles.Float, null, out var value))
                yield return value / scale;
        }
    }

    /// <summary>Equal but for rounding: a cell is read to 28 decimal places.</summary>
    public static bool AreClose(double one, double other) => Math.Abs(one - other) <= (1e-15 * Math.Abs(one)) + 1e-28;

    /// <summary>The rows of delimited text, as a spreadsheet parts them. Null if an unclosed quotation mark takes in further lines.</summary>
    public static List<List<string>>? Rows(string text, char separator)
    {
        List<List<string>> rows =
        [
            [],
        ];
        foreach (
            Match cell in Regex.Matches(
                text,
                $"""\G(?:[ \uFEFF]*"(?<quoted>(?>(?:[^"]|"")*))(?<closed>")?)?(?<bare>[^{separator}\r\n]*)(?<end>[{separator}]|\r\n?|\n|\z)"""
            )
        )
        {
            var quoted = cell.Groups["quoted"].Value;
            if (!cell.Groups["closed"].Success && quoted.TrimEnd().AsSpan().ContainsAny('\r', '\n'))
                return null;
            rows[^1].Add(quoted.Replace("\"\"", "\"") + cell.Groups["bare"].Value);
            if (cell.Groups["end"].Value != $"{separator}")
                rows.Add([]);
        }
        return rows;
    }

    /// <summary>What each cell of a sheet holds. Null for missing shared text.</summary>
    public static IEnumerable<string?> Cells(XElement sheet)
    {
        var main = sheet.Name.Namespace;
        return sheet
            .Elements(main + "sheetData")
            .Descendants(main + "c")
            .Select(cell =>
            {
                var (type, value) = (
                    cell.Attribute("t")?.Value,
                    string.Concat(cell.Elements().Where(child => child.Name != main + "f").Select(child => child.Value))
                );
                return value.Length == 0 ? (cell.Element(main + "f") is null || type == "str" ? "" : "a formula")
                    : type == "s" ? (int.TryParse(value, out var index) ? Xlsx.Shared.ElementAtOrDefault(index) : null)
                    : Trimmed(value);
            })
            .Where(value => value != "");
    }

    [GeneratedRegex(@"^[\s\0\u001A\u200B\uFEFF]+|(?<![\s\0\u001A\u200B\uFEFF])[\s\0\u001A\u200B\uFEFF]+\z")]
    private static partial Regex Edges();

    [GeneratedRegex(@"[\s\0'%‰)\p{Sc}]")]
    private static partial Regex Ornaments();
}
