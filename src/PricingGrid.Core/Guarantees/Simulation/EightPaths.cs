using System.Runtime.CompilerServices;

namespace PricingGrid.Core;

/// <summary>All eight paths at once, for a processor with AVX-512.</summary>
internal readonly struct EightPaths(Lanes values) : IPathVector<EightPaths>
{
    private readonly Lanes values = values;

    public static int Parts => 1;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static EightPaths All(double value) => new(Vector512.Create(value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static EightPaths Of(in Lanes paths, int part) => new(paths);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static EightPaths operator +(EightPaths left, EightPaths right) => new(left.values + right.values);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static EightPaths operator -(EightPaths left, EightPaths right) => new(left.values - right.values);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static EightPaths operator *(EightPaths left, EightPaths right) => new(left.values * right.values);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static EightPaths operator /(EightPaths left, EightPaths right) => new(left.values / right.values);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static EightPaths operator &(EightPaths left, EightPaths right) => new(left.values & right.values);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static EightPaths operator *(EightPaths left, double right) => new(left.values * right);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static EightPaths Min(EightPaths left, EightPaths right) =>
        new(Vector512.MinNative(left.values, right.values));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static EightPaths Max(EightPaths left, EightPaths right) =>
        new(Vector512.MaxNative(left.values, right.values));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static EightPaths LessThan(EightPaths left, EightPaths right) =>
        new(Vector512.LessThan(left.values, right.values));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static EightPaths GreaterThan(EightPaths left, EightPaths right) =>
        new(Vector512.GreaterThan(left.values, right.values));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static EightPaths AndNot(EightPaths left, EightPaths right) =>
        new(Vector512.AndNot(left.values, right.values));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static EightPaths Abs(EightPaths value) => new(Vector512.Abs(value.values));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool HoldsOnAny(EightPaths condition) => condition.values.ExtractMostSignificantBits() != 0;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static EightPaths Select(EightPaths condition, EightPaths ifSo, EightPaths ifNot) =>
        new(Vector512.ConditionalSelect(condition.values, ifSo.values, ifNot.values));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void CopyTo(ref Lanes paths, int part) => paths = values;
}
