using System.Runtime.CompilerServices;

namespace PricingGrid.Core;

/// <summary>Polynomials of eight coefficients, from the constant up, at another point in each lane.</summary>
internal static class LanePolynomial
{
    /// <summary>By Horner's rule.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes At(in Lanes coefficients, Lanes x)
    {
        ref double first = ref Unsafe.As<Lanes, double>(ref Unsafe.AsRef(in coefficients));
        Lanes sum = Vector512.Create(Unsafe.Add(ref first, 7));
        sum = Step(sum, x, Unsafe.Add(ref first, 6));
        sum = Step(sum, x, Unsafe.Add(ref first, 5));
        sum = Step(sum, x, Unsafe.Add(ref first, 4));
        sum = Step(sum, x, Unsafe.Add(ref first, 3));
        sum = Step(sum, x, Unsafe.Add(ref first, 2));
        sum = Step(sum, x, Unsafe.Add(ref first, 1));
        return Step(sum, x, first);
    }

    /// <summary>One step of Horner's rule: sum × x + coefficient.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes Step(Lanes sum, Lanes x, double coefficient) =>
        Vector512.FusedMultiplyAdd(sum, x, Vector512.Create(coefficient));
}
