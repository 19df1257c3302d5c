using System.Text.RegularExpressions;

namespace PricingGrid.Formats;

internal enum DateOrder
{
    DayFirst,
    MonthFirst,
}

/// <summary>Reads one cell as a day: 2021-07-09, 20210709, 07/09/2021, 9.7.2021, 9-Jul-21, 09JUL2021, July 9, 2021, 9 de julio de 2021. A time after it is dropped.</summary>
internal static partial class DateCell
{
    private const int LongestDate = 100;

    // Each month in English, French, German and Spanish, without accents.
    private static readonly string[][] Months =
    [
        ["january", "janvier", "januar", "enero"],
        ["february", "fevrier", "februar", "febrero"],
        ["march", "mars", "marz", "mrz", "marzo"],
        ["april", "avril", "abril"],
        ["may", "mai", "mayo"],
        ["june", "juin", "juni", "junio"],
        ["july", "juillet", "juli", "julio"],
        ["august", "aout", "agosto"],
        ["september", "septembre", "septiembre"],
        ["october", "octobre", "oktober", "octubre"],
        ["november", "novembre", "noviembre"],
        ["december", "decembre", "dezember", "diciembre"],
    ];

    /// <summary>Null unless the cell is a day that exists.</summary>
    /// <param name="cell">The trimmed text.</param>
    /// <param name="order">Settles 01/02/2024. With points, as in 01.02.2024, the day is always first.</param>
    /// <param name="latestYear">A year of two digits is in the hundred years up to this one.</param>
    public static DateOnly? Read(string cell, DateOrder order, int latestYear)
    {
        if (cell.Length > LongestDate)
            return null;
        if (!System.Text.Ascii.IsValid(cell))
            cell = PlainWords.Lower(cell);
        if (Spelling().Match(cell) is not { Success: true } match)
            return null;
        string first = match.Groups["a"].Value;
        string second = match.Groups["b"].Value;
        string third = match.Groups["c"].Value;
        bool isYearFirst = first.Length == 4 && char.IsDigit(first[0]);
        bool hasPoints = cell.StartsWith(first, StringComparison.Ordinal) && cell[first.Length] == '.';
        bool isDayFirst =
            !char.IsLetter(first[0]) && (char.IsLetter(second[0]) || hasPoints || order == DateOrder.DayFirst);
        (string year, string month, string day) =
            isYearFirst ? (first, second, third)
            : isDayFirst ? (third, second, first)
            : (third, first, second);
        if (!int.TryParse(day, out var dayNumber) || year.Length is not (2 or 4))
            return null;
        var yearNumber = year.Length == 4 ? int.Parse(year) : latestYear - ((latestYear - int.Parse(year)) % 100);
        return Day(yearNumber, MonthNumber(month), dayNumber);
    }

    /// <summary>A spreadsheet's count of days, which a date becomes when it loses its format. Null outside 1927 to 2173.</summary>
    public static DateOnly? ReadSerial(string cell) =>
        cell.Length == 5 && int.TryParse(cell, out var days) && days >= 10_000
            ? GridSheet.UsualDayZero.AddDays(days)
            : null;

    /// <summary>Whether the cell is what a database holds where it has no date: 00/00/0000, 9999-12-31, or a spreadsheet's day 0 or 1.</summary>
    public static bool IsPlaceholder(string cell)
    {
        bool startsAsUsualYear = cell is ['1', '9', not '0', ..] or ['2', ..];
        return !startsAsUsualYear && Placeholder().IsMatch(cell);
    }

    /// <summary>The order that the cell proves its file to use, as 31/01/2024 does, if it proves one.</summary>
    public static DateOrder? OrderShownBy(string cell) =>
        Readings(cell) switch
        {
            (not null, null) => DateOrder.DayFirst,
            (null, not null) => DateOrder.MonthFirst,
            _ => null,
        };

    /// <summary>Whether the cell is a different day in each order.</summary>
    public static bool IsAmbiguous(string cell) =>
        Readings(cell) is ({ } dayFirst, { } monthFirst) && dayFirst != monthFirst;

    private static (DateOnly?, DateOnly?) Readings(string cell) =>
        (Read(cell, DateOrder.DayFirst, 2099), Read(cell, DateOrder.MonthFirst, 2099));

    /// <summary>0 unless the word starts the name of just one month: "jui" is both juin and juillet.</summary>
    private static int MonthNumber(string month)
    {
        if (int.TryParse(month, out int number))
            return number;

        bool IsIt(string[] names) => names.Any(name => name.StartsWith(month, StringComparison.OrdinalIgnoreCase));
        int first = Array.FindIndex(Months, IsIt);
        return first == Array.FindLastIndex(Months, IsIt) ? first + 1 : 0;
    }

    private static DateOnly? Day(int year, int month, int day) =>
        year >= 1800 && month is >= 1 and <= 12 && day >= 1 && day <= DateTime.DaysInMonth(year, month)
            ? new DateOnly(year, month, day)
            : null;

    [GeneratedRegex(
        """
            ^( (?<a>[0-9]{4}) (?<b>[0-9]{2}) (?<c>[0-9]{2})
             | (?<a>[0-9]{1,2}) (?<b>[a-z]{3}) (?<c>[0-9]{4}|[0-9]{2})
             | (?<a>[0-9]{1,2}) \s de \s (?<b>[a-z]{4,10}) \s del? \s (?<c>[0-9]{4})
             | ((mon|tue|wed|thu|fri|sat|sun)[a-z]*,?\s+)?
               (?<a>[0-9]{1,4}|[a-z]{3,9}) (st|nd|rd|th|er)? [-/.,\s]{1,2} (?<b>[0-9]{1,2}|[a-z]{3,10}) (st|nd|rd|th)? [-/.,\s]{1,2} (?<c>[0-9]{1,4}) )
            ( [T,\s]{1,2} [0-9]{1,2}:[0-9]{2} [-+:.0-9\sa-z]{0,24} )?$
            """,
        RegexOptions.IgnoreCase | RegexOptions.IgnorePatternWhitespace | RegexOptions.ExplicitCapture
    )]
    private static partial Regex Spelling();

    [GeneratedRegex(
        """
            ^( [-0/.\s]+ | 9999-?12-?31 | 99999999 | (12/31|31[/.]12)[/.]9999 | 0001-01-01 | 1899-12-3[01] | 1900-01-0[01] | 0?[01][/.]0?[01][/.]1900 )
            ( [T\s] 00:00 [0:.]* )?$
            """,
        RegexOptions.IgnorePatternWhitespace | RegexOptions.ExplicitCapture
    )]
    private static partial Regex Placeholder();
}
