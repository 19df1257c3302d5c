using System.Runtime.CompilerServices;

namespace PricingGrid.Core;

/// <summary>Follows a fund with guaranteed withdrawals along eight paths. Each figure carries its own delta and vega.</summary>
internal sealed class WithdrawalPayoff
{
    // Whether anyone surrenders changes abruptly where a withdrawal just empties the fund, and a path's own derivative
    // would miss that jump. For delta and vega alone it is spread over a band of this many standard deviations of the
    // step's return to either side. The bias falls with the band, and the noise rises.
    private const double BandDeviations = 0.25;

    private readonly WithdrawalDate[] dates;
    private readonly double[] stepYears;
    private readonly bool hasControls;
    private readonly bool hasLapses;
    private readonly bool hasDeathBenefit;

    // At the start of each step, the value of the withdrawals to come on a base of 1.
    private readonly double[] withdrawalsToCome;

    // For each date, half the band's width as a share of the benefit base.
    private readonly double[] bandShares;

    public WithdrawalPayoff(
        WithdrawalDate[] dates,
        PathStep[] steps,
        double volatility,
        bool hasControls,
        bool hasDeathBenefit
    )
    {
        this.dates = dates;
        this.hasControls = hasControls;
        this.hasDeathBenefit = hasDeathBenefit;
        hasLapses = dates.Any(date => date.LapseRate > 0);
        stepYears = Array.ConvertAll(steps, step => step.Years);

        withdrawalsToCome = new double[dates.Length + 1];
        bandShares = new double[dates.Length];
        for (int i = dates.Length - 1; i >= 0; i--)
        {
            WithdrawalDate date = dates[i];
            withdrawalsToCome[i] = date.BaseFactor * (date.WithdrawalShare * date.Alive + withdrawalsToCome[i + 1]);
            bandShares[i] = date.WithdrawalShare * BandDeviations * volatility * Math.Sqrt(stepYears[i]);
        }
    }

