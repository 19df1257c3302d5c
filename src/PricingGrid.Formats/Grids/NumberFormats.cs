using System.Text.RegularExpressions;

namespace PricingGrid.Formats;

/// <summary>Spells the numbers of an xlsx or xls workbook as their styles mean them: dates as 2021-07-09, percentages with their sign, and the rest in full.</summary>
internal sealed partial class NumberFormats
{
    private const int DaysTo10000 = 2_958_465;
    private const int LongestCode = 255;

    private readonly Dictionary<int, Func<double, string>> spellingById = [];
    private readonly List<int> formatIdByStyle = [];

    public DateOnly DayZero { get; set; } = GridSheet.UsualDayZero;

    public void AddFormat(int id, string code) => spellingById[id] = SpellingOf(code);

    /// <summary>Styles are numbered from 0, in the order in which they are added.</summary>
    public void AddStyle(int formatId) => formatIdByStyle.Add(formatId);

    // The formats that the standard numbers need no code in the file.
    public string Spell(double number, int style) =>
        formatIdByStyle.ElementAtOrDefault(style) switch
        {
            // With the styles lost, a percentage or a date would pass for a plain number.
            _ when style > 0 && formatIdByStyle.Count == 0 => throw new InvalidDataException(),
            var id when spellingById.TryGetValue(id, out var spell) => spell(number),
            9 or 10 => CellText.Percent(number),
            (>= 14 and <= 22) or (>= 27 and <= 36) or (>= 45 and <= 47) or (>= 50 and <= 58) => Date(number),
            _ => CellText.Plain(number),
        };

    private string Date(double number)
    {
        double days = number + (DayZero.DayNumber - GridSheet.UsualDayZero.DayNumber);
        return days is >= 0 and < DaysTo10000 ? $"{DateTime.FromOADate(days):yyyy-MM-dd}" : CellText.Plain(number);
    }

    private Func<double, string> SpellingOf(string code)
    {
        // An id such as 00123 is often a number in the format 00000.
        if (code is ['0', '0', ..] && code.Length <= LongestCode && code.All(digit => digit == '0'))
            return number => double.IsInteger(number) ? number.ToString(code) : CellText.Plain(number);
        string symbols = Literal().Replace(code, "");
        if (symbols.Contains('%'))
            return CellText.Percent;
        return symbols.Any("ymdhsYMDHS".Contains) ? Date : CellText.Plain;
    }

    // Quoted text, a colour or a currency in brackets, an escaped character, one that pads, or the German name of General.
    [GeneratedRegex(@"""[^""]*""|\[[^\[\]]*\]|[\\_*].|Standard")]
    private static partial Regex Literal();
}
