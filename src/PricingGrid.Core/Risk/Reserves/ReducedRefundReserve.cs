namespace PricingGrid.Core;

/// <summary>
/// The reserve for a <see cref="RefundAfterFirstDeath"/>. A year has m + 2 steps: an instant at its start, and the spans between
/// its nodes. Chances and discounts run from the start of a step's own year. With deaths in steps i ≤ j and the survivor's share s,
/// <code>refund = left(i) − s × paid(j), where left(i) = amount − (1 − s) × paid(i)</code>
/// Going back in i, the steps j that owe a refund are a window that only widens, so one backward pass serves every year.
/// </summary>
internal sealed class ReducedRefundReserve
{
    private readonly PeriodicLedger ledger;
    private readonly LedgerSurvival[] lives;
    private readonly LedgerSurvival[] experience;
    private readonly SurvivorShares shares;
    private readonly double amount;
    private readonly int stepsPerYear;

    // The years in which a death may leave a refund.
    private readonly int years;

    // For each step: the full income paid by its start, and the discount on a refund for a death in it.
    private readonly double[] paid;
    private readonly double[] discount;

    // By shock and year: the best estimate.
    private readonly double[][] expected;

    // By year: the unshocked reserve with both alive, and, for each survivor, with that one alone.
    private readonly double[] withBoth;
    private readonly double[][] withOne;

    /// <param name="ledger">The benefits.</param>
    /// <param name="lives">The survival on which the future is valued.</param>
    /// <param name="experience">The survival that gives the chance of each history; usually the same.</param>
    public ReducedRefundReserve(PeriodicLedger ledger, LedgerSurvival[] lives, LedgerSurvival[] experience)
    {
        PricedContract contract = ledger.Contract;
        this.ledger = ledger;
        this.lives = lives;
        this.experience = experience;
        shares = contract.Shares;
        amount = contract.DeathAmount;
        stepsPerYear = contract.Schedule.PerYear + 2;

        double leastShare = Math.Min(shares.AnnuitantOnly, shares.PartnerOnly);
        while (
            years < Math.Min(ledger.Years, contract.CoverEnd)
            && leastShare * ledger.Dates.PaidBeforeYear(years) <= amount
        )
            years++;

        paid = new double[years * stepsPerYear];
        discount = new double[years * stepsPerYear];
        FillSteps(contract.Schedule.PerYear);

        double[] NewYears() => new double[ledger.Years + 1];
        expected = [.. Enumerable.Range(0, lives[0].Shocks).Select(_ => NewYears())];
        withBoth = NewYears();
        withOne = [NewYears(), NewYears()];
        ClaimsOfYear = NewYears();
        UnpaidClaims = NewYears();

        // By life, lifetime, shock and step.
        double[][][][] deaths = Array.ConvertAll(lives, life =>
            Array.ConvertAll(life.AtNodes, lifetime => Array.ConvertAll(lifetime, DeathsByStep))
        );
        double[][] histories = [DeathsSeenFromIssue(0, deaths[0]), DeathsSeenFromIssue(1, deaths[1])];
        AddSurvivor(0, deaths, histories);
        AddSurvivor(1, deaths, histories);
    }

    /// <summary>For each year, the expected value at its start of the refunds for its deaths.</summary>
    public double[] ClaimsOfYear { get; }

    /// <summary>For each year, the same of refunds for earlier deaths whose period has not ended.</summary>
    public double[] UnpaidClaims { get; }

    /// <summary>The value given who is alive. One who is not has only just died, so that all income until then was paid in full.</summary>
    public double Given(int year, bool annuitantLives, bool partnerLives) =>
        (annuitantLives && lives[0].CanBeAlive(year), partnerLives && lives[1].CanBeAlive(year)) switch
        {
            (true, true) => withBoth[year],
            (true, false) => withOne[0][year],
            (false, true) => withOne[1][year],
            _ => 0,
        };

    /// <summary>The expected value, over every history, of the refunds for deaths from this year on, when the shock starts.</summary>
    public double Expected(int year, int shock) => expected[shock][year];

