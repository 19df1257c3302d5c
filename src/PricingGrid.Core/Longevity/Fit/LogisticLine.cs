using MathNet.Numerics;

namespace PricingGrid.Core;

/// <summary>The deaths among the lives who began a year at one age. The age and the year count from the data's first.</summary>
internal readonly record struct BinomialCell(int Age, int Year, double Deaths, double Lives)
{
    /// <summary>ln C(lives, deaths), with both rounded, and a half rounded to the even number.</summary>
    public double LogCombinations
    {
        get
        {
            double lives = Math.Round(Lives);
            double deaths = Math.Round(Deaths);
            return SpecialFunctions.GammaLn(lives + 1)
                - SpecialFunctions.GammaLn(deaths + 1)
                - SpecialFunctions.GammaLn(lives - deaths + 1);
        }
    }

    /// <summary>D × ln q + (E − D) × ln(1 − q), at these log odds of q.</summary>
    public double LogLikelihood(double logOdds)
    {
        double logOfOnePlusOdds = Math.Max(0, logOdds) + Math.Log(1 + Math.Exp(-Math.Abs(logOdds)));
        return Deaths * logOdds - Lives * logOfOnePlusOdds;
    }

    /// <summary>The first derivative of that by the log odds, and the second with its sign changed.</summary>
    public (double Score, double Information) Derivatives(double logOdds)
    {
        double q = 1 / (1 + Math.Exp(-logOdds));
        return (Deaths - Lives * q, Lives * q * (1 - q));
    }
}

/// <summary>Log odds of death that are a straight line in some variable x.</summary>
internal readonly record struct LogisticLine(double Level, double Slope)
{
    /// <summary>Newton's method is safe on this likelihood if no step moves any log odds by more than this.</summary>
    public const double LongestStep = 1;

    /// <summary>The flat line that fits some cells best.</summary>
    public static LogisticLine Flat(BinomialCell[] cells) =>
        new(Math.Log(cells.Sum(cell => cell.Deaths) / cells.Sum(cell => cell.Lives - cell.Deaths)), Slope: 0);

    public double At(double x) => Level + Slope * x;

    /// <summary>One step of Newton's method towards the line of greatest likelihood.</summary>
    /// <param name="cells">The data.</param>
    /// <param name="variable">Each cell's x.</param>
    /// <param name="largestMove">The most that the step moves any cell's log odds.</param>
    public LogisticLine Improved(BinomialCell[] cells, Func<BinomialCell, double> variable, out double largestMove)
    {
        double score = 0;
        double scoreByX = 0;
        double information = 0;
        double informationByX = 0;
        double informationBySquare = 0;
        double leastX = double.PositiveInfinity;
        double mostX = double.NegativeInfinity;
        foreach (BinomialCell cell in cells)
        {
            double x = variable(cell);
            (double cellScore, double cellInformation) = cell.Derivatives(At(x));
            score += cellScore;
            scoreByX += cellScore * x;
            information += cellInformation;
            informationByX += cellInformation * x;
            informationBySquare += cellInformation * x * x;
            leastX = Math.Min(leastX, x);
            mostX = Math.Max(mostX, x);
        }

        // Where x does not vary, the data say nothing about the slope, and it stays as it is.
        double meanX = informationByX / information;
        double spread = informationBySquare - meanX * informationByX;
        double slopeStep = mostX - leastX > 1e-9 ? (scoreByX - meanX * score) / spread : 0;
        var step = new LogisticLine(score / information - meanX * slopeStep, slopeStep);
        largestMove = Math.Max(Math.Abs(step.At(leastX)), Math.Abs(step.At(mostX)));
        double share = Math.Min(1, LongestStep / largestMove);
        return new LogisticLine(Level + share * step.Level, Slope + share * step.Slope);
    }
}
