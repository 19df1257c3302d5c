using System.Runtime.InteropServices;
using MathNet.Numerics.Distributions;

namespace PricingGrid.Core;

/// <summary>
/// Draws a pool's benefits from the number of last deaths in each stretch, at a cost that does not depend on its size. That is exact for
/// payments on due dates with full shares. Otherwise a death is put at the middle of its stretch, and what the dates of first deaths
/// add is a normal variable with their exact mean and variance, given the last deaths. One instance serves one thread.
/// </summary>
internal sealed class DeathCounts
{
    private readonly Sale sale;
    private readonly double[][] hazards,
        alive;
    private readonly Outcome[] outcomes;

    // For each stretch: the chance of the last death in it for a contract that reaches it, and the mean and variance of the value then.
    private readonly double[] chances,
        means,
        variances;

    // For each survivor and stretch: the number of stretches in which a first death leaves a refund due.
    private readonly int[][] refunded = [];
    private readonly FirstDeaths[] earlier = [];
    private double preparedFor = double.NaN;

    public DeathCounts(Sale sale, Stretch[] stretches, double[][] hazards)
    {
        (this.sale, this.hazards, alive) = (
            sale,
            hazards,
            Array.ConvertAll(hazards, hazard => new double[hazard.Length])
        );
        outcomes = Array.ConvertAll(stretches, each =>
            double.IsFinite(each.End) ? each.At((each.Start + each.End) / 2) : each.Opening
        );
        (chances, means, variances) = (
            new double[outcomes.Length],
            Array.ConvertAll(outcomes, each => each.Value),
            new double[outcomes.Length]
        );
        if (sale.IsReduced)
            (refunded, earlier) = (
                [Refunded(sale.ShareOf(0)), Refunded(sale.ShareOf(1))],
                new FirstDeaths[outcomes.Length + 1]
            );
    }

    public double Draw(BlockRandom random, int holders, double shock)
    {
        if (shock != preparedFor)
            Prepare(preparedFor = shock);

        double total = 0,
            variance = 0;
        for (int i = 0; holders > 0; i++)
        {
            int deaths = BinomialDraw.Of(random, holders, chances[i]);
            (holders, total, variance) = (
                holders - deaths,
                total + deaths * means[i],
                variance + deaths * variances[i]
            );
        }

        return variance > 0 ? Normal.Sample(random, total, Math.Sqrt(variance)) : total;
    }

    /// <summary>The mean of one contract's draws when there is no shock.</summary>
    public double UnshockedMean()
    {
        Prepare(preparedFor = 1);
        double mean = 0;
        for (int i = chances.Length - 1; i >= 0; i--)
            mean = chances[i] * means[i] + (1 - chances[i]) * mean;
        return mean;
    }

    private void Prepare(double shock)
    {
        for (int life = 0; life < hazards.Length; life++)
        {
            Span<Lanes> hazard = MemoryMarshal.Cast<double, Lanes>(hazards[life].AsSpan()),
                survival = MemoryMarshal.Cast<double, Lanes>(alive[life].AsSpan());
            for (int i = 0; i < hazard.Length; i++)
                survival[i] = Exponent.Exp(hazard[i] * -shock);
        }

        double before = 1;
        for (int i = 0; i < chances.Length; i++)
        {
            double after = alive[0][i + 1] + (alive.Length > 1 ? (1 - alive[0][i + 1]) * alive[1][i + 1] : 0);
            (chances[i], before) = (after > 0 ? 1 - after / before : 1, after);
        }

        if (sale.IsReduced)
            PrepareReduced();
    }

    private void PrepareReduced()
    {
        // Sums are of the value less that of a full income, which is also the value if both die in one stretch.
        Array.Clear(means);
        Array.Clear(variances);
        AddSurvivor(0);
        AddSurvivor(1);
        (double[] first, double[] second) = (alive[0], alive[1]);
        for (int i = 0; i < outcomes.Length; i++)
        {
            double chance =
                (first[i] - first[i + 1]) * (1 - second[i + 1]) + (second[i] - second[i + 1]) * (1 - first[i]);
            double gap = chance > 0 ? means[i] / chance : 0;
            (means[i], variances[i]) = (
                outcomes[i].Value + gap,
                chance > 0 ? Math.Max(0, variances[i] / chance - gap * gap) : 0
            );
        }
    }

    private void AddSurvivor(int survivor)
    {
        (double[] own, double[] other, double lost) = (
            alive[survivor],
            alive[1 - survivor],
            1 - sale.ShareOf(survivor)
        );
        for (int last = 0; last < outcomes.Length && lost > 0 && own[last] > 0; last++)
        {
            // After a first death with income I and receipts R, the gap is level + lost × I, and where a refund is due, refund − fall × R more.
            ref readonly Outcome outcome = ref outcomes[last];
            double level = -lost * outcome.Income - outcome.Discount * Math.Max(0, outcome.LumpSum);
            double refund = outcome.Discount * (outcome.LumpSum + lost * outcome.Received),
                fall = outcome.Discount * lost;
            FirstDeaths all = earlier[last],
                due = earlier[refunded[survivor][last]];
            double refunds = refund * due.Chance - fall * due.Received,
                dies = own[last] - own[last + 1];
            means[last] += dies * (level * all.Chance + lost * all.Income + refunds);
            variances[last] +=
                dies
                * (
                    level * (level * all.Chance + 2 * lost * all.Income)
                    + lost * lost * all.IncomeSquared
                    + 2 * (level * refunds + lost * (refund * due.Income - fall * due.Product))
                    + refund * refunds
                    - fall * (refund * due.Received - fall * due.ReceivedSquared)
                );
            earlier[last + 1] = all.With(other[last] - other[last + 1], outcome.Income, outcome.Received);
        }
    }

    private int[] Refunded(double share) =>
        [
            .. outcomes.Select(
                (last, index) =>
                {
                    int low = 0,
                        high = index;
                    while (low < high)
                    {
                        int middle = (low + high) / 2;
                        (low, high) =
                            last.LumpSum + (1 - share) * (last.Received - outcomes[middle].Received) > 0
                                ? (middle + 1, high)
                                : (low, middle);
                    }

                    return low;
                }
            ),
        ];

    /// <summary>Sums, weighted by chance, over the first deaths before some stretch.</summary>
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