    private void FillSteps(int perYear)
    {
        DueDates dates = ledger.Dates;
        for (int year = 0; year < years; year++)
        {
            int first = year * stepsPerYear;
            paid[first] = dates.PaidBeforeYear(year);
            dates.PaidBefore.Values.Slice(year * perYear + 1, perYear).CopyTo(paid.AsSpan(first + 1));
            paid[first + perYear + 1] = dates.PaidBeforeYear(year + 1);
            ledger.DiscountToEdges(year)[..stepsPerYear].CopyTo(discount.AsSpan(first));
        }
    }

    private double[] DeathsByStep(Lanes[] survival)
    {
        double[] deaths = new double[paid.Length];
        for (int year = 0; year < years; year++)
            ledger.WriteCoveredDeaths(survival, year, deaths.AsSpan(year * stepsPerYear + 1, stepsPerYear - 1));
        return deaths;
    }

    /// <summary>The chance, seen from time 0, of a life's death in each step.</summary>
    private double[] DeathsSeenFromIssue(int life, double[][][] deaths)
    {
        double[] chances = new double[paid.Length];
        LedgerSurvival history = experience[life];
        for (int lifetime = 0; lifetime < history.AtNodes.Length; lifetime++)
        {
            double[] unshocked =
                history == lives[life] ? deaths[lifetime][0] : DeathsByStep(history.AtNodes[lifetime][0]);
            for (int year = 0; year < years; year++)
            {
                double alive = history.Alive[year] * history.MixShares[lifetime][year];
                for (int step = year * stepsPerYear; step < (year + 1) * stepsPerYear; step++)
                    chances[step] += alive * unshocked[step];
            }
        }

        return chances;
    }

    private void AddSurvivor(int life, double[][][][] deaths, double[][] histories)
    {
        var survivor = new Survivor(life, shares.OfSurvivor(life), paid.Length);
        double[] ownDeaths = histories[life];
        RefundAfterFirstDeath.SumFirstDeaths(histories[1 - life], paid, survivor.OtherDead, survivor.PaidWhenOtherDied);

        var refund = new RefundAfterFirstDeath(
            amount,
            shares,
            life,
            paid,
            survivor.OtherDead,
            survivor.PaidWhenOtherDied
        );
        for (int year = 0; year < years; year++)
        {
            double claim = 0;
            for (int step = year * stepsPerYear; step < (year + 1) * stepsPerYear; step++)
            {
                survivor.Owed[step] = refund.OwedOnLastDeath(step).Value;
                claim = ownDeaths[step] * discount[step] * survivor.Owed[step];
                ClaimsOfYear[year] += claim;
            }

            // The year's last step is paid in the next year.
            UnpaidClaims[year + 1] += claim / ledger.Discount[year];
        }

        for (int shock = 0; shock < expected.Length; shock++)
        {
            for (int lifetime = 0; lifetime < deaths[life].Length; lifetime++)
            {
                RollBackAlone(survivor, lifetime, shock, deaths[life][lifetime][shock]);
                for (int otherLifetime = 0; otherLifetime < deaths[1 - life].Length; otherLifetime++)
                    RollBackTogether(survivor, lifetime, otherLifetime, shock, deaths[1 - life][otherLifetime][shock]);
            }
        }
    }

    /// <summary>Discount × survival over a year.</summary>
    private double CarriedBack(int life, int lifetime, int shock, int year) =>
        ledger.Discount[year] * ledger.At(lives[life].AtNodes[lifetime][shock], year, ledger.EndNode);

