using System.Runtime.InteropServices;
using MathNet.Numerics.Distributions;

namespace PricingGrid.Core;

/// <summary>
/// Draws a pool's benefits from the number of last deaths in each interval, at a cost that does not depend on its size. That is exact for
/// payments on due dates with full shares. Otherwise a death is put at the middle of its interval, and what the dates of first deaths
/// add is a normal variable with their exact mean and variance, given the last deaths. One instance serves one thread.
/// </summary>
internal sealed class DeathCounts
{
    private readonly SurvivorShares shares;
    private readonly Outcome[] outcomes;

    // By life and interval.
    private readonly double[][] hazards;
    private readonly double[][] alive;

    // For each interval: the chance of the last death in it for a contract that reaches it, and the mean and variance of the value then.
    private readonly double[] chances;
    private readonly double[] means;
    private readonly double[] variances;

    // For each survivor and interval: the number of intervals in which a first death leaves a refund due.
    private readonly int[][] intervalsRefunded = [];
    private readonly FirstDeaths[] firstDeathsBefore = [];
    private double preparedShock = double.NaN;

    public DeathCounts(PricedContract contract, DeathInterval[] intervals, double[][] hazards)
    {
        this.hazards = hazards;
        shares = contract.Shares;
        alive = Array.ConvertAll(hazards, hazard => new double[hazard.Length]);
        outcomes = Array.ConvertAll(intervals, each =>
            double.IsFinite(each.End) ? each.At((each.Start + each.End) / 2) : each.Opening
        );
        chances = new double[outcomes.Length];
        means = Array.ConvertAll(outcomes, outcome => outcome.Value);
        variances = new double[outcomes.Length];
        if (shares.ChangeOnFirstDeath)
        {
            intervalsRefunded = [IntervalsRefunded(shares.AnnuitantOnly), IntervalsRefunded(shares.PartnerOnly)];
            firstDeathsBefore = new FirstDeaths[outcomes.Length + 1];
        }
    }

    public double Draw(BlockRandom random, int holders, double shock)
    {
        if (shock != preparedShock)
            Prepare(shock);

        double total = 0;
        double variance = 0;
        for (int interval = 0; holders > 0; interval++)
        {
            int deaths = BinomialDraw.Of(random, holders, chances[interval]);
            holders -= deaths;
            total += deaths * means[interval];
            variance += deaths * variances[interval];
        }

        return variance > 0 ? Normal.Sample(random, total, Math.Sqrt(variance)) : total;
    }

    /// <summary>The mean of one contract's draws when there is no shock.</summary>
    public double UnshockedMean()
    {
        Prepare(shock: 1);
        double mean = 0;
        for (int i = chances.Length - 1; i >= 0; i--)
            mean = chances[i] * means[i] + (1 - chances[i]) * mean;
        return mean;
    }

    private void Prepare(double shock)
    {
        preparedShock = shock;
        for (int life = 0; life < hazards.Length; life++)
        {
            Span<Lanes> hazard = MemoryMarshal.Cast<double, Lanes>(hazards[life].AsSpan());
            Span<Lanes> survival = MemoryMarshal.Cast<double, Lanes>(alive[life].AsSpan());
            for (int i = 0; i < hazard.Length; i++)
                survival[i] = Exponent.Exp(hazard[i] * -shock);
        }

        double anyoneBefore = 1;
        for (int i = 0; i < chances.Length; i++)
        {
            double anyoneAfter = alive[0][i + 1] + (alive.Length > 1 ? (1 - alive[0][i + 1]) * alive[1][i + 1] : 0);
            chances[i] = anyoneAfter > 0 ? 1 - anyoneAfter / anyoneBefore : 1;
            anyoneBefore = anyoneAfter;
        }

        if (shares.ChangeOnFirstDeath)
            PrepareReducedShares();
    }

    private void PrepareReducedShares()
    {
        // Sums are of the gap from the value of a full income, which is also the value if both die in one interval.
        Array.Clear(means);
        Array.Clear(variances);
        AddSurvivor(0);
        AddSurvivor(1);
        double[] annuitant = alive[0];
        double[] partner = alive[1];
        for (int i = 0; i < outcomes.Length; i++)
        {
            double lastDeath =
                (annuitant[i] - annuitant[i + 1]) * (1 - partner[i + 1])
                + (partner[i] - partner[i + 1]) * (1 - annuitant[i]);
            double meanGap = lastDeath > 0 ? means[i] / lastDeath : 0;
            means[i] = outcomes[i].Value + meanGap;
            variances[i] = lastDeath > 0 ? Math.Max(0, variances[i] / lastDeath - meanGap * meanGap) : 0;
        }
    }

    /// <summary>
    /// After a first death at which the income's value was I and R had been received, the gap is level + lost × I.
    /// Where a refund is due, it is refund − perReceived × R more. This sums the gap and its square over the first deaths.
    /// </summary>
    private void AddSurvivor(int survivor)
    {
        double[] own = alive[survivor];
        double[] other = alive[1 - survivor];
        double lost = 1 - shares.OfSurvivor(survivor);
        for (int last = 0; last < outcomes.Length && lost > 0 && own[last] > 0; last++)
        {
            ref readonly Outcome outcome = ref outcomes[last];
            double level = -lost * outcome.Income - outcome.Discount * Math.Max(0, outcome.LumpSum);
            double refund = outcome.Discount * (outcome.LumpSum + lost * outcome.Received);
            double perReceived = outcome.Discount * lost;

            FirstDeaths all = firstDeathsBefore[last];
            FirstDeaths refunded = firstDeathsBefore[intervalsRefunded[survivor][last]];
            double refunds = refund * refunded.Chance - perReceived * refunded.Received;
            double incomeSquared =
                level * (level * all.Chance + 2 * lost * all.Income) + lost * lost * all.IncomeSquared;
            double incomeTimesRefund =
                level * refunds + lost * (refund * refunded.Income - perReceived * refunded.Product);
            double refundSquared =
                refund * refunds - perReceived * (refund * refunded.Received - perReceived * refunded.ReceivedSquared);

            double dies = own[last] - own[last + 1];
            means[last] += dies * (level * all.Chance + lost * all.Income + refunds);
            variances[last] += dies * (incomeSquared + 2 * incomeTimesRefund + refundSquared);
            firstDeathsBefore[last + 1] = all.With(other[last] - other[last + 1], outcome.Income, outcome.Received);
        }
    }

    private int[] IntervalsRefunded(double share) =>
        [.. Enumerable.Range(0, outcomes.Length).Select(last => IntervalsRefunded(last, share))];

    private int IntervalsRefunded(int last, double share)
    {
        int low = 0;
        int high = last;
        while (low < high)
        {
            int middle = (low + high) / 2;
            if (outcomes[last].LumpSumAfter(outcomes[middle], share) > 0)
                low = middle + 1;
            else
                high = middle;
        }

        return low;
    }

    /// <summary>Sums, weighted by chance, over the first deaths before some interval.</summary>
    private readonly record struct FirstDeaths(
        double Chance,
        double Income,
        double Received,
        double IncomeSquared,
        double ReceivedSquared,
        double Product
    )
    {
        public FirstDeaths With(double chance, double income, double received) =>
            new(
                Chance + chance,
                Income + chance * income,
                Received + chance * received,
                IncomeSquared + chance * income * income,
                ReceivedSquared + chance * received * received,
                Product + chance * income * received
            );
    }
}
