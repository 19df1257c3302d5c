namespace PricingGrid.Core;

/// <summary>
/// A figure on as many of eight paths as one register holds. Payoffs are written for this, and not for <c>Lanes</c>.
/// Without AVX-512 each <c>Lanes</c> takes two registers, and in a long loop the compiler stops inlining its operations,
/// which is several times slower. Every path gets the same operations either way, and so the same digits.
/// A comparison gives all bits set where it holds, and 0 elsewhere.
/// </summary>
internal interface IPathVector<T>
    where T : struct, IPathVector<T>
{
    /// <summary>How many of these make up the eight paths.</summary>
    static abstract int Parts { get; }

    static abstract T All(double value);

    /// <summary>One part of the eight paths.</summary>
    static abstract T Of(in Lanes paths, int part);

    static abstract T operator +(T left, T right);

    static abstract T operator -(T left, T right);

    static abstract T operator *(T left, T right);

    static abstract T operator /(T left, T right);

    static abstract T operator &(T left, T right);

    static abstract T operator *(T left, double right);

    static abstract T Min(T left, T right);

    static abstract T Max(T left, T right);

    static abstract T LessThan(T left, T right);

    static abstract T GreaterThan(T left, T right);

    static abstract T AndNot(T left, T right);

    static abstract T Abs(T value);

    static abstract bool HoldsOnAny(T condition);

    static abstract T Select(T condition, T ifSo, T ifNot);

    /// <summary>Writes this as one part of the eight paths.</summary>
    void CopyTo(ref Lanes paths, int part);
}
