using System.Runtime.CompilerServices;

namespace PricingGrid.Core;

/// <summary>A value in its two parts. Certain payments are income, and instalments after death are a death benefit.</summary>
internal readonly record struct Liability(double Income, double DeathBenefit)
{
    public double Total => Income + DeathBenefit;
}

/// <summary>
/// The value at every whole year of the benefits still to come, by one backward pass over a ledger for each shock.
/// Values are linear in three curves: the annuitant's survival, the partner's, and their product. Each is rolled back alone,
/// and any state of the lives, or any mix of states, is a sum of the three.
/// </summary>
internal sealed class Reserves
{
    private readonly Ledger ledger;
    private readonly Sale sale;
    private readonly LifeCourse[] lives;
    private readonly Prospect[][] annuitant,
        partner,
        both;
    private readonly double[] certain,
        instalments,
        unpaid;
    private readonly double started,
        annuitantShare,
        partnerShare;
    private readonly ReducedRefundReserve? reducedRefund;

    /// <param name="ledger">The benefits.</param>
    /// <param name="factors">What each shock scales mortality by, from the year of valuation on. The first must be 1.</param>
    /// <param name="yearAlone">Whether each year's value leaves out all later years, which makes it that year's cash flow.</param>
    public Reserves(Ledger ledger, ReadOnlySpan<double> factors, bool yearAlone = false)
    {
        (this.ledger, sale, YearAlone) = (ledger, ledger.Sale, yearAlone);
        (annuitantShare, partnerShare) = (sale.ShareOf(0), sale.ShareOf(1));
        lives = new LifeCourse[sale.Lives.Length];
        for (int i = 0; i < lives.Length; i++)
            lives[i] = new LifeCourse(ledger, sale.Lifetimes[i], factors);

        (annuitant, partner, both) = (
            new Prospect[factors.Length][],
            new Prospect[factors.Length][],
            new Prospect[factors.Length][]
        );
        for (int shock = 0; shock < factors.Length; shock++)
        {
            annuitant[shock] = RollBack(lives[0], shock);
            if (lives.Length > 1)
                (partner[shock], both[shock]) = (RollBack(lives[1], shock), RollBackBoth(shock));
        }

        (certain, instalments) = (RollBack(ledger.Certain), RollBack(ledger.Instalments));
        started =
            sale.Schedule.CertainEnd > sale.Schedule.Start
                ? sale.AnyoneAlive(ledger.Dates?.TimeOf(ledger.Dates.Start) ?? sale.Schedule.Start)
                : 0;
        if (sale is { IsReduced: true, Refund: > 0, CoverEnd: > 0 })
            reducedRefund = new ReducedRefundReserve((PeriodicLedger)ledger, lives, factors.Length);
        unpaid = ledger is PeriodicLedger { Dates.Phase: < 0 } periodic
            ? reducedRefund?.Unpaid ?? UnpaidClaims(periodic.Dates)
            : [];
    }

    private bool YearAlone { get; }

    /// <summary>The chance that anyone is alive.</summary>
    public double Survival(int year) =>
        lives[0].Alive[year] + (lives.Length > 1 ? (1 - lives[0].Alive[year]) * lives[1].Alive[year] : 0);

    /// <summary>The unshocked reserve, given who is alive. A life that cannot be alive by then counts as dead.</summary>
    public double Given(int year, bool annuitantLives, bool partnerLives) =>
        Mix(year, shock: 0, annuitantLives ? 1 : 0, partnerLives ? 1 : 0, hasStarted: 1).Total
        + (reducedRefund?.Given(year, annuitantLives, partnerLives) ?? 0);

