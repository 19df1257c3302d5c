using System.Runtime.CompilerServices;

namespace PricingGrid.Core;

/// <summary>A straight line that holds from <paramref name="Start"/> until the next one's start.</summary>
internal readonly record struct Line(double Start, double Value, double Slope)
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Lanes At(Lanes times) =>
        Vector512.FusedMultiplyAdd(times - Vector512.Create(Start), Vector512.Create(Slope), Vector512.Create(Value));
}

/// <summary>Reads a piecewise linear function at rising times: a table's survival, or a curve's log discount.</summary>
internal ref struct PiecewiseLinear(ReadOnlySpan<Line> lines)
{
    private readonly ReadOnlySpan<Line> lines = lines;
    private int current;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Lanes Next(Lanes times)
    {
        Lanes values = lines[current].At(times);
        double last = times[Column.Width - 1];
        while (current + 1 < lines.Length && lines[current + 1].Start <= last)
        {
            ref readonly Line line = ref lines[++current];
            values = Vector512.ConditionalSelect(
                Vector512.LessThan(times, Vector512.Create(line.Start)),
                values,
                line.At(times)
            );
        }

        return values;
    }
}
