using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace PricingGrid.Core;

/// <summary>
/// Polynomials on [0, 1] through the <see cref="GaussLegendre"/> nodes, as their eight coefficients from the constant up.
/// They hold only half the digits of the quadrature, so they serve for a guess and never for a result.
/// </summary>
internal static class Interpolant
{
    private const int MaxSteps = 8;

    // Newton's error is about the square of this.
    private const double LastStep = 5e-4;

    private static readonly Lanes Reciprocals = Lanes.One / (Lanes.Indices + Lanes.One);

    // For each node: the polynomial that is 1 there and 0 at the others, and the one through its integral from 0.
    private static readonly Lanes[] Units = UnitsThrough(GaussLegendre.Nodes);
    private static readonly Lanes[] Integrals = Array.ConvertAll(Units, Integral);

    /// <summary>Lagrange's polynomials: for each node, the one that is 1 there and 0 at the others.</summary>
    public static Lanes[] UnitsThrough(Lanes nodes)
    {
        Vector512<long> onePowerLower = Vector512<long>.Indices - Vector512<long>.One;
        var units = new Lanes[Column.Width];
        for (int node = 0; node < units.Length; node++)
        {
            Lanes product = Vector512.CreateScalar(1.0);
            for (int other = 0; other < units.Length; other++)
            {
                if (other != node)
                    product =
                        (Vector512.Shuffle(product, onePowerLower) - nodes[other] * product)
                        / (nodes[node] - nodes[other]);
            }

            units[node] = product;
        }

        return units;
    }

    /// <summary>The polynomial through a function's values, plus a multiple of the function's integral from 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes Through(Lanes values, double integralWeight)
    {
        ReadOnlySpan<double> at = MemoryMarshal.Cast<Lanes, double>(new ReadOnlySpan<Lanes>(in values));
        ReadOnlySpan<Lanes> units = Units.AsSpan(0, Column.Width),
            integrals = Integrals.AsSpan(0, Column.Width);
        Lanes even = Lanes.Zero,
            odd = Lanes.Zero;
        for (int node = 0; node < Column.Width; node += 2)
        {
            even = Add(even, at[node], Add(units[node], integralWeight, integrals[node]));
            odd = Add(odd, at[node + 1], Add(units[node + 1], integralWeight, integrals[node + 1]));
        }

        return even + odd;
    }

    /// <summary>Where a function reaches 0, given its value at 0 and a slope that is a constant less a polynomial.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Root(double atZero, double constant, Lanes polynomial, double start)
    {
        Lanes mean = polynomial * Reciprocals;
        double x = start,
            step = 1;
        for (int steps = 0; steps < MaxSteps && Math.Abs(step) > LastStep; steps++)
            x -= step = (atZero + x * (constant - At(mean, x))) / (constant - At(polynomial, x));
        return x is >= 0 and <= 1 ? x : start;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double At(in Lanes polynomial, double x)
    {
        ReadOnlySpan<double> c = MemoryMarshal.Cast<Lanes, double>(new ReadOnlySpan<Lanes>(in polynomial));
        double square = x * x;
        return Add(
            Add(Add(c[0], x, c[1]), square, Add(c[2], x, c[3])),
            square * square,
            Add(Add(c[4], x, c[5]), square, Add(c[6], x, c[7]))
        );
    }

    private static double Add(double sum, double factor, double other) => Math.FusedMultiplyAdd(factor, other, sum);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Lanes Add(Lanes sum, double factor, Lanes other) =>
        Vector512.FusedMultiplyAdd(Vector512.Create(factor), other, sum);

    private static Lanes Integral(Lanes polynomial) =>
        Enumerable
            .Range(0, Column.Width)
            .Aggregate(Lanes.Zero, (sum, node) =>
                sum + GaussLegendre.Nodes[node] * At(polynomial * Reciprocals, GaussLegendre.Nodes[node]) * Units[node]
            );
}
