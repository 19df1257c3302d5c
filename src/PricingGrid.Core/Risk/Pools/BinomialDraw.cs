using MathNet.Numerics;

namespace PricingGrid.Core;

/// <summary>Exact binomial draws at a cost that does not grow with the trials. The cost of MathNet's draw does.</summary>
internal static class BinomialDraw
{
    public static int Of(BlockRandom random, int trials, double chance) =>
        chance switch
        {
            > 0.5 => chance >= 1 ? trials : trials - Of(random, trials, 1 - chance),
            > 0 => trials * chance < 10 ? ByInversion(random, trials, chance) : ByRejection(random, trials, chance),
            _ => 0,
        };

    private static int ByInversion(BlockRandom random, int trials, double chance)
    {
        // The chance of none is at least 1 − trials × chance, which mostly spares the power.
        double left = random.NextDouble();
        if (left <= 1 - trials * chance)
            return 0;

        double odds = chance / (1 - chance);
        double mass = Math.Exp(trials * NearOne.Log1P(-chance));
        int count = 0;
        for (; left > mass && count < trials && mass > 0; count++)
        {
            left -= mass;
            mass = mass * odds * (trials - count) / (count + 1);
        }

        return count;
    }

    /// <summary>Hörmann's transformed rejection with squeeze (1993), for a mean of at least 10 and a chance of at most a half.</summary>
    private static int ByRejection(BlockRandom random, int trials, double chance)
    {
        double spread = Math.Sqrt(trials * chance * (1 - chance));
        double b = 1.15 + 2.53 * spread;
        double a = -0.0873 + 0.0248 * b + 0.01 * chance;
        while (true)
        {
            double u = random.NextDouble() - 0.5;
            double v = random.NextDouble();
            double edge = 0.5 - Math.Abs(u);
            double count = Math.Floor((2 * a / edge + b) * u + trials * chance + 0.5);
            if (count < 0 || count > trials)
                continue;
            if (edge >= 0.07 && v * b <= 0.92 * b - 4.2)
                return (int)count;

            double mode = Math.Floor((trials + 1.0) * chance);
            double height = v * (2.83 + 5.1 / b) * spread / (a / (edge * edge) + b);
            double logChanceOverMode =
                LogRatio(mode, count)
                + LogRatio(trials - mode, trials - count)
                + (count - mode) * Math.Log(chance / (1 - chance));
            if (Math.Log(height) <= logChanceOverMode)
                return (int)count;
        }
    }

    /// <summary>ln(top! ÷ bottom!), by Stirling's series in a form that keeps its digits when both are huge.</summary>
    private static double LogRatio(double top, double bottom)
    {
        static double Rest(double n) => (1.0 / 12 - 1 / (360 * n * n)) / n;

        return top < 100 || bottom < 100
            ? SpecialFunctions.FactorialLn((int)top) - SpecialFunctions.FactorialLn((int)bottom)
            : (bottom + 0.5) * NearOne.Log1P((top - bottom) / bottom)
                + (top - bottom) * (Math.Log(top) - 1)
                + Rest(top)
                - Rest(bottom);
    }
}
