using System.Runtime.CompilerServices;

namespace PricingGrid.Core;

/// <summary>
/// Draws paths in independent groups. In a group, the sum of the returns weighted by their exposure falls once in each of
/// <see cref="GroupPaths"/> equally likely strata, and every path has its mirror image. An instance serves one thread.
/// </summary>
internal sealed class PathSampler
{
    public const int GroupPaths = 64;

    // The share of the paths that is never tilted, whose inverse bounds every weight.
    private const double Untilted = 0.25;

    // Below this variance of the gains that can be locked in, tilting costs more time than it saves.
    private const double TiltAboveVariance = 1;

    private readonly Step[] steps;
    private readonly double volatility;
    private readonly bool isTilted;
    private readonly Column normals = new();
    private readonly FundPaths paths;
    private readonly FundPaths mirror;
    private RandomLanes random;

    public PathSampler(PathStep[] plan, double volatility)
    {
        this.volatility = volatility;
        paths = new FundPaths(plan.Length, volatility);
        mirror = new FundPaths(plan.Length, volatility);
        normals.Resize(plan.Length + 1);
        isTilted = volatility * volatility * plan.Sum(step => step.Years * step.LockIn) > TiltAboveVariance;

        double[] direction = StratifiedDirection(plan);
        steps = new Step[plan.Length];
        foreach ((int i, PathStep step) in plan.Index())
        {
            steps[i] = new Step(
                RootYears: Math.Sqrt(step.Years),
                Direction: direction[i],
                Drift: volatility * step.Years,
                Median: Math.Exp(-volatility * volatility * step.Years / 2),
                TiltChance: (1 - Untilted) * step.LockIn
            );
        }
    }

    /// <summary>Moves to the start of a block's own random stream.</summary>
    public void Start(long seed, long block) => random = new RandomLanes(seed, block);

    /// <summary>Writes each payoff's mean over the next group.</summary>
    public void NextGroup(Payoff[] payoffs, Span<RiderValue> means)
    {
        means.Clear();
        for (int stratum = 0; stratum < GroupPaths / 2; stratum += Column.Width)
        {
            Draw(stratum);
            if (isTilted)
            {
                Lanes lots = random.Next();
                Tilt(paths, lots);
                Tilt(mirror, lots);
            }

            for (int i = 0; i < payoffs.Length; i++)
                means[i] += 1.0 / GroupPaths * (payoffs[i](paths) + payoffs[i](mirror));
        }
    }

    /// <summary>The unit vector, among the steps' standard normals, along which the payoff moves most.</summary>
    private static double[] StratifiedDirection(PathStep[] plan)
    {
        // Exposures too small to square still give a direction.
        double largest = plan.Max(step => step.Exposure);
        double RelativeExposure(PathStep step) => largest > 0 ? step.Exposure / largest : 1;
        double[] direction = Array.ConvertAll(plan, step => Math.Sqrt(step.Years) * RelativeExposure(step));
        double length = Math.Sqrt(direction.Sum(part => part * part));
        return Array.ConvertAll(direction, part => length > 0 ? part / length : 0);
    }

    // Each loop has a method of its own: without AVX-512, the compiler stops inlining vector operations in a long one.
    private void Draw(int firstStratum)
    {
        Span<Lanes> draws = normals.Vectors;
        random.Fill(draws);
        draws[^1] = (draws[^1] + Vector512.CreateSequence(firstStratum, 1.0)) / GroupPaths;
        NormalQuantile.Apply(draws);
        TurnIntoMotions(draws);
        WriteGrowth(draws);
    }

    /// <summary>Replaces each step's standard normal by its Brownian motion × the volatility, and writes the paths' vega.</summary>
    [MethodImpl(Exponent.Kernel)]
    private void TurnIntoMotions(Span<Lanes> draws)
    {
        ReadOnlySpan<Step> plan = steps;
        Span<Lanes> logVega = paths.LogVega;
        Span<Lanes> mirrorLogVega = mirror.LogVega;

        // Replacing the draws' part along one direction by another standard normal leaves them independent standard normals.
        Lanes change = draws[^1];
        for (int i = 0; i < plan.Length; i++)
            change -= draws[i] * plan[i].Direction;
        for (int i = 0; i < plan.Length; i++)
        {
            ref readonly Step step = ref plan[i];
            Lanes motion = (draws[i] + change * step.Direction) * step.RootYears;
            Lanes drift = Vector512.Create(-step.Drift);
            draws[i] = motion * volatility;
            logVega[i] = drift + motion;
            mirrorLogVega[i] = drift - motion;
        }
    }

    [MethodImpl(Exponent.Kernel)]
    private void WriteGrowth(ReadOnlySpan<Lanes> logShocks)
    {
        ReadOnlySpan<Step> plan = steps;
        Span<Lanes> growth = paths.Growth;
        Span<Lanes> mirrorGrowth = mirror.Growth;
        for (int i = 0; i < plan.Length; i++)
        {
            Lanes shock = Exponent.Exp(logShocks[i]);
            Lanes median = Vector512.Create(plan[i].Median);
            growth[i] = shock * median;
            mirrorGrowth[i] = median / shock;
        }
    }

    /// <summary>
    /// A ratchet or step-up on a volatile fund owes its value to highs too rare to be sampled. So each path is given an upward drift of
    /// volatility² until a date drawn by lot. Its likelihood rises by the mean, over that lot, of the fund at the date, so high × weight is bounded.
    /// </summary>
    [MethodImpl(Exponent.Kernel)]
    private void Tilt(FundPaths drawn, Lanes lots)
    {
        Span<Lanes> growth = drawn.Growth;
        Span<Lanes> logVega = drawn.LogVega;
        Lanes fund = Lanes.One;
        Lanes likelihood = default;
        double stillTilted = 1;
        for (int i = 0; i < steps.Length; i++)
        {
            ref readonly Step step = ref steps[i];
            Lanes tilted = Vector512.LessThan(lots, Vector512.Create(step.TiltChance));
            likelihood += fund * (stillTilted - step.TiltChance);
            growth[i] *= Vector512.ConditionalSelect(
                tilted,
                Vector512.Create(1 / (step.Median * step.Median)),
                Lanes.One
            );
            logVega[i] += tilted & Vector512.Create(step.Drift);
            fund *= growth[i];
            stillTilted = step.TiltChance;
        }

        drawn.Weight = Lanes.One / likelihood;
    }

    private readonly record struct Step(
        double RootYears,
        double Direction,
        double Drift,
        double Median,
        double TiltChance
    );
}
