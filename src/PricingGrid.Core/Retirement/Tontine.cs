using MathNet.Numerics.Distributions;

namespace PricingGrid.Core;

/// <summary>A pool of like, independent lives, whose survivors share 1 at each year end while any lives (Pitacco 8.2).</summary>
internal sealed record Tontine(Life Member, int Members)
{
    // What lies beyond the horizon is below exp(−32) of one member's first payment.
    private const double Depth = 32;

    // Past this, a discount factor could make up for a survival that is too small for a double.
    private const double LargestExponent = 600;

    private const int MostYears = 1_000_000;

    /// <summary>Σ discount(t) × P(anyone is alive at t), for t = 1, 2, …</summary>
    /// <exception cref="RefusalException">The sum converges too slowly, or not at all.</exception>
    public double Factor(Basis basis, CancellationToken cancellation)
    {
        (Mortality mortality, Interest interest) = basis;
        double depth = Depth + Math.Log(Members);
        double horizon = Math.Min(
            mortality.Reach(Member, 1, interest.LowestForward, depth),
            mortality.Reach(Member, Math.Max(1, interest.LastKink), interest.FinalForward, depth)
        );
        if (!(horizon <= MostYears) || -interest.ExponentAt(horizon) > LargestExponent)
            throw Terms.TooSlow();

        double factor = 0;
        for (int year = (int)horizon + 1; year > 0; year--)
        {
            cancellation.ThrowIfCancellationRequested();
            factor += interest.Discount(year) * AnyoneAlive(mortality.Survival(Member, year));
        }

        return factor;
    }

    /// <summary>A survivor's mean share, E 1 / (1 + K), where K of the others are alive, each with this chance above 0.</summary>
    public double ExpectedShare(double survival) => AnyoneAlive(survival) / (Members * survival);

    /// <summary>The least share that a survivor's does not exceed with at least the chance <paramref name="level"/>.</summary>
    public double ShareAt(double level, double survival)
    {
        // The normal approximation is within a few lives of the binomial's percentile, whatever the size of the pool.
        int others = Members - 1;
        double mean = others * survival;
        int alive = (int)
            Math.Clamp(Math.Round(mean - Normal.InvCDF(0, 1, level) * Math.Sqrt(mean * (1 - survival))), 0, others);
        bool IsEnough(int count) => count >= others || Binomial.CDF(survival, others, count) > 1 - level;

        while (alive > 0 && IsEnough(alive - 1))
            alive--;
        while (!IsEnough(alive))
            alive++;
        return 1.0 / (1 + alive);
    }

    private double AnyoneAlive(double survival) =>
        survival >= 1 ? 1
        : survival <= 0 ? 0
        : -NearOne.ExpM1(Members * NearOne.Log1P(-survival));
}
