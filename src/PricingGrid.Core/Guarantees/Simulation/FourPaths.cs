using System.Runtime.CompilerServices;

namespace PricingGrid.Core;

/// <summary>The lower or the upper half of eight paths, for a processor without AVX-512.</summary>
internal readonly struct FourPaths(Vector256<double> values) : IPathVector<FourPaths>
{
    private readonly Vector256<double> values = values;

    public static int Parts => 2;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static FourPaths All(double value) => new(Vector256.Create(value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static FourPaths Of(in Lanes paths, int part) => new(HalfOf(ref Unsafe.AsRef(in paths), part));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static FourPaths operator +(FourPaths left, FourPaths right) => new(left.values + right.values);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static FourPaths operator -(FourPaths left, FourPaths right) => new(left.values - right.values);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static FourPaths operator *(FourPaths left, FourPaths right) => new(left.values * right.values);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static FourPaths operator /(FourPaths left, FourPaths right) => new(left.values / right.values);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static FourPaths operator &(FourPaths left, FourPaths right) => new(left.values & right.values);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static FourPaths operator *(FourPaths left, double right) => new(left.values * right);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static FourPaths Min(FourPaths left, FourPaths right) => new(Vector256.MinNative(left.values, right.values));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static FourPaths Max(FourPaths left, FourPaths right) => new(Vector256.MaxNative(left.values, right.values));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static FourPaths LessThan(FourPaths left, FourPaths right) =>
        new(Vector256.LessThan(left.values, right.values));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static FourPaths GreaterThan(FourPaths left, FourPaths right) =>
        new(Vector256.GreaterThan(left.values, right.values));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static FourPaths AndNot(FourPaths left, FourPaths right) => new(Vector256.AndNot(left.values, right.values));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static FourPaths Abs(FourPaths value) => new(Vector256.Abs(value.values));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool HoldsOnAny(FourPaths condition) => condition.values.ExtractMostSignificantBits() != 0;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static FourPaths Select(FourPaths condition, FourPaths ifSo, FourPaths ifNot) =>
        new(Vector256.ConditionalSelect(condition.values, ifSo.values, ifNot.values));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void CopyTo(ref Lanes paths, int part) => HalfOf(ref paths, part) = values;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ref Vector256<double> HalfOf(ref Lanes paths, int part) =>
        ref Unsafe.Add(ref Unsafe.As<Lanes, Vector256<double>>(ref paths), part);
}
