using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace PricingGrid.Core;

/// <summary>A figure on each of 16 paths. Two vectors side by side keep the processor from waiting for either.</summary>
internal readonly struct PathLanes(Lanes low, Lanes high)
{
    public const int Count = 2 * Column.Width;

    public readonly Lanes Low = low;
    public readonly Lanes High = high;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static PathLanes All(double value) => new(Vector512.Create(value), Vector512.Create(value));

    /// <summary>Sets a column's length, and gives its space.</summary>
    public static Span<PathLanes> In(Column column, int length) =>
        MemoryMarshal.Cast<Lanes, PathLanes>(column.Resize(2 * length));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static PathLanes operator +(PathLanes left, PathLanes right) =>
        new(left.Low + right.Low, left.High + right.High);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static PathLanes operator -(PathLanes left, PathLanes right) =>
        new(left.Low - right.Low, left.High - right.High);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static PathLanes operator *(PathLanes left, PathLanes right) =>
        new(left.Low * right.Low, left.High * right.High);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static PathLanes operator /(PathLanes left, PathLanes right) =>
        new(left.Low / right.Low, left.High / right.High);

    /// <summary>This + left × right.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public PathLanes PlusProduct(PathLanes left, PathLanes right) =>
        new(
            Vector512.FusedMultiplyAdd(left.Low, right.Low, Low),
            Vector512.FusedMultiplyAdd(left.High, right.High, High)
        );

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public PathLanes Exp() => new(Exponent.Exp(Low), Exponent.Exp(High));

    public PathLanes Sqrt() => new(Vector512.Sqrt(Low), Vector512.Sqrt(High));

    public PathLanes Log() => new(Vector512.Log(Low), Vector512.Log(High));
}
