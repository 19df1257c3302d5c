using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Half = System.Runtime.Intrinsics.Vector256<double>;

namespace PricingGrid.Core;

/// <summary>
/// Discounts one contract's cash flows on many curves at once. Time is cut into panels within which every curve has a constant
/// forward rate f. With u the time from a panel's middle, its payments are worth
/// <code>discount(middle) × Σ (−f)^k × M(k)        where M(k) = Σ amount × u^k ÷ k!</code>
/// The six moments M serve every curve, so a curve costs six multiplications a panel, however many payments that holds.
/// </summary>
internal sealed class CurveBatch
{
    /// <summary>Fewer curves are quicker one by one.</summary>
    public const int LeastCurves = 6;

    // With f × u no larger than this, six terms miss the value of a payment by less than 1e-10 of it.
    private const double LargestExponent = 0.06;
    private const double WidestPanel = 10;

    // The panels take 16 bytes for each curve. Cash flows that need more than this many are discounted one by one.
    private const int MaxPanelsTimesCurves = 500_000;

    private readonly List<Panel> panels = [];
    private readonly Lanes[] values;

    public CurveBatch(CurveScenarios[] curves, Mortality mortality)
    {
        Curves = curves;
        values = new Lanes[Column.VectorsFor(curves.Length)];
        MayMoveHorizon = mortality.IsMadeOfTables ? [] : [.. curves.Where(curve => curve.NegativeInterest is not null)];
        Places = [.. curves.SelectMany((curve, i) => curve.Unshifted.Select(place => (i, place)))];
    }

    public CurveScenarios[] Curves { get; }

    /// <summary>The curves with negative interest, unless tables end every life whatever the interest.</summary>
    public CurveScenarios[] MayMoveHorizon { get; }

    /// <summary>Each scenario's curve in this batch, and its place among the valuation's scenarios.</summary>
    public (int Curve, int Place)[] Places { get; }

    private double End => panels.Count == 0 ? 0 : panels[^1].End;

    /// <summary>Whether its scenarios need only a value, on forward rates that are constant between kinks.</summary>
    public static bool CanTake(CurveScenarios curve) =>
        curve is { Interest: YieldCurve or FlatInterest, ShiftedValues: null };

    /// <summary>Lays out the panels up to a time, unless they would be too many.</summary>
    public bool TryReach(double time)
    {
        while (End <= time && panels.Count * Curves.Length < MaxPanelsTimesCurves)
            panels.Add(NextPanel());
        return End > time;
    }

    /// <summary>The value on each curve of cash flows that the panels reach.</summary>
    public ReadOnlySpan<double> Values(ReadOnlySpan<CashFlowSeries> flows)
    {
        values.AsSpan().Clear();
        foreach (CashFlowSeries series in flows)
            Add(MemoryMarshal.Cast<Lanes, Half>(series.Times), MemoryMarshal.Cast<Lanes, Half>(series.Amounts));
        return values.AsSpan().AsValues();
    }

    [MethodImpl(Exponent.Kernel)]
    private void Add(ReadOnlySpan<Half> times, ReadOnlySpan<Half> amounts)
    {
        double start = double.NegativeInfinity;
        int i = 0;
        foreach (Panel panel in panels)
        {
            Half sum0 = Half.Zero;
            Half sum1 = Half.Zero;
            Half sum2 = Half.Zero;
            Half sum3 = Half.Zero;
            Half sum4 = Half.Zero;
            Half sum5 = Half.Zero;
            for (; i < times.Length; i++)
            {
                Half isWithin =
                    Vector256.GreaterThanOrEqual(times[i], Vector256.Create(start))
                    & Vector256.LessThan(times[i], Vector256.Create(panel.End));
                Half u = times[i] - Vector256.Create(panel.Middle);
                Half squared = u * u;
                Half amount = isWithin & amounts[i];
                Half bySquare = amount * squared;
                Half byFourth = bySquare * squared;
                sum0 += amount;
                sum1 = Vector256.FusedMultiplyAdd(amount, u, sum1);
                sum2 += bySquare;
                sum3 = Vector256.FusedMultiplyAdd(bySquare, u, sum3);
                sum4 += byFourth;
                sum5 = Vector256.FusedMultiplyAdd(byFourth, u, sum5);

                // The next panel begins with this same vector.
                if (times[i][Half.Count - 1] >= panel.End)
                    break;
            }

            AddPanel(
                panel,
                sum0.Total(),
                sum1.Total(),
                sum2.Total() * (1.0 / 2),
                sum3.Total() * (1.0 / 6),
                sum4.Total() * (1.0 / 24),
                sum5.Total() * (1.0 / 120)
            );
            if (i == times.Length)
                return;
            start = panel.End;
        }
    }

    [MethodImpl(Exponent.Kernel)]
    private void AddPanel(Panel panel, double m0, double m1, double m2, double m3, double m4, double m5)
    {
        Span<Half> sums = MemoryMarshal.Cast<Lanes, Half>(values.AsSpan());
        ReadOnlySpan<Half> discounts = MemoryMarshal.Cast<double, Half>(panel.Discounts)[..sums.Length];
        ReadOnlySpan<Half> slopes = MemoryMarshal.Cast<double, Half>(panel.NegatedForwards)[..sums.Length];
        Half moment0 = Vector256.Create(m0);
        Half moment1 = Vector256.Create(m1);
        Half moment2 = Vector256.Create(m2);
        Half moment3 = Vector256.Create(m3);
        Half moment4 = Vector256.Create(m4);
        Half moment5 = Vector256.Create(m5);
        for (int i = 0; i < sums.Length; i++)
        {
            Half slope = slopes[i];
            Half atMiddle = Vector256.FusedMultiplyAdd(moment5, slope, moment4);
            atMiddle = Vector256.FusedMultiplyAdd(atMiddle, slope, moment3);
            atMiddle = Vector256.FusedMultiplyAdd(atMiddle, slope, moment2);
            atMiddle = Vector256.FusedMultiplyAdd(atMiddle, slope, moment1);
            atMiddle = Vector256.FusedMultiplyAdd(atMiddle, slope, moment0);
            sums[i] = Vector256.FusedMultiplyAdd(atMiddle, discounts[i], sums[i]);
        }
    }

    private Panel NextPanel()
    {
        double start = End;
        double end = start + WidestPanel;
        double[] negatedForwards = new double[values.Length * Column.Width];
        foreach ((int i, CurveScenarios curve) in Curves.Index())
        {
            negatedForwards[i] = -curve.Interest.ForwardAt(start);
            double widest = 2 * LargestExponent / Math.Abs(negatedForwards[i]);
            end = Math.Min(end, Math.Min(curve.Interest.NextKink(start), start + widest));
        }

        double middle = (start + end) / 2;
        double[] discounts = new double[negatedForwards.Length];
        foreach ((int i, CurveScenarios curve) in Curves.Index())
            discounts[i] = Math.Min(curve.Interest.Discount(middle), 1e300);
        return new Panel(middle, end, discounts, negatedForwards);
    }

    /// <summary>It begins where the one before ends. The discount factors are those at its middle.</summary>
    private sealed record Panel(double Middle, double End, double[] Discounts, double[] NegatedForwards);
}
