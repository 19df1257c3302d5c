using System.Text.RegularExpressions;
using System.Xml;

namespace PricingGrid.Formats;

/// <summary>Spells a workbook's numbers as their styles mean them: dates as 2021-07-09, percentages with their sign, and the rest in full.</summary>
internal sealed partial class NumberFormats
{
    private const int DaysTo1904 = 1_462,
        DaysTo10000 = 2_958_465,
        LongestCode = 255;

    private readonly Dictionary<int, Func<double, string>> byId = [];
    private readonly List<int> styles = [];

    /// <summary>Whether day 0 is 1 January 1904, as in workbooks from old Macs.</summary>
    public bool CountsFrom1904 { get; set; }

    public void Read(XmlReader styleSheet)
    {
        foreach (var list in styleSheet.Children().Where(name => name is "numFmts" or "cellXfs"))
        {
            foreach (var _ in styleSheet.Children())
            {
                var id = int.Parse(styleSheet["numFmtId"] ?? "0");
                if (list == "cellXfs")
                    styles.Add(id);
                else
                    byId[id] = SpellingOf(styleSheet["formatCode"] ?? "");
            }
        }
    }

    // The formats that the standard numbers need no code in the file.
    public string Spell(double number, int style) =>
        styles.ElementAtOrDefault(style) switch
        {
            // With the styles lost, a percentage or a date would pass for a plain number.
            _ when style > 0 && styles.Count == 0 => throw new InvalidDataException(),
            var id when byId.TryGetValue(id, out var spell) => spell(number),
            9 or 10 => Percent(number),
            (>= 14 and <= 22) or (>= 27 and <= 36) or (>= 45 and <= 47) or (>= 50 and <= 58) => Date(number),
            _ => Plain(number),
        };

    private static string Plain(double number) => $"{number}";

    private static string Percent(double number) =>
        NumberCell.Read(Plain(number), DecimalMark.Point) is { } written
            ? $"{written.Value * 100:0.############################}%"
            : Plain(number);

    private string Date(double number) =>
        number + (CountsFrom1904 ? DaysTo1904 : 0) is >= 0 and < DaysTo10000 and var days
            ? $"{DateTime.FromOADate(days):yyyy-MM-dd}"
            : Plain(number);

    private Func<double, string> SpellingOf(string code)
    {
        // An id such as 00123 is often a number in the format 00000.
        if (code is ['0', '0', ..] && code.Length <= LongestCode && code.All(digit => digit == '0'))
            return number => double.IsInteger(number) ? number.ToString(code) : Plain(number);
        var symbols = Literal().Replace(code, "");
        return symbols.Contains('%') ? Percent
            : symbols.Any("ymdhsYMDHS".Contains) ? Date
            : Plain;
    }

    // Quoted text, a colour or a currency in brackets, an escaped character, or one that pads.
    [GeneratedRegex(@"""[^""]*""|\[[^\[\]]*\]|[\\_*].")]
    private static partial Regex Literal();
}
