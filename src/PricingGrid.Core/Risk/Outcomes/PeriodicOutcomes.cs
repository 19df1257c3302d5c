namespace PricingGrid.Core;

/// <summary>
/// With payments on due dates the value takes one figure for each period of the last death, or with reduced shares for each pair of periods.
/// The pairs are not stored: for each last death, the earlier periods fall into a few runs along which the value only rises or only falls.
/// </summary>
internal sealed class PeriodicOutcomes : Outcomes
{
    // The pairs of this many periods take about ten seconds.
    private const int MostPairedPeriods = 25_000;

    private readonly Outcome[] outcomes;
    private readonly CancellationToken cancellation;

    // The chance that the last death is in each period and the income was paid in full.
    private readonly double[] inFull;
    private readonly List<Run> runs = [];

    public PeriodicOutcomes(Sale sale, Stretch[] stretches, CancellationToken cancellation)
    {
        (outcomes, this.cancellation) = (Array.ConvertAll(stretches, each => each.Opening), cancellation);
        if (!sale.IsReduced)
        {
            double[] anyone = [.. stretches.Select(each => sale.AnyoneAlive(each.Start)), 0];
            inFull = [.. outcomes.Select((_, i) => anyone[i] - anyone[i + 1])];
            return;
        }

        if (stretches.Length > MostPairedPeriods)
            throw Sale.TooLong("the distribution of an income with reduced shares");
        double[][] alive = Array.ConvertAll(sale.Lives, double[] (life) =>
            [.. stretches.Select(each => sale.Basis.Mortality.Survival(life, each.Start)), 0]
        );
        inFull = [.. outcomes.Select((_, i) => (alive[0][i] - alive[0][i + 1]) * (alive[1][i] - alive[1][i + 1]))];
        for (int survivor = 0; survivor < 2; survivor++)
        {
            for (int last = 1; last < outcomes.Length; last++)
                AddRuns(
                    new Run(
                        last,
                        alive[survivor][last] - alive[survivor][last + 1],
                        sale.ShareOf(survivor),
                        alive[1 - survivor],
                        0,
                        last,
                        0
                    )
                );
        }
    }

    public override (double First, double Second) MomentsAbout(double centre)
    {
        double mean = 0,
            square = 0;
        for (int i = 0; i < outcomes.Length; i++)
            (mean, square) = (
                mean + inFull[i] * (outcomes[i].Value - centre),
                square + inFull[i] * Math.Pow(outcomes[i].Value - centre, 2)
            );
        foreach (Run run in runs)
        {
            cancellation.ThrowIfCancellationRequested();
            double sum = 0,
                squares = 0;
            for (int first = run.From; first < run.To; first++)
            {
                double gap = ValueOf(run, first) - centre,
                    weighted = gap * (run.OtherAlive[first] - run.OtherAlive[first + 1]);
                (sum, squares) = (sum + weighted, squares + weighted * gap);
            }

            (mean, square) = (mean + run.Chance * sum, square + run.Chance * squares);
        }

        return (mean, square);
    }

    public override double AtMost(double value)
    {
        cancellation.ThrowIfCancellationRequested();
        double chance = 0;
        for (int i = 0; i < outcomes.Length; i++)
            chance += outcomes[i].Value <= value ? inFull[i] : 0;
        foreach (Run run in runs)
        {
            int low = run.From,
                high = run.To;
            while (low < high)
            {
                int middle = (low + high) / 2;
                (low, high) = ValueOf(run, middle) <= value == run.Direction >= 0 ? (middle + 1, high) : (low, middle);
            }

            chance +=
                run.Chance
                * (
                    run.Direction >= 0
                        ? run.OtherAlive[run.From] - run.OtherAlive[low]
                        : run.OtherAlive[low] - run.OtherAlive[run.To]
                );
        }

        return chance;
    }

    private double ValueOf(in Run run, int first) => outcomes[run.Last].After(outcomes[first], run.Share);

    private void AddRuns(Run run)
    {
        cancellation.ThrowIfCancellationRequested();
        if (run.Chance <= 0)
            return;

        // Only a refund can make an earlier death dearer, and only at a negative rate.
        double before = ValueOf(run, 0);
        for (int first = 1; first < run.To && outcomes[run.Last] is { Received: > 0, Discount: > 0 }; first++)
        {
            double value = ValueOf(run, first);
            int direction = Math.Abs(value - before) <= 1e-14 * value ? 0 : Math.Sign(value - before);
            if (direction * run.Direction < 0)
            {
                runs.Add(run with { To = first });
                run = run with { From = first, Direction = 0 };
            }
            else if (direction != run.Direction && direction != 0)
            {
                run = run with { Direction = direction };
            }

            before = value;
        }

        runs.Add(run);
    }

    /// <summary>One life dies last in period <paramref name="Last"/> with this chance, after the other has died in a period from <paramref name="From"/> up to <paramref name="To"/>.</summary>
    private readonly record struct Run(
        int Last,
        double Chance,
        double Share,
        double[] OtherAlive,
        int From,
        int To,
        int Direction
    );
}
