namespace PricingGrid.Core;

/// <summary>One life's survival at a ledger's nodes under each shock, and its unshocked chances from year to year.</summary>
internal sealed class LedgerSurvival
{
    private LedgerSurvival(
        Ledger ledger,
        WeightedLifetime[] lifetimes,
        ReadOnlySpan<double> factors,
        bool mayOutliveTable
    )
    {
        AtNodes = new Lanes[lifetimes.Length][][];
        MixShares = new double[lifetimes.Length][];
        Alive = new double[ledger.Years + 1];
        for (int i = 0; i < lifetimes.Length; i++)
        {
            AtNodes[i] = new Lanes[factors.Length][];
            for (int shock = 0; shock < factors.Length; shock++)
                AtNodes[i][shock] = ledger.NewColumn();
            lifetimes[i].Lifetime.WriteYears(ledger.YearStarts, ledger.TimesInYear, factors, AtNodes[i]);
            MixShares[i] = new double[ledger.Years + 1];
            MixShares[i][0] = lifetimes[i].Weight;
        }

        Alive[0] = 1;
        for (int year = 0; year < ledger.Years; year++)
        {
            double survivesYear = 0;
            for (int i = 0; i < lifetimes.Length; i++)
            {
                MixShares[i][year + 1] = MixShares[i][year] * ledger.At(AtNodes[i][0], year, ledger.EndNode);
                survivesYear += MixShares[i][year + 1];
            }

            if (survivesYear == 0)
            {
                if (mayOutliveTable)
                    KeepMixOf(year);
                break;
            }
            Alive[year + 1] = Alive[year] * survivesYear;
            foreach (double[] shares in MixShares)
                shares[year + 1] = lifetimes.Length == 1 ? 1 : shares[year + 1] / survivesYear;
        }
    }

    /// <summary>By lifetime and shock: survival at each node from the start of its year.</summary>
    public Lanes[][][] AtNodes { get; }

    /// <summary>
    /// By lifetime and year: its share of the life, given that the life is alive. All are 0 once it cannot be.
    /// There is one lifetime, with a share of 1, unless mortality is a blend such as that of two sexes.
    /// </summary>
    public double[][] MixShares { get; }

    public int Shocks => AtNodes[0].Length;

    /// <summary>The chance of being alive at each whole year.</summary>
    public double[] Alive { get; }

    /// <summary>The annuitant's survival, and then any partner's.</summary>
    /// <param name="ledger">The nodes.</param>
    /// <param name="factors">What each shock scales mortality by, from the year of valuation on. The first must be 1.</param>
    /// <param name="mayOutliveTable">Whether a life may be alive, on another basis, after this one has ended. Its rate is then 1 in each year.</param>
    public static LedgerSurvival[] OfLives(Ledger ledger, ReadOnlySpan<double> factors, bool mayOutliveTable = false)
    {
        var lives = new LedgerSurvival[ledger.Contract.Lives.Length];
        for (int i = 0; i < lives.Length; i++)
            lives[i] = new LedgerSurvival(ledger, ledger.Contract.Lifetimes[i], factors, mayOutliveTable);
        return lives;
    }

    public bool CanBeAlive(int year) => MixShares.Any(shares => shares[year] > 0);

    private void KeepMixOf(int lastYear)
    {
        foreach (double[] shares in MixShares)
            shares.AsSpan(lastYear + 1).Fill(shares[lastYear]);
    }
}
