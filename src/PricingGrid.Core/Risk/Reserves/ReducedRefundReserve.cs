namespace PricingGrid.Core;

/// <summary>
/// The reserve for a cash refund on two lives with reduced shares, which depends on when the first died, as in <see cref="ReducedRefund"/>.
/// A year has m + 2 steps: an instant at its start, and the spans between its nodes. Chances and discounts run from the start of a step's own year.
/// With deaths in steps i ≤ j and the survivor's share s, the refund is left(i) − s × paid(j), where left(i) = refund − (1 − s) × paid(i).
/// Going back in i, the steps j that owe a refund are a window that only widens, so one backward pass serves every year.
/// </summary>
internal sealed class ReducedRefundReserve
{
    private readonly PeriodicLedger ledger;
    private readonly LifeCourse[] lives;
    private readonly int stepsPerYear,
        years;
    private readonly double refund;

    // For each step: the full income paid by its start, and the discount on a refund for a death in it.
    private readonly double[] paid,
        discount;

    // By shock and year: the best estimate. By year: the unshocked reserve with both alive, and by survivor, with one.
    private readonly double[][] expected,
        alone;
    private readonly double[] together;

    public ReducedRefundReserve(PeriodicLedger ledger, LifeCourse[] lives, int shocks)
    {
        (this.ledger, this.lives, Sale sale, DueDates dates) = (ledger, lives, ledger.Sale, ledger.Dates);
        (int perYear, stepsPerYear, refund) = (sale.Schedule.PerYear, sale.Schedule.PerYear + 2, sale.Refund);
        while (
            years < Math.Min(ledger.Years, sale.CoverEnd)
            && Math.Min(sale.ShareOf(0), sale.ShareOf(1)) * dates.PaidBefore(years) <= refund
        )
            years++;

        (paid, discount) = (new double[years * stepsPerYear], new double[years * stepsPerYear]);
        for (int year = 0, step = 0; year < years; year++, step += stepsPerYear)
        {
            paid[step] = dates.PaidBefore(year);
            dates.Paid.AsSpan(year * perYear, perYear).CopyTo(paid.AsSpan(step + 1));
            paid[step + perYear + 1] = dates.PaidBefore(year + 1);
            ledger.DiscountToEdges(year)[..stepsPerYear].CopyTo(discount.AsSpan(step));
        }

        double[] NewYears(int _ = 0) => new double[ledger.Years + 1];
        (expected, alone, together, Claims, Unpaid) = (
            [.. Enumerable.Range(0, shocks).Select(NewYears)],
            [NewYears(), NewYears()],
            NewYears(),
            NewYears(),
            NewYears()
        );
        double[][][][] deaths = Array.ConvertAll(lives, life =>
            Array.ConvertAll(life.Survival, lifetime => Array.ConvertAll(lifetime, DeathsByStep))
        );
        AddSurvivor(0, deaths);
        AddSurvivor(1, deaths);
    }

    /// <summary>For each year, the expected value at its start of the refunds for its deaths.</summary>
    public double[] Claims { get; }

    /// <summary>For each year, the same of refunds for earlier deaths whose period has not ended.</summary>
    public double[] Unpaid { get; }

    /// <summary>The value given who is alive. One who is not has only just died, so that all income until then was paid in full.</summary>
    public double Given(int year, bool annuitantLives, bool partnerLives) =>
        (annuitantLives && lives[0].CanLive(year), partnerLives && lives[1].CanLive(year)) switch
        {
            (true, true) => together[year],
            (true, false) => alone[0][year],
            (false, true) => alone[1][year],
            _ => 0,
        };

    /// <summary>The expected value, over every history, of the refunds for deaths from this year on, when the shock starts.</summary>
    public double Expected(int year, int shock) => expected[shock][year];

    private double[] DeathsByStep(Lanes[] survival)
    {
        double[] deaths = new double[paid.Length];
        for (int year = 0; year < years; year++)
            ledger.CoveredDeaths(survival, year, deaths.AsSpan(year * stepsPerYear + 1, stepsPerYear - 1));
        return deaths;
    }

    /// <summary>The chance, seen from time 0, of a life's death in each step.</summary>
    private double[] History(int life, double[][][] deaths)
    {
        double[] chances = new double[paid.Length];
        for (int i = 0; i < deaths.Length; i++)
        {
            for (int year = 0, step = 0; year < years; year++)
            {
                for (
                    double alive = lives[life].Alive[year] * lives[life].Weights[i][year], end = step + stepsPerYear;
                    step < end;
                    step++
                )
                    chances[step] += alive * deaths[i][0][step];
            }
        }

        return chances;
    }

