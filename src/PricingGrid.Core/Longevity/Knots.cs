using System.Runtime.CompilerServices;

namespace PricingGrid.Core;

/// <summary>
/// The times at which a life's survival is simulated. Survival at any other time is a fixed weighted sum of its values at
/// nearby knots, whatever the path. Where deaths are uniform within a year, the knots are the birthdays and the sum is exact.
/// Under a constant force, it is the quartic through five knots.
/// </summary>
internal sealed class Knots
{
    public const int CurvedDegree = 4;

    // A quartic follows an exponential that falls by this exponent to 1e-8.
    private const double ExponentPerPiece = 0.25;
    private const int MaxPiecesPerYear = 16;

    // Knot 0 is time 0, at which survival is 1. Each piece of the curve has this many more.
    private readonly int degree;
    private readonly double[] times;

    // The first knot of the piece that was last asked for, and 1 ÷ its width.
    private int first;
    private double perYear;

    public Knots(SurvivalCurve life, bool isStraightBetweenKinks)
    {
        degree = isStraightBetweenKinks ? 1 : CurvedDegree;
        List<double> found = new(capacity: 64) { 0 };
        for (double start = 0; life.NextKink(start) is var end && double.IsFinite(end); start = end)
        {
            int steps = isStraightBetweenKinks ? 1 : degree * PiecesFor(life, start, end);
            for (int step = 1; step < steps; step++)
                found.Add(start + (end - start) * step / steps);
            found.Add(end);
        }

        times = [.. found];
        perYear = 1 / times[degree];
    }

    public ReadOnlySpan<double> Times => times;

    /// <summary>The weights of the knots in survival at a time. It is quickest for times in order.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Weigh(double time, ref KnotWeights weights)
    {
        if (time < times[first] || time > times[first + degree])
            MoveTo(time);

        // Nobody is alive at the last knot, or after it.
        double part = Math.Min(1, (time - times[first]) * perYear);
        weights.First = first;
        weights.Count = degree + 1;
        if (degree == 1)
        {
            weights.Values[0] = 1 - part;
            weights.Values[1] = part;
        }
        else
        {
            WeighOnQuartic(part * CurvedDegree, ref weights);
        }
    }

    /// <summary>Lagrange's weights for the values at 0, 1, 2, 3 and 4.</summary>
    private static void WeighOnQuartic(double x, ref KnotWeights weights)
    {
        weights.Values[0] = (x - 1) * (x - 2) * (x - 3) * (x - 4) / 24;
        weights.Values[1] = x * (x - 2) * (x - 3) * (x - 4) / -6;
        weights.Values[2] = x * (x - 1) * (x - 3) * (x - 4) / 4;
        weights.Values[3] = x * (x - 1) * (x - 2) * (x - 4) / -6;
        weights.Values[4] = x * (x - 1) * (x - 2) * (x - 3) / 24;
    }

    private static int PiecesFor(SurvivalCurve life, double start, double end)
    {
        double exponent = Math.Log(life.At(start) / life.At(end));
        return double.IsFinite(exponent)
            ? (int)Math.Clamp(Math.Ceiling(exponent / ExponentPerPiece), 1, MaxPiecesPerYear)
            : 1;
    }

    private void MoveTo(double time)
    {
        while (first > 0 && time < times[first])
            first -= degree;
        while (first + degree < times.Length - 1 && time > times[first + degree])
            first += degree;
        perYear = 1 / (times[first + degree] - times[first]);
    }
}

/// <summary>Survival at one time, as a weighted sum of its values at consecutive knots.</summary>
internal struct KnotWeights
{
    public int First;
    public int Count;
    public Weights Values;

    /// <summary>The weight of any knot.</summary>
    public readonly double Of(int knot) => knot >= First && knot < First + Count ? Values[knot - First] : 0;

    [InlineArray(Knots.CurvedDegree + 1)]
    public struct Weights
    {
        private double element;
    }
}
