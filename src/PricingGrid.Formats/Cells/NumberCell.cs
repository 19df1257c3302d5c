using System.Globalization;
using System.Text.RegularExpressions;

namespace PricingGrid.Formats;

internal enum DecimalMark
{
    Point = '.',
    Comma = ',',
}

/// <summary>A number as it is written, with the unit of its % or ‰ sign, if any.</summary>
internal readonly record struct WrittenNumber(decimal Value, Unit? Unit)
{
    /// <summary>0.02 for both 2% and 0.02.</summary>
    public double AsFraction => NumberCell.ToDouble(Value / (int)(Unit ?? Formats.Unit.Fraction));
}

/// <summary>Reads one cell as a number: 0.5, .5, 0,5, 5e-1, 1 234,5, 1,234.5, −3, (3), 4.5%.</summary>
internal static partial class NumberCell
{
    // Far above any rate or sum of money, and far enough below decimal's range for arithmetic not to overflow.
    private const decimal Largest = 1e18m;
    private const int LongestNumber = 64;
    private const NumberStyles Styles = NumberStyles.AllowDecimalPoint | NumberStyles.AllowExponent;

    // A double holds a whole number of this many digits exactly.
    private const int ExactDigits = 15;

    public static bool IsNumber(string cell) => Read(cell, DecimalMark.Point) is not null;

    /// <summary>Whether the cell is a placeholder that stands for no figure.</summary>
    public static bool IsMissing(string cell) => Missing().IsMatch(cell);

    /// <summary>Whether the value depends on the decimal mark, as that of 1,234 or 1.234 does.</summary>
    public static bool IsAmbiguous(string cell) => Read(cell, DecimalMark.Point) != Read(cell, DecimalMark.Comma);

    /// <summary>The decimal mark that the cell proves its file to use, if it proves one.</summary>
    public static DecimalMark? MarkShownBy(string cell)
    {
        var last = cell.AsSpan().LastIndexOfAny('.', ',');
        if (last < 0 || !IsNumber(cell) || IsAmbiguous(cell))
            return null;
        var partsThousands = cell.IndexOf(cell[last]) < last;
        return (cell[last] == '.') == partsThousands ? DecimalMark.Comma : DecimalMark.Point;
    }

    /// <summary>Null unless the cell is a number. <paramref name="mark"/> settles only the ambiguous spellings.</summary>
    public static WrittenNumber? Read(string cell, DecimalMark mark)
    {
        var text = cell.AsSpan().TrimStart('\'');
        var isNegative = text is ['-' or '−' or '–', ..] or ['(', .., ')'];
        text = text switch
        {
            ['(', .. var inner, ')'] => inner,
            ['-' or '−' or '–' or '+', .. var rest] => rest,
            _ => text,
        };
        Unit? unit = text switch
        {
            [.., '%'] => Unit.Percent,
            [.., '‰'] => Unit.PerMille,
            _ => null,
        };
        if (unit is not null)
            text = text[..^1].TrimEnd();
        if (text.Length is 0 or > LongestNumber)
            return null;

        var isGrouped =
            Grouped().IsMatch(text) && !(OneMark().IsMatch(text) && (unit is not null || text.Contains((char)mark)));
        return Magnitude(text, isGrouped) is { } value ? new WrittenNumber(isNegative ? -value : value, unit) : null;
    }

    /// <summary>A number that is never in the thousands, such as an age or a rate, so that a comma in it is a decimal mark.</summary>
    public static WrittenNumber? ReadSmall(string cell) =>
        Read(cell, cell.Contains(',') ? DecimalMark.Comma : DecimalMark.Point);

    /// <summary>The nearest double to a cell of digits and at most one decimal point, as most cells are. Null for any other.</summary>
    public static double? ReadPlain(string cell)
    {
        int point = -1;
        long digits = 0;
        for (int i = 0; i < cell.Length; i++)
        {
            if (char.IsAsciiDigit(cell[i]))
                digits = 10 * digits + (cell[i] - '0');
            else if (cell[i] == '.' && point < 0)
                point = i;
            else
                return null;
        }

        int digitCount = point < 0 ? cell.Length : cell.Length - 1;
        if (digitCount == 0)
            return null;
        if (digitCount > ExactDigits)
            return double.Parse(cell, CultureInfo.InvariantCulture) is var value && double.IsFinite(value)
                ? value
                : null;

        // The digits and the power of ten are both exact, so their quotient is rounded only once.
        double scale = 1;
        for (int decimals = point < 0 ? 0 : digitCount - point; decimals > 0; decimals--)
            scale *= 10;
        return digits / scale;
    }

    /// <summary>The cell as a whole number from 0 to <paramref name="most"/>, however it is written: 65, 65.0, 6.5E+01.</summary>
    public static int? ReadWhole(string cell, int most) =>
        Read(cell, DecimalMark.Point) is { Unit: null, Value: >= 0 and var value }
        && value <= most
        && decimal.IsInteger(value)
            ? (int)value
            : null;

    /// <summary>The nearest double, which a cast misses. Equal figures give equal bits however they were scaled.</summary>
    public static double ToDouble(decimal value) =>
        value == 0 ? 0 : double.Parse(value.ToString(CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);

    private static decimal? Magnitude(ReadOnlySpan<char> text, bool isGrouped)
    {
        var thousands = isGrouped ? text[text.IndexOfAnyExceptInRange('0', '9')] : (char?)null;
        Span<char> plain = stackalloc char[LongestNumber];
        var length = 0;
        foreach (var character in text)
        {
            if (character != thousands)
                plain[length++] = character == ',' ? '.' : character;
        }
        if (!decimal.TryParse(plain[..length], Styles, CultureInfo.InvariantCulture, out var value) || value > Largest)
            return null;
        // Programs write a double with 17 digits, 67.927000000000007 for 67.927. The shortest that give the same double are meant.
        return length <= 16 ? value : decimal.Parse($"{ToDouble(value):R}", Styles, CultureInfo.InvariantCulture);
    }

    [GeneratedRegex(@"^[1-9][0-9]{0,2}([.,'’\s])[0-9]{3}(\1[0-9]{3})*((?!\1)[.,][0-9]+)?$")]
    private static partial Regex Grouped();

    [GeneratedRegex("^[0-9]+[.,][0-9]+$")]
    private static partial Regex OneMark();

    [GeneratedRegex(@"^([-–—.…:]{0,3}|#?n/?a|n\.a\.?|nd|nan|null|none)$", RegexOptions.IgnoreCase)]
    private static partial Regex Missing();
}
