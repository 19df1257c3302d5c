using System.Runtime.CompilerServices;

namespace PricingGrid.Core;

/// <summary>
/// Guaranteed withdrawals. The fees are valued as those on a fund that is never drawn on, less those that each withdrawal takes with it.
/// That has the same mean as adding them up along a path, without the fund's long upper tail.
/// </summary>
internal sealed class WithdrawalCover : Cover
{
    // Lifelong withdrawals are followed until the chance of another is exp(−20) of the first one's.
    private const double Depth = 20,
        MostYears = 2500;

    private readonly Date[] dates;

    // At the start of each step, the value of the withdrawals to come on a base of 1.
    private readonly double[] stakes;

    public WithdrawalCover(WithdrawalRider rider, Prospects prospects)
    {
        double period = Months.PerYear / (int)rider.Frequency,
            start = Months.In(rider.DeferralYears);

        // The fund earns the interest by which it is discounted, so only deaths can be counted on to end its fees.
        int count = (int)(
            rider.Years is { } years
                ? Math.Round(years * (int)rider.Frequency)
                : Math.Ceiling((prospects.Horizon(start + period, highestDecay: 0, Depth, MostYears) - start) / period)
        );

        // Periods have an edge at the end of the deferral, so the first may be short.
        int deferred = (int)Math.Ceiling(start / period);
        HashSet<double> edges =
        [
            .. Enumerable.Range(1 - deferred, deferred + count).Select(index => start + index * period),
        ];
        HashSet<double> stepUps = rider.StepUp ? [.. Months.Every(Months.PerYear, edges.Max())] : [];
        double[] months = [.. edges.Union(stepUps).Order()];
        prospects.CheckDiscounts(months);

        dates = new Date[months.Length];
        double before = 0,
            aliveAtEdge = 1;
        foreach ((int i, double month) in months.Index())
        {
            double alive = prospects.Survival(month),
                share = month > start && edges.Contains(month) ? rider.Rate / (int)rider.Frequency : 0;
            dates[i] = new Date(prospects.Discount(before, month), share, alive, aliveAtEdge, stepUps.Contains(month));
            (before, aliveAtEdge) = (month, edges.Contains(month) ? alive : aliveAtEdge);
        }

        // A return matters as much as the withdrawals that are still to come.
        double[] toCome = Remaining(
            dates.Select((date, i) => date.Share * date.Alive * prospects.Discount(0, months[i]))
        );
        stakes = new double[dates.Length + 1];
        for (int i = dates.Length - 1; i >= 0; i--)
            stakes[i] = dates[i].Discount * (dates[i].Share * dates[i].Alive + stakes[i + 1]);
        CanHedge = rider.StepUp;
        Steps =
        [
            .. YearsBetween(months)
                .Select(
                    (length, i) =>
                        new PathStep(
                            length,
                            toCome[i],
                            LockIn: rider.StepUp ? dates[i].Alive * (1 - months[i] / months[^1]) : 0
                        )
                ),
        ];
    }

    public override PathStep[] Steps { get; }

    /// <summary>A step-up gains from rises as well as falls, so no one sum of returns explains it and strata do little.</summary>
    public override bool CanHedge { get; }

    public override CoverValue ClosedForm(double fee) => new(Guarantee: 0, FeesToCome(fee)[0], Delta: 0, Vega: 0);

    public override Payoff PayoffAt(double fee)
    {
        double[] kept = [.. Steps.Select(step => Math.Exp(-fee * step.Years))],
            feesToCome = FeesToCome(fee);
        return paths => Value(paths, kept, feesToCome);
    }