    /// <summary>The best estimate: the sum over who is alive, nobody included, of that state's unshocked chance times its reserve under the shock.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Liability Expected(int year, int shock = 0)
    {
        Liability value = Mix(year, shock, lives[0].Alive[year], lives.Length > 1 ? lives[1].Alive[year] : 0, started);
        double claims =
            reducedRefund is null ? 0
            : YearAlone ? reducedRefund.Claims[year]
            : reducedRefund.Expected(year, shock);
        if (unpaid.Length > 0)
            claims += unpaid[year] - (YearAlone ? ledger.Discount[year] * unpaid[year + 1] : 0);
        return value with { DeathBenefit = value.DeathBenefit + claims };
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Liability Mix(int year, int shock, double first, double second, double hasStarted)
    {
        Prospect one = annuitant[shock][year];
        double income = first * annuitantShare * one.Income,
            benefit = first * one.Benefit,
            starts = first * one.Starts;
        if (lives.Length > 1)
        {
            Prospect other = partner[shock][year],
                two = both[shock][year];
            income += second * (partnerShare * other.Income + first * (1 - annuitantShare - partnerShare) * two.Income);
            benefit += second * (other.Benefit - first * two.Benefit);
            starts += second * (other.Starts - first * two.Starts);
        }

        return new Liability(
            income + certain[year] * (year > ledger.IncomeStart.Year ? hasStarted : starts),
            benefit + instalments[year]
        );
    }

    private Prospect[] RollBack(LifeCourse life, int shock)
    {
        var sum = new Prospect[ledger.Years + 1];
        for (int i = 0; i < life.Weights.Length; i++)
            AddRolledBack(life.Survival[i][shock], life.Weights[i], sum);
        return sum;
    }

    private Prospect[] RollBackBoth(int shock)
    {
        var sum = new Prospect[ledger.Years + 1];
        Lanes[] product = ledger.NewColumn();
        double[] weights = new double[sum.Length];
        for (int i = 0; i < lives[0].Weights.Length; i++)
        {
            for (int j = 0; j < lives[1].Weights.Length; j++)
            {
                Lanes[] first = lives[0].Survival[i][shock],
                    second = lives[1].Survival[j][shock];
                for (int vector = 0; vector < ledger.YearStarts[^1]; vector++)
                    product[vector] = first[vector] * second[vector];
                for (int year = 0; year < weights.Length; year++)
                    weights[year] = lives[0].Weights[i][year] * lives[1].Weights[j][year];
                AddRolledBack(product, weights, sum);
            }
        }

        return sum;
    }

    private void AddRolledBack(Lanes[] survival, double[] weights, Prospect[] sum)
    {
        ReadOnlySpan<Lanes> incomeWeights = ledger.Income,
            benefitWeights = ledger.Benefit;
        (int[] yearStarts, double[] discount, (int startYear, int startNode)) = (
            ledger.YearStarts,
            ledger.Discount,
            ledger.IncomeStart
        );
        Lanes income = Lanes.Zero,
            benefit = Lanes.Zero;
        double starts = 0;
        for (int year = ledger.Years - 1; year >= 0; year--)
        {
            double survives = ledger.At(survival, year, ledger.EndNode),
                carried = YearAlone ? 0 : survives * discount[year],
                weight = weights[year];
            (income, benefit) = (income * carried, benefit * carried);
            for (int i = yearStarts[year]; i < yearStarts[year + 1]; i++)
                (income, benefit) = (
                    income + incomeWeights[i] * survival[i],
                    benefit + benefitWeights[i] * survival[i]
                );
            starts = year == startYear ? ledger.At(survival, year, startNode) : survives * starts;
            ref Prospect total = ref sum[year];
            total = new Prospect(
                total.Income + weight * Vector512.Sum(income),
                total.Benefit + weight * Vector512.Sum(benefit),
                total.Starts + weight * starts
            );
        }
    }

    private double[] RollBack(double[] yearly)
    {
        double[] values = new double[yearly.Length + 1];
        for (int year = yearly.AsSpan().LastIndexOfAnyExcept(0); year >= 0; year--)
            values[year] = yearly[year] + (YearAlone ? 0 : ledger.Discount[year] * values[year + 1]);
        return values;
    }

    /// <summary>Where a period spans a whole year: the expected value then of the lump sums for deaths earlier in that period.</summary>
    private double[] UnpaidClaims(DueDates dates)
    {
        double[] claims = new double[ledger.Years + 1];
        for (int year = 1; year < ledger.Years; year++)
        {
            int period = year * sale.Schedule.PerYear;
            double start = dates.TimeOf(period),
                amount = sale.LumpSum(start, dates.Paid[period]);
            if (start >= sale.CoverEnd || amount <= 0)
                break;
            claims[year] =
                amount
                * ledger.DiscountOver(year, dates.TimeOf(period + 1))
                * (sale.AnyoneAlive(start) - sale.AnyoneAlive(Math.Min(year, sale.CoverEnd)));
        }

        return claims;
    }

    /// <summary>For one survival curve, given life at a year: the ledger's two sums from then on, and the chance of reaching the income start.</summary>
    private readonly record struct Prospect(double Income, double Benefit, double Starts);
}
