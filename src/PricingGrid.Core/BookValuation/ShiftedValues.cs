using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Half = System.Runtime.Intrinsics.Vector256<double>;

namespace PricingGrid.Core;

/// <summary>One contract's value under each of many parallel shifts of a curve, from the present values of its payments on that curve.</summary>
internal sealed class ShiftedValues(double[] shifts)
{
    private const int YearsPerStep = 10;

    // Longer cash flows need more nodes. Those of lives that last for centuries share the last entry, which uses every shift.
    private readonly ShiftNodes?[] nodesByLength = new ShiftNodes?[32];
    private readonly Lanes[] atNodes = new Lanes[Column.VectorsFor(shifts.Length + ShiftNodes.Batch)];
    private readonly Lanes[] ofSeries = new Lanes[Column.VectorsFor(shifts.Length + ShiftNodes.Batch)];
    private readonly Lanes[] values = new Lanes[Column.VectorsFor(shifts.Length)];

    private ShiftNodes nodes = null!;

    /// <summary>Begins a contract whose payments all fall within so many years.</summary>
    public void Begin(double years)
    {
        int last = nodesByLength.Length - 1;
        int steps = Math.Min(last, (int)(years / YearsPerStep) + 1);
        nodes = nodesByLength[steps] ??= new ShiftNodes(shifts, steps == last ? double.MaxValue : steps * YearsPerStep);
        for (int i = 0; i * Column.Width < nodes.Count; i++)
            atNodes[i] = Lanes.Zero;
    }

    [MethodImpl(Exponent.Kernel)]
    public void Add(CashFlowSeries series, ReadOnlySpan<Lanes> presentValues)
    {
        if (series.PerYear == 0)
        {
            AddAtAnyTimes(series.Times, presentValues);
            return;
        }

        ShiftNodes.EvenSteps steps = nodes.StepsOf(series.PerYear);
        for (int node = 0; node < nodes.Count; node += ShiftNodes.Batch)
            SumBatch(presentValues, steps, node, ofSeries.AsSpan().AsValues());

        // The sums are as at payment 0.
        double firstTime = series.Phase / series.PerYear;
        ReadOnlySpan<Lanes> nodeShifts = MemoryMarshal.Cast<double, Lanes>(nodes.Shifts);
        for (int i = 0; i < nodeShifts.Length; i++)
            atNodes[i] +=
                firstTime == 0 ? ofSeries[i] : ofSeries[i] * Exponent.Exp(nodeShifts[i] * Vector512.Create(-firstTime));
    }

    /// <summary>No value under a shift is much larger than this. It is NaN if one has overflowed.</summary>
    public double SumOfNodeValues()
    {
        double sum = 0;
        foreach (double value in atNodes.AsSpan().AsValues()[..nodes.Count])
            sum += value;
        return sum;
    }

    /// <summary>The contract's value under each shift, in their order.</summary>
    public ReadOnlySpan<double> End()
    {
        nodes.Interpolate(atNodes.AsSpan().AsValues(), values);
        return values.AsSpan().AsValues()[..shifts.Length];
    }

    /// <summary>
    /// Horner's rule, from the last vector back: sum = present values + discount over one vector × sum.
    /// It is written in half vectors so that all ten sums stay in AVX2's sixteen registers.
    /// </summary>
    [MethodImpl(Exponent.Kernel)]
    private static void SumBatch(
        ReadOnlySpan<Lanes> presentValues,
        ShiftNodes.EvenSteps steps,
        int first,
        Span<double> sums
    )
    {
        Half discount0 = Vector256.Create(steps.PerVector[first]);
        Half discount1 = Vector256.Create(steps.PerVector[first + 1]);
        Half discount2 = Vector256.Create(steps.PerVector[first + 2]);
        Half discount3 = Vector256.Create(steps.PerVector[first + 3]);
        Half discount4 = Vector256.Create(steps.PerVector[first + 4]);
        Half lower0 = Half.Zero;
        Half lower1 = Half.Zero;
        Half lower2 = Half.Zero;
        Half lower3 = Half.Zero;
        Half lower4 = Half.Zero;
        Half upper0 = Half.Zero;
        Half upper1 = Half.Zero;
        Half upper2 = Half.Zero;
        Half upper3 = Half.Zero;
        Half upper4 = Half.Zero;
        for (int i = presentValues.Length - 1; i >= 0; i--)
        {
            Half lower = presentValues[i].GetLower();
            lower0 = Vector256.FusedMultiplyAdd(lower0, discount0, lower);
            lower1 = Vector256.FusedMultiplyAdd(lower1, discount1, lower);
            lower2 = Vector256.FusedMultiplyAdd(lower2, discount2, lower);
            lower3 = Vector256.FusedMultiplyAdd(lower3, discount3, lower);
            lower4 = Vector256.FusedMultiplyAdd(lower4, discount4, lower);

            Half upper = presentValues[i].GetUpper();
            upper0 = Vector256.FusedMultiplyAdd(upper0, discount0, upper);
            upper1 = Vector256.FusedMultiplyAdd(upper1, discount1, upper);
            upper2 = Vector256.FusedMultiplyAdd(upper2, discount2, upper);
            upper3 = Vector256.FusedMultiplyAdd(upper3, discount3, upper);
            upper4 = Vector256.FusedMultiplyAdd(upper4, discount4, upper);
        }

        sums[first] = Total(lower0, upper0, steps.WithinVector[first]);
        sums[first + 1] = Total(lower1, upper1, steps.WithinVector[first + 1]);
        sums[first + 2] = Total(lower2, upper2, steps.WithinVector[first + 2]);
        sums[first + 3] = Total(lower3, upper3, steps.WithinVector[first + 3]);
        sums[first + 4] = Total(lower4, upper4, steps.WithinVector[first + 4]);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Total(Half lower, Half upper, in Lanes discount) =>
        (lower * discount.GetLower() + upper * discount.GetUpper()).Total();

    [MethodImpl(Exponent.Kernel)]
    private void AddAtAnyTimes(ReadOnlySpan<Lanes> times, ReadOnlySpan<Lanes> presentValues)
    {
        Span<double> sums = atNodes.AsSpan().AsValues();
        for (int node = 0; node < nodes.Count; node++)
        {
            double shift = nodes.Shifts[node];
            Lanes sum = Lanes.Zero;
            for (int i = 0; i < times.Length; i++)
                sum += presentValues[i] * Exponent.Exp(times[i] * -shift);
            sums[node] += sum.Total();
        }
    }
}