    private void AddSurvivor(int life, double[][][][] deaths)
    {
        // Over the other's deaths before each step: their chance, and the sum of chance × left.
        double share = ledger.Sale.ShareOf(life);
        double[] own = History(life, deaths[life]),
            other = History(1 - life, deaths[1 - life]);
        double[] dead = new double[paid.Length + 1],
            left = new double[paid.Length + 1],
            owed = new double[paid.Length];
        for (int i = 0; i < paid.Length; i++)
            (dead[i + 1], left[i + 1]) = (dead[i] + other[i], left[i] + other[i] * (refund - (1 - share) * paid[i]));

        // What a last death in each step is owed, over all first deaths. Deaths in one step count once, with the partner as the survivor.
        for (int year = 0, j = 0, due = paid.Length; year < years; year++)
        {
            double claim = 0;
            for (int end = j + stepsPerYear; j < end; j++)
            {
                while (due > 0 && (1 - share) * paid[due - 1] + share * paid[j] >= refund)
                    due--;
                int firsts = Math.Min(due, j + life);
                owed[j] = left[firsts] - share * paid[j] * dead[firsts];
                Claims[year] += claim = own[j] * discount[j] * owed[j];
            }

            Unpaid[year + 1] += claim / ledger.Discount[year];
        }

        var survivor = new Survivor(
            life,
            share,
            dead,
            left,
            owed,
            new double[paid.Length + 1],
            new double[paid.Length]
        );
        for (int shock = 0; shock < expected.Length; shock++)
        {
            for (int i = 0; i < deaths[life].Length; i++)
            {
                RollBackAlone(survivor, i, shock, deaths[life][i][shock]);
                for (int j = 0; j < deaths[1 - life].Length; j++)
                    RollBackTogether(survivor, i, j, shock, deaths[1 - life][j][shock]);
            }
        }
    }

    private double Carried(int life, int lifetime, int shock, int year) =>
        ledger.Discount[year] * ledger.At(lives[life].Survival[lifetime][shock], year, ledger.EndNode);

    /// <summary>Adds the states in which the other has died, and fills <see cref="Survivor.AfterFirstDeath"/>.</summary>
    private void RollBackAlone(Survivor survivor, int lifetime, int shock, double[] deaths)
    {
        (
            int life,
            double share,
            double[] dead,
            double[] left,
            double[] owed,
            double[] beyond,
            double[] afterFirstDeath
        ) = survivor;

        // The window runs from the step to its end. Its sums, and the factor that reaches its end's year, are as at the step's year.
        double claims = 0,
            paidClaims = 0,
            reach = 1,
            later = 0;
        int end = paid.Length;
        for (int year = years - 1; year >= 0; year--)
        {
            double carried = Carried(life, lifetime, shock, year);
            (claims, paidClaims, reach, later) = (
                claims * carried,
                paidClaims * carried,
                reach * carried,
                later * carried
            );
            int first = year * stepsPerYear;
            for (int step = first + stepsPerYear - 1; step >= first; step--)
            {
                double claim = deaths[step] * discount[step],
                    remains = refund - (1 - share) * paid[step];
                beyond[step] = later += claim * owed[step];
                if (paid[step] >= refund)
                {
                    (end, reach, afterFirstDeath[step]) = (step, 1, 0);
                    continue;
                }

                for (; end < paid.Length && share * paid[end] < remains; end++)
                {
                    double further = reach * deaths[end] * discount[end];
                    (claims, paidClaims) = (claims + further, paidClaims + further * paid[end]);
                    if ((end + 1) % stepsPerYear == 0)
                        reach *= Carried(life, lifetime, shock, end / stepsPerYear);
                }

                afterFirstDeath[step] = remains * claims - share * paidClaims + life * claim * (refund - paid[step]);
                (claims, paidClaims) = (claims + claim, paidClaims + claim * paid[step]);
            }

            // Within the window every earlier first death leaves a refund; beyond it, only those that leave one whatever the year.
            double weight = lives[life].Weights[lifetime][year];
            expected[shock][year] +=
                lives[life].Alive[year]
                * weight
                * (left[first] * claims - share * dead[first] * paidClaims + reach * beyond[end]);
            alone[life][year] += shock == 0 ? weight * afterFirstDeath[first] : 0;
        }
    }

    private void RollBackTogether(Survivor survivor, int lifetime, int otherLifetime, int shock, double[] otherDeaths)
    {
        (LifeCourse own, LifeCourse other, double value) = (lives[survivor.Life], lives[1 - survivor.Life], 0);
        for (int year = years - 1; year >= 0; year--)
        {
            value *=
                Carried(survivor.Life, lifetime, shock, year)
                * ledger.At(other.Survival[otherLifetime][shock], year, ledger.EndNode);
            for (int step = year * stepsPerYear; step < (year + 1) * stepsPerYear; step++)
                value += otherDeaths[step] * survivor.AfterFirstDeath[step];
            double weighted = own.Weights[lifetime][year] * other.Weights[otherLifetime][year] * value;
            expected[shock][year] += own.Alive[year] * other.Alive[year] * weighted;
            together[year] += shock == 0 ? weighted : 0;
        }
    }

    /// <summary>
    /// The life that dies last. By step, <paramref name="Beyond"/> is the value of what its deaths from then on are owed,
    /// and <paramref name="AfterFirstDeath"/> that of the refund if the other dies then; both are for the lifetime and shock in hand.
    /// </summary>
    private sealed record Survivor(
        int Life,
        double Share,
        double[] OtherDead,
        double[] Left,
        double[] Owed,
        double[] Beyond,
        double[] AfterFirstDeath
    );
}
