namespace PricingGrid.Core;

/// <summary>One life's survival at a ledger's nodes under each shock, and its unshocked course from year to year.</summary>
internal sealed class LifeCourse
{
    /// <summary>The first factor must be 1.</summary>
    public LifeCourse(Ledger ledger, Lifetime[] lifetimes, ReadOnlySpan<double> factors)
    {
        (Survival, Weights, Alive) = (
            new Lanes[lifetimes.Length][][],
            new double[lifetimes.Length][],
            new double[ledger.Years + 1]
        );
        for (int i = 0; i < lifetimes.Length; i++)
        {
            Survival[i] = new Lanes[factors.Length][];
            for (int shock = 0; shock < factors.Length; shock++)
                Survival[i][shock] = ledger.NewColumn();
            lifetimes[i].SurviveYears(ledger.YearStarts, ledger.Parts, factors, Survival[i]);
            Weights[i] = new double[ledger.Years + 1];
            Weights[i][0] = lifetimes[i].Weight;
        }

        Alive[0] = 1;
        for (int year = 0; year < ledger.Years; year++)
        {
            double survives = 0;
            for (int i = 0; i < lifetimes.Length; i++)
                survives += Weights[i][year + 1] = Weights[i][year] * ledger.At(Survival[i][0], year, ledger.EndNode);
            if (survives == 0)
                break;
            Alive[year + 1] = Alive[year] * survives;
            foreach (double[] weights in Weights)
                weights[year + 1] = lifetimes.Length == 1 ? 1 : weights[year + 1] / survives;
        }
    }

    /// <summary>By lifetime and shock: survival at each node from the start of its year.</summary>
    public Lanes[][][] Survival { get; }

    /// <summary>By lifetime and year: its share of the life, given that the life is alive. All are 0 once it cannot be.</summary>
    public double[][] Weights { get; }

    /// <summary>The chance of being alive at each whole year.</summary>
    public double[] Alive { get; }

    public bool CanLive(int year) => Weights.Any(weights => weights[year] > 0);
}
