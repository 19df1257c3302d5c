using System.Runtime.CompilerServices;

namespace PricingGrid.Core;

/// <summary>A value in its two parts. Certain payments are income, and instalments after death are a death benefit.</summary>
internal readonly record struct Liability(double Income, double DeathBenefit)
{
    public double Total => Income + DeathBenefit;
}

/// <summary>
/// The value at every whole year of the benefits still to come, by one backward pass over a ledger for each shock:
/// <code>value(t) = the benefits of year t + discount over year t × survival over year t × value(t + 1)</code>
/// Values are linear in three curves: the annuitant's survival, the partner's, and their product. Each is rolled back alone,
/// and any state of the lives, or any mix of states, is a sum of the three.
/// </summary>
internal sealed class Reserves
{
    private readonly Ledger ledger;
    private readonly PricedContract contract;
    private readonly SurvivorShares shares;
    private readonly LedgerSurvival[] lives;
    private readonly bool isYearAlone;
    private readonly int yearsRolledBack;

    // The lives and the contract on the basis that gives the chance of each state.
    private readonly LedgerSurvival[] experience;
    private readonly PricedContract experienced;

    // By shock and year.
    private readonly CurveValues[][] annuitant;
    private readonly CurveValues[][] partner;
    private readonly CurveValues[][] both;

    // By year: what does not depend on who is alive then.
    private readonly double[] certain;
    private readonly double[] instalments;
    private readonly double[] unpaidClaims;

    // The chance, seen from issue, that the income began at all.
    private readonly double chanceOfStarting;

    private readonly ReducedRefundReserve? reducedRefund;

    /// <param name="ledger">The benefits.</param>
    /// <param name="lives">Their survival under each shock.</param>
    /// <param name="isYearAlone">Whether each year's value leaves out all later years, so that at no interest it is that year's cash flow.</param>
    /// <param name="chancesFrom">The same contract on another basis and the same horizon, if that is to say how likely each state is.</param>
    /// <param name="isDeathBenefitAlone">Whether the income is not wanted. It is then wrong, since the years after the last claim are skipped.</param>
    public Reserves(
        Ledger ledger,
        LedgerSurvival[] lives,
        bool isYearAlone = false,
        Reserves? chancesFrom = null,
        bool isDeathBenefitAlone = false
    )
    {
        yearsRolledBack = isDeathBenefitAlone ? ledger.YearsWithDeathWeights : ledger.Years;
        this.ledger = ledger;
        this.isYearAlone = isYearAlone;
        contract = ledger.Contract;
        shares = contract.Shares;
        this.lives = lives;
        experience = (chancesFrom ?? this).lives;
        experienced = (chancesFrom ?? this).contract;
        int shocks = lives[0].Shocks;

        annuitant = new CurveValues[shocks][];
        partner = new CurveValues[shocks][];
        both = new CurveValues[shocks][];
        for (int shock = 0; shock < shocks; shock++)
        {
            annuitant[shock] = RollBack(lives[0], shock);
            if (!IsJoint)
                continue;
            partner[shock] = RollBack(lives[1], shock);
            both[shock] = RollBackBoth(shock);
        }

        certain = RollBack(ledger.Certain);
        instalments = RollBack(ledger.Instalments);
        if (contract.Schedule.HasCertainPeriod || shares.IsContingent)
            chanceOfStarting = experienced.ChanceOfStarting();
        if (contract.Benefits.RefundDependsOnFirstDeath && contract is { DeathAmount: > 0, CoverEnd: > 0 })
            reducedRefund = new ReducedRefundReserve((PeriodicLedger)ledger, lives, experience);
        unpaidClaims = ledger is PeriodicLedger { Dates.Phase: < 0 } periodic
            ? reducedRefund?.UnpaidClaims ?? UnpaidClaims(periodic.Dates)
            : [];
    }

    private bool IsJoint => lives.Length > 1;

    /// <summary>The chance that anyone is alive.</summary>
    public double AnyoneAlive(int year) =>
        experience[0].Alive[year] + (IsJoint ? (1 - experience[0].Alive[year]) * experience[1].Alive[year] : 0);

    /// <summary>
    /// The unshocked reserve, given who is alive. A life that cannot be alive by then counts as dead.
    /// A life that is dead has only just died, so the income has started if its time has come. One life has no partner to ask about.
    /// </summary>
    public double Given(int year, bool annuitantLives, bool partnerLives)
    {
        Liability value = Mix(year, shock: 0, annuitantLives ? 1 : 0, partnerLives ? 1 : 0, hasStarted: 1);
        return value.Total + (reducedRefund?.Given(year, annuitantLives, partnerLives) ?? 0);
    }

    /// <summary>The best estimate: the sum over who is alive, nobody included, of that state's unshocked chance times its reserve under the shock.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Liability Expected(int year, int shock = 0)
    {
        Liability value = Mix(
            year,
            shock,
            experience[0].Alive[year],
            IsJoint ? experience[1].Alive[year] : 0,
            chanceOfStarting
        );
        double claims = 0;
        if (reducedRefund is not null)
            claims = isYearAlone ? reducedRefund.ClaimsOfYear[year] : reducedRefund.Expected(year, shock);
        if (unpaidClaims.Length > 0)
            claims += unpaidClaims[year] - (isYearAlone ? ledger.Discount[year] * unpaidClaims[year + 1] : 0);
        return value with { DeathBenefit = value.DeathBenefit + claims };
    }

