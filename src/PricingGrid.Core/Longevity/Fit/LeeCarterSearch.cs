namespace PricingGrid.Core;

/// <summary>
/// Finds the Lee-Carter model of greatest likelihood. With the index held, each age is a logistic regression on it; with the ages
/// held, each year's index is one too. The search takes a Newton step for each in turn, until nothing moves.
/// </summary>
internal sealed class LeeCarterSearch(BinomialCell[][] cellsByAge, BinomialCell[][] cellsByYear)
{
    // A national population needs a few dozen rounds. The second limit holds the largest data to a few seconds.
    private const int MaxRounds = 20_000;
    private const int MaxCellVisits = 50_000_000;

    /// <summary>Each age's a and b.</summary>
    public LogisticLine[] Ages { get; } =
        Array.ConvertAll(cellsByAge, cells => LogisticLine.Flat(cells) with { Slope = 1.0 / cellsByAge.Length });

    /// <summary>Each year's k.</summary>
    public double[] Index { get; } = new double[cellsByYear.Length];

    public double LogOdds(BinomialCell cell) => Ages[cell.Age].At(Index[cell.Year]);

    public void Run(CancellationToken cancellation)
    {
        int rounds = Math.Min(MaxRounds, MaxCellVisits / cellsByAge.Sum(cells => cells.Length));
        for (int round = 0; round < rounds; round++)
        {
            cancellation.ThrowIfCancellationRequested();
            double largestMove = Math.Max(ImproveIndex(), ImproveAges());
            if (double.IsNaN(largestMove))
                break;
            if (largestMove < MortalityFit.Settled)
            {
                Normalise();
                return;
            }
        }

        throw new RefusalException(
            "deaths",
            "The Lee-Carter fit does not settle: the deaths are too few, or show no trend that the ages share. Fit only ages with many deaths, or use CBD."
        );
    }

    private double ImproveIndex()
    {
        double largestSensitivity = Ages.Max(age => Math.Abs(age.Slope));
        double longestStep = LogisticLine.LongestStep / largestSensitivity;
        double largestMove = 0;
        for (int year = 0; year < Index.Length; year++)
        {
            double score = 0;
            double information = 0;
            foreach (BinomialCell cell in cellsByYear[year])
            {
                double sensitivity = Ages[cell.Age].Slope;
                (double cellScore, double cellInformation) = cell.Derivatives(LogOdds(cell));
                score += cellScore * sensitivity;
                information += cellInformation * sensitivity * sensitivity;
            }

            double step = score / information;
            Index[year] += Math.Max(-longestStep, Math.Min(step, longestStep));
            largestMove = Math.Max(largestMove, Math.Abs(step) * largestSensitivity);
        }

        return largestMove;
    }

    private double ImproveAges()
    {
        double largestMove = 0;
        for (int age = 0; age < Ages.Length; age++)
        {
            Ages[age] = Ages[age].Improved(cellsByAge[age], cell => Index[cell.Year], out double move);
            largestMove = Math.Max(largestMove, move);
        }

        return largestMove;
    }

    /// <summary>Makes the b sum to 1 and the k to 0, which changes no fitted rate.</summary>
    private void Normalise()
    {
        double sum = Ages.Sum(age => age.Slope);
        if (Math.Abs(sum) < 1e-5 * Ages.Sum(age => Math.Abs(age.Slope)))
            throw new RefusalException(
                "deaths",
                "Mortality rises at some ages as much as it falls at others, so the sensitivities cannot sum to 1. Fit fewer ages, or use CBD."
            );

        double mean = Index.Average();
        for (int age = 0; age < Ages.Length; age++)
            Ages[age] = new LogisticLine(Ages[age].At(mean), Ages[age].Slope / sum);
        for (int year = 0; year < Index.Length; year++)
            Index[year] = (Index[year] - mean) * sum;
    }
}