    /// <summary>The value of all later fees on 1 that is left in the fund at the start of each step, and at the end of the last.</summary>
    private double[] FeesToCome(double fee)
    {
        double[] fees = new double[dates.Length + 1];
        for (int i = dates.Length - 1; i >= 0; i--)
            fees[i] = fees[i + 1] - NearOne.ExpM1(-fee * Steps[i].Years) * (dates[i].PaysFee - fees[i + 1]);
        return fees;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private CoverValue Value(FundPaths paths, double[] kept, double[] feesToCome)
    {
        ReadOnlySpan<Lanes> growth = paths.Growth,
            slope = paths.Slope;
        Lanes fund = Lanes.One,
            fundDelta = Lanes.One,
            fundVega = default,
            benefitBase = Lanes.One,
            baseDelta = default,
            baseVega = default;
        Lanes value = default,
            fees = default,
            delta = default,
            vega = default;
        Trades onMove = default,
            onSquare = default;
        for (int i = 0; i < dates.Length; i++)
        {
            ref readonly Date date = ref dates[i];
            if (CanHedge)
            {
                // Bets on the step's move and on its square, sized by what is known before it.
                double years = Steps[i].Years;
                Lanes funded =
                    fund / Vector512.MaxNative(Vector512.MaxNative(fund, benefitBase), Vector512.Create(1e-300));
                Lanes stake = fund * stakes[i],
                    move = slope[i] + Vector512.Create(paths.Volatility * years);
                onMove.Add(stake * move, funded);
                onSquare.Add(stake * (move * move - Vector512.Create(years)), funded);
            }

            benefitBase *= date.Discount;
            baseDelta *= date.Discount;
            baseVega *= date.Discount;

            // The fund after the withdrawal; where it is below zero the insurer pays the difference.
            Lanes factor = growth[i] * kept[i],
                grown = fund * factor,
                due = benefitBase * date.Share;
            fund = grown - due;
            fundDelta = fundDelta * factor - baseDelta * date.Share;
            fundVega = fundVega * factor + (grown * slope[i] - baseVega * date.Share);

            Lanes isShort = Vector512.LessThan(fund, Lanes.Zero),
                paid = isShort & Vector512.Create(date.Alive);
            value -= paid * fund;
            delta -= paid * fundDelta;
            vega -= paid * fundVega;
            fees -= Vector512.MinNative(grown, due) * feesToCome[i + 1];
            fund = Vector512.MaxNative(fund, Lanes.Zero);
            fundDelta = Vector512.AndNot(fundDelta, isShort);
            fundVega = Vector512.AndNot(fundVega, isShort);
            if (date.StepsUp)
            {
                Lanes rises = Vector512.GreaterThan(fund, benefitBase);
                benefitBase = Vector512.MaxNative(fund, benefitBase);
                baseDelta = Vector512.ConditionalSelect(rises, fundDelta, baseDelta);
                baseVega = Vector512.ConditionalSelect(rises, fundVega, baseVega);
            }
        }

        return new CoverValue(paths.Total(value), paths.Total(fees), paths.Total(delta), paths.Total(vega))
        {
            Gains = CanHedge ? Vector512.Create(onMove.Totals(paths), onSquare.Totals(paths)) : default,
        };
    }

    /// <summary>The gains of one bet, weighted by the powers 0, 1 and 2 of the fund's share of the base.</summary>
    private struct Trades
    {
        private Lanes level,
            linear,
            quadratic;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Add(Lanes gain, Lanes funded)
        {
            level += gain;
            linear += gain * funded;
            quadratic += gain * funded * funded;
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public readonly Vector256<double> Totals(FundPaths paths) =>
            Vector256.Create(paths.Total(level), paths.Total(linear), paths.Total(quadratic), 0);
    }

    /// <summary>The end of a step.</summary>
    /// <param name="Discount">Over the step.</param>
    /// <param name="Share">Of the base that is withdrawn.</param>
    /// <param name="Alive">The chance that it is.</param>
    /// <param name="PaysFee">The chance that the step's fee is earned.</param>
    /// <param name="StepsUp">Whether the base may rise afterwards.</param>
    private readonly record struct Date(double Discount, double Share, double Alive, double PaysFee, bool StepsUp);
}