    /// <summary>See <see cref="Payoff"/>. Its fees are those that the withdrawals take away, so they are negative.</summary>
    /// <param name="paths">Eight paths of the fund before fees.</param>
    /// <param name="feeFactors">The share of the fund that each step's fee leaves.</param>
    /// <param name="feesToCome">The later fees on 1 in the fund, at time 0 and after each date's withdrawal.</param>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public RiderValue Value(FundPaths paths, double[] feeFactors, double[] feesToCome)
    {
        ReadOnlySpan<Lanes> growth = paths.Growth;
        ReadOnlySpan<Lanes> logVega = paths.LogVega;
        Lanes fund = Lanes.One;
        Lanes fundDelta = Lanes.One;
        Lanes fundVega = default;
        Lanes benefitBase = Lanes.One;
        Lanes baseDelta = default;
        Lanes baseVega = default;
        Lanes value = default;
        Lanes fees = default;
        Lanes delta = default;
        Lanes vega = default;
        var persistence = new Persistence { Share = Lanes.One };
        var deathBenefit = new DeathClaims { Guaranteed = Lanes.One };
        TradingGains onMove = default;
        TradingGains onSquaredMove = default;
        for (int i = 0; i < dates.Length; i++)
        {
            ref readonly WithdrawalDate date = ref dates[i];
            if (hasControls)
            {
                // Bets on the step's move and on its square, sized by what is known before it.
                Lanes larger = Vector512.MaxNative(Vector512.MaxNative(fund, benefitBase), Vector512.Create(1e-300));
                Lanes fundedRatio = fund / larger;
                Lanes stake = fund * withdrawalsToCome[i];
                Lanes move = logVega[i] + Vector512.Create(paths.Volatility * stepYears[i]);
                onMove.Add(stake * move, fundedRatio);
                onSquaredMove.Add(stake * (move * move - Vector512.Create(stepYears[i])), fundedRatio);
            }

            benefitBase *= date.BaseFactor;
            baseDelta *= date.BaseFactor;
            baseVega *= date.BaseFactor;

            // The fund after the withdrawal; where it is below zero the insurer pays the difference.
            Lanes factor = growth[i] * feeFactors[i];
            Lanes grown = fund * factor;
            Lanes withdrawal = benefitBase * date.WithdrawalShare;
            fund = grown - withdrawal;
            fundDelta = fundDelta * factor - baseDelta * date.WithdrawalShare;
            fundVega = fundVega * factor + (grown * logVega[i] - baseVega * date.WithdrawalShare);

            Lanes isShort = Vector512.LessThan(fund, Lanes.Zero);
            Lanes claimChance = isShort & Vector512.Create(date.Alive);
            if (hasDeathBenefit)
            {
                // The premium less earlier withdrawals, against the fund before this one: both fall by the withdrawal.
                deathBenefit.Advance(date, persistence, withdrawal, baseDelta, baseVega);
                if (date.EndsPeriod)
                    deathBenefit.Pay(fund, fundDelta, fundVega);
            }

            if (hasLapses)
            {
                Lanes claimIfInForce = claimChance * fund;
                delta -= claimIfInForce * persistence.Delta;
                vega -= claimIfInForce * persistence.Vega;
                claimChance *= persistence.Share;
                if (date.LapseRate > 0)
                    persistence.Lapse(date.LapseRate, fund, fundDelta, fundVega, benefitBase * bandShares[i]);
            }

            value -= claimChance * fund;
            delta -= claimChance * fundDelta;
            vega -= claimChance * fundVega;
            fees -= Vector512.MinNative(grown, withdrawal) * feesToCome[i + 1];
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

        value += deathBenefit.Value;
        delta += deathBenefit.Delta;
        vega += deathBenefit.Vega;
        return new RiderValue(paths.Total(value), paths.Total(fees), paths.Total(delta), paths.Total(vega))
        {
            Controls = hasControls ? Vector512.Create(onMove.Totals(paths), onSquaredMove.Totals(paths)) : default,
        };
    }

    /// <summary>The share of the living who have not surrendered, which stops falling once the fund is empty.</summary>
    private struct Persistence
    {
        public Lanes Share;
        public Lanes Delta;
        public Lanes Vega;

        /// <summary>The fund is that after the withdrawal, and is below zero where the insurer paid some of it.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Lapse(double rate, Lanes fund, Lanes fundDelta, Lanes fundVega, Lanes band)
        {
            Lanes staying = Lanes.One - (Vector512.GreaterThan(fund, Lanes.Zero) & Vector512.Create(rate));
            Lanes isInBand = Vector512.LessThan(Vector512.Abs(fund), band);
            Lanes lapsesPerFund = isInBand & (Share * (rate / 2) / band);
            Delta = Delta * staying - lapsesPerFund * fundDelta;
            Vega = Vega * staying - lapsesPerFund * fundVega;
            Share *= staying;
        }
    }

    /// <summary>The death benefit: the premium less the withdrawals so far, less the fund.</summary>
    private struct DeathClaims
    {
        public Lanes Guaranteed;
        public Lanes Value;
        public Lanes Delta;
        public Lanes Vega;

        private Lanes guaranteedDelta;
        private Lanes guaranteedVega;

        // The chance of a death in force since the period began.
        private Lanes unpaid;
        private Lanes unpaidDelta;
        private Lanes unpaidVega;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Advance(
            in WithdrawalDate date,
            in Persistence persistence,
            Lanes withdrawal,
            Lanes baseDelta,
            Lanes baseVega
        )
        {
            Guaranteed = Guaranteed * date.Discount - withdrawal;
            guaranteedDelta = guaranteedDelta * date.Discount - baseDelta * date.WithdrawalShare;
            guaranteedVega = guaranteedVega * date.Discount - baseVega * date.WithdrawalShare;
            unpaid += persistence.Share * date.Deaths;
            unpaidDelta += persistence.Delta * date.Deaths;
            unpaidVega += persistence.Vega * date.Deaths;
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Pay(Lanes fund, Lanes fundDelta, Lanes fundVega)
        {
            Lanes shortfall = Guaranteed - fund;
            Lanes isShort = Vector512.GreaterThan(shortfall, Lanes.Zero);
            Value += isShort & (unpaid * shortfall);
            Delta += isShort & (unpaid * (guaranteedDelta - fundDelta) + unpaidDelta * shortfall);
            Vega += isShort & (unpaid * (guaranteedVega - fundVega) + unpaidVega * shortfall);
            unpaid = default;
            unpaidDelta = default;
            unpaidVega = default;
        }
    }

    /// <summary>The gains of one bet, weighted by the powers 0, 1 and 2 of the fund's share of the base.</summary>
    private struct TradingGains
    {
        private Lanes level;
        private Lanes linear;
        private Lanes quadratic;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Add(Lanes gain, Lanes fundedRatio)
        {
            level += gain;
            linear += gain * fundedRatio;
            quadratic += gain * fundedRatio * fundedRatio;
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public readonly Vector256<double> Totals(FundPaths paths) =>
            Vector256.Create(paths.Total(level), paths.Total(linear), paths.Total(quadratic), 0);
    }
}