    /// <summary>
    /// The value at a year, given each life's chance of being alive then, and the chance that a start in the past was reached.
    /// For one life with no certain period or instalments, it is that life's chance × its curve's values.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Liability Mix(int year, int shock, double annuitantAlive, double partnerAlive, double hasStarted)
    {
        CurveValues first = annuitant[shock][year];
        double income = annuitantAlive * shares.AnnuitantOnly * first.Income;
        double deathBenefit = annuitantAlive * first.DeathBenefit;
        bool isPastStart = year > ledger.IncomeStart.Year;
        double chanceOfStart = isPastStart ? hasStarted : annuitantAlive * first.ReachesStart;
        if (IsJoint)
        {
            CurveValues second = partner[shock][year];
            CurveValues joint = both[shock][year];
            double partnerShare = shares.IsContingent ? chanceOfStart * shares.PartnerOnly : shares.PartnerOnly;
            income +=
                partnerAlive * (partnerShare * second.Income + annuitantAlive * shares.JointWeight * joint.Income);
            deathBenefit += partnerAlive * (second.DeathBenefit - annuitantAlive * joint.DeathBenefit);
            if (!isPastStart && !shares.IsContingent)
                chanceOfStart += partnerAlive * (second.ReachesStart - annuitantAlive * joint.ReachesStart);
        }

        return new Liability(income + certain[year] * chanceOfStart, deathBenefit + instalments[year]);
    }

    private CurveValues[] RollBack(LedgerSurvival life, int shock)
    {
        var sum = new CurveValues[ledger.Years + 1];
        for (int i = 0; i < life.MixShares.Length; i++)
            AddRolledBack(life.AtNodes[i][shock], life.MixShares[i], sum);
        return sum;
    }

    private CurveValues[] RollBackBoth(int shock)
    {
        var sum = new CurveValues[ledger.Years + 1];
        Lanes[] product = ledger.NewColumn();
        double[] mixShares = new double[sum.Length];
        for (int i = 0; i < lives[0].MixShares.Length; i++)
        {
            for (int j = 0; j < lives[1].MixShares.Length; j++)
            {
                Lanes[] first = lives[0].AtNodes[i][shock];
                Lanes[] second = lives[1].AtNodes[j][shock];
                for (int vector = 0; vector < ledger.YearStarts[^1]; vector++)
                    product[vector] = first[vector] * second[vector];
                for (int year = 0; year < mixShares.Length; year++)
                    mixShares[year] = lives[0].MixShares[i][year] * lives[1].MixShares[j][year];
                AddRolledBack(product, mixShares, sum);
            }
        }

        return sum;
    }

    /// <summary>The backward pass for one survival curve, whose values are added to the sum with its share of the life in each year.</summary>
    private void AddRolledBack(Lanes[] survival, double[] mixShares, CurveValues[] sum)
    {
        ReadOnlySpan<Lanes> incomeWeights = ledger.IncomeWeights;
        ReadOnlySpan<Lanes> deathWeights = ledger.DeathWeights;
        int[] yearStarts = ledger.YearStarts;
        double[] discount = ledger.Discount;
        (int startYear, int startNode) = ledger.IncomeStart;
        Lanes income = Lanes.Zero;
        Lanes deathBenefit = Lanes.Zero;
        double reachesStart = 0;
        for (int year = yearsRolledBack - 1; year >= 0; year--)
        {
            double survivesYear = ledger.At(survival, year, ledger.EndNode);
            double carriedBack = isYearAlone ? 0 : survivesYear * discount[year];
            income *= carriedBack;
            deathBenefit *= carriedBack;
            for (int i = yearStarts[year]; i < yearStarts[year + 1]; i++)
            {
                income += incomeWeights[i] * survival[i];
                deathBenefit += deathWeights[i] * survival[i];
            }

            reachesStart = year == startYear ? ledger.At(survival, year, startNode) : survivesYear * reachesStart;
            ref CurveValues total = ref sum[year];
            total.Income += mixShares[year] * income.Total();
            total.DeathBenefit += mixShares[year] * deathBenefit.Total();
            total.ReachesStart += mixShares[year] * reachesStart;
        }
    }

    private double[] RollBack(double[] yearly)
    {
        double[] values = new double[yearly.Length + 1];
        for (int year = yearly.AsSpan().LastIndexOfAnyExcept(0); year >= 0; year--)
            values[year] = yearly[year] + (isYearAlone ? 0 : ledger.Discount[year] * values[year + 1]);
        return values;
    }

    /// <summary>Where a period spans a whole year: the expected value then of the lump sums for deaths earlier in that period.</summary>
    private double[] UnpaidClaims(DueDates dates)
    {
        double[] claims = new double[ledger.Years + 1];
        for (int year = 1; year < ledger.Years; year++)
        {
            int period = year * contract.Schedule.PerYear;
            double periodStart = dates.TimeOf(period);
            double lumpSum = contract.LumpSumIn(dates, period);
            if (periodStart >= contract.CoverEnd || lumpSum <= 0)
                break;

            double deaths =
                experienced.AnyoneAlive(periodStart) - experienced.AnyoneAlive(Math.Min(year, contract.CoverEnd));
            claims[year] = lumpSum * ledger.DiscountOver(year, dates.TimeOf(period + 1)) * deaths;
        }

        return claims;
    }

    /// <summary>For one survival curve, given life at a year: the ledger's two sums from then on, and the chance of reaching the income start.</summary>
    private struct CurveValues
    {
        public double Income;
        public double DeathBenefit;
        public double ReachesStart;
    }
}
