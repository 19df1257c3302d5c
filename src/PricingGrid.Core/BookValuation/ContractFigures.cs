using System.Runtime.CompilerServices;

namespace PricingGrid.Core;

/// <summary>One contract's figures on the valuation's own basis. They wait here until it has passed every scenario.</summary>
internal sealed class ContractFigures(ValuationOptions options)
{
    /// <summary>The place of the first key year among the <see cref="Moments"/>.</summary>
    public const int FirstKeyRate = 2;

    // A complete annuity has the most: its due dates, what has accrued at death, and the expense.
    private const int MaxSeries = 3;

    private readonly double[] keyYears = [.. options.KeyYears];
    private readonly int periodsPerYear = (int)options.CashFlowFrequency;
    private readonly double[] valueByKind = new double[3];
    private readonly double[] moments = new double[
        Column.Width * Column.VectorsFor(FirstKeyRate + options.KeyYears.Count)
    ];
    private readonly PeriodTotals[] cashFlows = [.. Enumerable.Range(0, MaxSeries).Select(_ => new PeriodTotals())];
    private int seriesCount;

    public double Value { get; private set; }

    /// <summary>By <see cref="CashFlowKind"/>.</summary>
    public ReadOnlySpan<double> ValueByKind => valueByKind;

    /// <summary>The sums of present value × t, × t², and × t × w(t) for each key year.</summary>
    public ReadOnlySpan<double> Moments => moments;

    public ReadOnlySpan<PeriodTotals> CashFlows => cashFlows.AsSpan(0, seriesCount);

    public void Clear()
    {
        Value = 0;
        seriesCount = 0;
        valueByKind[0] = valueByKind[1] = valueByKind[2] = 0;
        moments[0] = moments[1] = 0;
        if (keyYears.Length > 0)
            moments.AsSpan().Clear();
    }

    public void AddCashFlows(CashFlowSeries series) => cashFlows[seriesCount++].Take(series, periodsPerYear);

    public void AddValues(CashFlowSeries series, ReadOnlySpan<Lanes> presentValues, PresentValueSums sums)
    {
        Value += sums.Value;
        valueByKind[(int)series.Kind] += sums.Value;
        moments[0] += sums.FirstMoment;
        moments[1] += sums.SecondMoment;
        if (keyYears.Length > 0)
            AddKeyRates(series.Times, presentValues);
    }

    /// <summary>A payment between two key years is shared between them. One beyond either end goes wholly to that end.</summary>
    [MethodImpl(Exponent.Kernel)]
    private void AddKeyRates(ReadOnlySpan<Lanes> times, ReadOnlySpan<Lanes> presentValues)
    {
        Span<double> keyRates = moments.AsSpan(FirstKeyRate, keyYears.Length);
        int i = 0;
        for (int key = 0; key <= keyYears.Length && i < times.Length; key++)
        {
            double from = key == 0 ? 0 : keyYears[key - 1];
            double until = key == keyYears.Length ? double.PositiveInfinity : keyYears[key];
            Lanes start = Vector512.Create(from);
            Lanes end = Vector512.Create(until);
            Lanes all = Lanes.Zero;
            Lanes sinceStart = Lanes.Zero;
            for (; i < times.Length; i++)
            {
                Lanes isWithin = Vector512.GreaterThanOrEqual(times[i], start) & Vector512.LessThan(times[i], end);
                Lanes weighted = isWithin & (presentValues[i] * times[i]);
                all += weighted;
                sinceStart += weighted * (times[i] - start);

                // The next interval begins with this same vector.
                if (times[i][Column.Width - 1] >= until)
                    break;
            }

            double toLaterKey = key == 0 ? 0 : sinceStart.Total() / (until - from);
            keyRates[Math.Max(0, key - 1)] += all.Total() - toLaterKey;
            if (key < keyRates.Length)
                keyRates[key] += toLaterKey;
        }
    }
}