    /// <summary>Adds the states in which the other has died, and fills <see cref="Survivor.AfterFirstDeath"/>.</summary>
    private void RollBackAlone(Survivor survivor, int lifetime, int shock, double[] deaths)
    {
        int life = survivor.Life;
        double share = survivor.Share;
        double[] owed = survivor.Owed;
        double[] owedFrom = survivor.OwedFrom;
        double[] afterFirstDeath = survivor.AfterFirstDeath;

        // The window runs from the step to windowEnd. Its sums, and the factor back from its end's year, are as at the step's year.
        int windowEnd = paid.Length;
        double claims = 0;
        double claimsTimesReceived = 0;
        double backFromWindowEnd = 1;
        double owedLater = 0;
        for (int year = years - 1; year >= 0; year--)
        {
            double carriedBack = CarriedBack(life, lifetime, shock, year);
            claims *= carriedBack;
            claimsTimesReceived *= carriedBack;
            backFromWindowEnd *= carriedBack;
            owedLater *= carriedBack;

            int first = year * stepsPerYear;
            for (int step = first + stepsPerYear - 1; step >= first; step--)
            {
                double claim = deaths[step] * discount[step];
                owedLater += claim * owed[step];
                owedFrom[step] = owedLater;
                if (paid[step] >= amount)
                {
                    windowEnd = step;
                    backFromWindowEnd = 1;
                    afterFirstDeath[step] = 0;
                    continue;
                }

                double left = amount - (1 - share) * paid[step];
                for (; windowEnd < paid.Length && share * paid[windowEnd] < left; windowEnd++)
                {
                    double addedClaim = backFromWindowEnd * deaths[windowEnd] * discount[windowEnd];
                    claims += addedClaim;
                    claimsTimesReceived += addedClaim * paid[windowEnd];
                    if ((windowEnd + 1) % stepsPerYear == 0)
                        backFromWindowEnd *= CarriedBack(life, lifetime, shock, windowEnd / stepsPerYear);
                }

                // Two deaths in one step count once, with the partner as the survivor.
                double inSameStep = life == 1 ? claim * (amount - paid[step]) : 0;
                afterFirstDeath[step] = left * claims - share * claimsTimesReceived + inSameStep;
                claims += claim;
                claimsTimesReceived += claim * paid[step];
            }

            // Within the window every earlier first death leaves a refund; beyond it, only those that leave one whatever the year.
            double otherDead = survivor.OtherDead[first];
            double leftAfterEarlierDeaths = amount * otherDead - (1 - share) * survivor.PaidWhenOtherDied[first];
            double value =
                leftAfterEarlierDeaths * claims
                - share * otherDead * claimsTimesReceived
                + backFromWindowEnd * owedFrom[windowEnd];
            double weight = lives[life].MixShares[lifetime][year];
            expected[shock][year] += experience[life].Alive[year] * weight * value;
            if (shock == 0)
                withOne[life][year] += weight * afterFirstDeath[first];
        }
    }

    private void RollBackTogether(Survivor survivor, int lifetime, int otherLifetime, int shock, double[] otherDeaths)
    {
        LedgerSurvival own = lives[survivor.Life];
        LedgerSurvival other = lives[1 - survivor.Life];
        double[] afterFirstDeath = survivor.AfterFirstDeath;
        double value = 0;
        for (int year = years - 1; year >= 0; year--)
        {
            value *=
                CarriedBack(survivor.Life, lifetime, shock, year)
                * ledger.At(other.AtNodes[otherLifetime][shock], year, ledger.EndNode);
            for (int step = year * stepsPerYear; step < (year + 1) * stepsPerYear; step++)
                value += otherDeaths[step] * afterFirstDeath[step];

            double weighted = own.MixShares[lifetime][year] * other.MixShares[otherLifetime][year] * value;
            expected[shock][year] += experience[0].Alive[year] * experience[1].Alive[year] * weighted;
            if (shock == 0)
                withBoth[year] += weighted;
        }
    }

    /// <summary>The life that dies last, and its figures by step.</summary>
    private sealed class Survivor(int life, double share, int steps)
    {
        public int Life => life;

        public double Share => share;

        /// <summary>The chance that the other has died before the step.</summary>
        public double[] OtherDead { get; } = new double[steps + 1];

        /// <summary>The same, weighted by the income that had been paid at that death.</summary>
        public double[] PaidWhenOtherDied { get; } = new double[steps + 1];

        /// <summary>What this life's death in the step is owed, over all first deaths.</summary>
        public double[] Owed { get; } = new double[steps];

        /// <summary>For the lifetime and shock in hand: the value of what its deaths from the step on are owed.</summary>
        public double[] OwedFrom { get; } = new double[steps + 1];

        /// <summary>For the same: the value of the refund if the other dies in the step.</summary>
        public double[] AfterFirstDeath { get; } = new double[steps];
    }
}
