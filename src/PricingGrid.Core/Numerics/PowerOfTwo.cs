using System.Runtime.CompilerServices;
using static PricingGrid.Core.LanePolynomial;

namespace PricingGrid.Core;

/// <summary>
/// 2 to the power of eight values, to 2 ulp. It takes a third fewer multiplications than <see cref="Exponent.Exp"/>,
/// so it is the better one where the caller can work in base 2 at no cost.
/// </summary>
internal static class PowerOfTwo
{
    /// <summary>exp(x) is 2 to the power of x × this.</summary>
    public const double Log2OfE = 1.4426950408889634;

    /// <summary>Adding this to a number rounds it to a whole one, and leaves that in the low bits.</summary>
    public const double Rounder = 1.5 * (1L << 52);

    private const double Largest = 1010;

    /// <summary>Puts 2^x in the place of each x.</summary>
    [MethodImpl(Exponent.Kernel)]
    public static void OfEach(Span<Lanes> values)
    {
        foreach (ref Lanes each in values)
            each = Of(each);
    }

    /// <summary>2^x, but 0 below −1010 (and for NaN), and no more than 2^1010.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes Of(Lanes x)
    {
        Lanes isAboveZero = Vector512.GreaterThan(x, Vector512.Create(-Largest));
        x = Vector512.MinNative(x, Vector512.Create(Largest));

        // x = k + r, with k whole.
        Lanes rounder = Vector512.Create(Rounder);
        Lanes shifted = x + rounder;
        Lanes r = x - (shifted - rounder);

        // (2^r − 1) ÷ r, as the polynomial through it at eleven Chebyshev points from −½ to ½.
        // Its even and odd powers are summed side by side.
        Lanes square = r * r;
        Lanes even = Step(Vector512.Create(4.454960598443769e-10), square, 1.0178062445844005e-07);
        Lanes odd = Step(Vector512.Create(7.072585949269223e-09), square, 1.321544258792169e-06);
        even = Step(even, square, 1.5252733829836123e-05);
        odd = Step(odd, square, 0.0001540353044173605);
        even = Step(even, square, 0.0013333558146416936);
        odd = Step(odd, square, 0.009618129107606888);
        even = Step(even, square, 0.0555041086648216);
        odd = Step(odd, square, 0.24022650695910097);
        even = Step(even, square, 0.6931471805599453);
        Lanes powerOfFraction = Step(Vector512.FusedMultiplyAdd(odd, r, even), r, 1);

        // Adding k to a double's exponent multiplies it by 2^k.
        return isAboveZero & (powerOfFraction.AsInt64() + (shifted.AsInt64() << 52)).AsDouble();
    }
}
