using System.Buffers.Text;

namespace PricingGrid.Formats;

/// <summary>
/// Writes a number with the fewest digits that read back as the same number. The text is that of .NET's own formatter,
/// which takes several times as long, and which is left the numbers that need an exponent.
/// </summary>
internal static class RoundTripDigits
{
    public const int MaxLength = 32;

    private const int FractionBits = 52;
    private const int ExponentBias = 1023;

    // 5^20 is enough for the smallest number that is written with no exponent.
    private static readonly ulong[] PowersOfFive =
    [
        .. Enumerable.Range(0, 21).Select(power => (ulong)Math.Round(Math.Pow(5, power))),
    ];

    /// <summary>Writes UTF-8 into at least <see cref="MaxLength"/> bytes, and returns its length.</summary>
    public static int Write(double number, Span<byte> text)
    {
        double size = Math.Abs(number);
        if (size is not (>= 1e-4 and < 1e15) || !TryFindDigits(size, out ulong digits, out int decimals))
        {
            Utf8Formatter.TryFormat(number, text, out int length);
            return length;
        }

        if (number > 0)
            return WriteDecimal(digits, decimals, text);
        text[0] = (byte)'-';
        return 1 + WriteDecimal(digits, decimals, text[1..]);
    }

    /// <summary>
    /// Finds the shortest digits ÷ 10^decimals that is nearer to the number than to any other double. False if two are as good.
    /// The number is m × 2^−e, so it stands for the interval (2m ± 1) × 2^−(e + 1). The decimals are chosen to make that interval
    /// from 1 to 10 wide. It then holds the whole number nearest its middle, and at most one multiple of ten, which is shorter.
    /// </summary>
    private static bool TryFindDigits(double number, out ulong digits, out int decimals)
    {
        digits = (ulong)(long)number;
        decimals = 0;
        if (double.IsInteger(number))
            return true;

        // The interval of a power of two is narrower below than above.
        ulong bits = BitConverter.DoubleToUInt64Bits(number);
        ulong fraction = bits & ((1UL << FractionBits) - 1);
        if (fraction == 0)
            return false;

        ulong m = fraction | (1UL << FractionBits);
        int e = ExponentBias + FractionBits - (int)(bits >> FractionBits);

        // 1233 ÷ 4096 is log10(2), closely enough for every e that comes here.
        decimals = ((e * 1233) >> 12) + 1;

        // Multiplying by 10^decimals ÷ 2^(e + 1) is multiplying by 5^decimals and shifting. The products are exact in 128 bits.
        ulong halfWidth = PowersOfFive[decimals];
        int shift = e + 1 - decimals;
        ulong high = Math.BigMul(2 * m, halfWidth, out ulong low);
        ulong whole = (high << (64 - shift)) | (low >> shift);
        ulong one = 1UL << shift;
        ulong rest = low & (one - 1);

        ulong lastDigit = whole % 10;
        ulong aboveMultipleOfTen = lastDigit * one + rest;
        if (aboveMultipleOfTen < halfWidth)
            digits = whole - lastDigit;
        else if (10 * one - aboveMultipleOfTen < halfWidth)
            digits = whole - lastDigit + 10;
        else if (2 * rest != one)
            digits = whole + ((2 * rest) >> shift);
        else
            return false;
        return true;
    }

    private static int WriteDecimal(ulong digits, int decimals, Span<byte> text)
    {
        if (decimals == 0)
        {
            Utf8Formatter.TryFormat(digits, text, out int wholeLength);
            return wholeLength;
        }

        // The digits go one place to the right, which leaves room for the point.
        Utf8Formatter.TryFormat(digits, text[1..], out int count);
        int wholeDigits = count - decimals;
        int length;
        if (wholeDigits > 0)
        {
            for (int i = 0; i < wholeDigits; i++)
                text[i] = text[i + 1];
            text[wholeDigits] = (byte)'.';
            length = count + 1;
        }
        else
        {
            int start = "0.".Length - wholeDigits;
            text.Slice(1, count).CopyTo(text[start..]);
            "0.000"u8[..start].CopyTo(text);
            length = start + count;
        }

        // The number is not whole, so this stops before the point.
        while (text[length - 1] == '0')
            length--;
        return length;
    }
}
