namespace PricingGrid.Core;

/// <summary>
/// With payments on due dates the value takes one figure for each period of the last death, or with reduced shares for each pair of periods.
/// The pairs are not stored: for each last death, the earlier periods fall into a few runs along which the value only rises or only falls.
/// </summary>
internal sealed class PeriodicOutcomes : Outcomes
{
    // The pairs of this many periods take about ten seconds.
    private const int MaxPairedPeriods = 25_000;

    private readonly Outcome[] outcomes;
    private readonly CancellationToken cancellation;

    // The chance that the last death is in each period and the income was paid in full.
    private readonly double[] paidInFull;
    private readonly List<Run> runs = [];

    public PeriodicOutcomes(PricedContract contract, DeathInterval[] intervals, CancellationToken cancellation)
    {
        this.cancellation = cancellation;
        outcomes = Array.ConvertAll(intervals, interval => interval.Opening);
        double[] AtEachStart(Func<double, double> survival) =>
            [.. intervals.Select(interval => survival(interval.Start)), 0];

        if (!contract.Shares.ChangeOnFirstDeath)
        {
            double[] anyone = AtEachStart(contract.AnyoneAlive);
            paidInFull = [.. outcomes.Select((_, period) => DeathsIn(anyone, period))];
            return;
        }

        if (intervals.Length > MaxPairedPeriods)
            throw Horizon.TooLongFor("the distribution of an income with reduced shares");

        double[][] alive = Array.ConvertAll(contract.Lives, life => AtEachStart(life.At));
        paidInFull = [.. outcomes.Select((_, period) => DeathsIn(alive[0], period) * DeathsIn(alive[1], period))];
        for (int survivor = 0; survivor < 2; survivor++)
        {
            double share = contract.Shares.OfSurvivor(survivor);
            for (int last = 1; last < outcomes.Length; last++)
                AddRuns(
                    new Run(
                        last,
                        DeathsIn(alive[survivor], last),
                        share,
                        alive[1 - survivor],
                        From: 0,
                        To: last,
                        Direction: 0
                    )
                );
        }
    }

    public override (double First, double Second) MomentsAbout(double centre)
    {
        double first = 0;
        double second = 0;
        for (int period = 0; period < outcomes.Length; period++)
        {
            double gap = outcomes[period].Value - centre;
            first += paidInFull[period] * gap;
            second += paidInFull[period] * (gap * gap);
        }

        foreach (Run run in runs)
        {
            cancellation.ThrowIfCancellationRequested();
            double gaps = 0;
            double squaredGaps = 0;
            for (int firstDeath = run.From; firstDeath < run.To; firstDeath++)
            {
                double gap = ValueOf(run, firstDeath) - centre;
                double weightedGap = gap * DeathsIn(run.OtherAlive, firstDeath);
                gaps += weightedGap;
                squaredGaps += weightedGap * gap;
            }

            first += run.Chance * gaps;
            second += run.Chance * squaredGaps;
        }

        return (first, second);
    }

    public override double AtMost(double value)
    {
        cancellation.ThrowIfCancellationRequested();
        double chance = 0;
        for (int period = 0; period < outcomes.Length; period++)
            chance += outcomes[period].Value <= value ? paidInFull[period] : 0;
        foreach (Run run in runs)
        {
            int crossing = Crossing(run, value);
            double[] alive = run.OtherAlive;
            chance +=
                run.Chance * (run.Direction >= 0 ? alive[run.From] - alive[crossing] : alive[crossing] - alive[run.To]);
        }

        return chance;
    }

    private static double DeathsIn(double[] alive, int period) => alive[period] - alive[period + 1];

    private double ValueOf(in Run run, int firstDeath) =>
        outcomes[run.LastDeath].After(outcomes[firstDeath], run.Share);

    /// <summary>The first period of a run at which the value has passed a limit, in the run's direction.</summary>
    private int Crossing(in Run run, double limit)
    {
        bool isRising = run.Direction >= 0;
        int low = run.From;
        int high = run.To;
        while (low < high)
        {
            int middle = (low + high) / 2;
            bool isWithinLimit = ValueOf(run, middle) <= limit;
            if (isWithinLimit == isRising)
                low = middle + 1;
            else
                high = middle;
        }

        return low;
    }

    private void AddRuns(Run run)
    {
        cancellation.ThrowIfCancellationRequested();
        if (run.Chance <= 0)
            return;

        // Only a refund can make an earlier death dearer, and only at a negative rate.
        bool mayTurn = outcomes[run.LastDeath] is { Received: > 0, Discount: > 0 };
        double previous = ValueOf(run, 0);
        for (int firstDeath = 1; mayTurn && firstDeath < run.To; firstDeath++)
        {
            double value = ValueOf(run, firstDeath);
            int direction = Math.Abs(value - previous) <= 1e-14 * value ? 0 : Math.Sign(value - previous);
            if (direction * run.Direction < 0)
            {
                runs.Add(run with { To = firstDeath });
                run = run with { From = firstDeath, Direction = 0 };
            }
            else if (direction != 0)
            {
                run = run with { Direction = direction };
            }

            previous = value;
        }

        runs.Add(run);
    }

    /// <summary>One life dies last, after the other has died in one of a run of periods.</summary>
    /// <param name="LastDeath">The period of the last death.</param>
    /// <param name="Chance">The chance of that death.</param>
    /// <param name="Share">The survivor's share of the income.</param>
    /// <param name="OtherAlive">The other's survival to each period.</param>
    /// <param name="From">The run's first period.</param>
    /// <param name="To">The period after its last.</param>
    /// <param name="Direction">Whether the value rises (1), falls (−1) or stays level (0) along it.</param>
    private readonly record struct Run(
        int LastDeath,
        double Chance,
        double Share,
        double[] OtherAlive,
        int From,
        int To,
        int Direction
    );
}
