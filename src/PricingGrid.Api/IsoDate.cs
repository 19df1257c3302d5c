namespace PricingGrid.Api;

/// <summary>Reads a date as messages write it: 2026-12-31. A census has millions, and .NET's parser takes ten times as long.</summary>
internal static class IsoDate
{
    /// <summary>Null unless the text is in exactly that form, and is a day that exists.</summary>
    public static DateOnly? Read(string text)
    {
        if (text is not [_, _, _, _, '-', _, _, '-', _, _])
            return null;

        int year = Digits(text.AsSpan(0, 4));
        int month = Digits(text.AsSpan(5, 2));
        int day = Digits(text.AsSpan(8, 2));
        bool exists = year >= 1 && month is >= 1 and <= 12 && day >= 1 && day <= DateTime.DaysInMonth(year, month);
        return exists ? new DateOnly(year, month, day) : null;
    }

    /// <summary>−1 if any character is not a digit.</summary>
    private static int Digits(ReadOnlySpan<char> text)
    {
        int number = 0;
        foreach (char letter in text)
        {
            if (!char.IsAsciiDigit(letter))
                return -1;
            number = 10 * number + (letter - '0');
        }

        return number;
    }
}
