namespace PricingGrid.Core;

/// <summary>One point of a <see cref="ValueDistribution"/>.</summary>
/// <param name="Level">A chance.</param>
/// <param name="Value">The least value that is not exceeded with at least that chance: money.</param>
public readonly record struct Percentile(double Level, double Value);

/// <summary>The exact distribution of the present value of one contract's benefits, in money. Expenses are not part of it.</summary>
public sealed record ValueDistribution
{
    /// <summary>Amounts, or chances, that differ by less than this share differ only by rounding.</summary>
    internal const double Rounding = 1e-12;

    private static readonly double[] Levels = [0.01, 0.05, 0.1, 0.25, 0.5, 0.75, 0.9, 0.95, 0.99, 0.995];

    private ValueDistribution() { }

    /// <summary>The unloaded value of the benefits.</summary>
    public double Mean { get; private init; }

    /// <summary>Null if it is infinite, or converges too slowly to be computed.</summary>
    public double? StandardDeviation { get; private init; }

    /// <summary>At the levels 1%, 5%, 10%, 25%, 50%, 75%, 90%, 95%, 99% and 99.5%.</summary>
    public IReadOnlyList<Percentile> Percentiles { get; private init; } = [];

    /// <summary>
    /// The chance that the benefits are worth more than the whole premium. It leaves expenses out; a <see cref="PoolRisk"/>
    /// of one contract counts them.
    /// </summary>
    public double LossProbability { get; private init; }

    /// <summary>The expected years to the last death; null if they are too many to compute.</summary>
    public double? LifeExpectancy { get; private init; }

    /// <summary>What a user should know about these figures, beside the pricer's own warnings.</summary>
    public IReadOnlyList<string> Warnings { get; private init; } = [];

    /// <summary>The distribution over all the times of death, with no simulation.</summary>
    /// <exception cref="RefusalException">
    /// The contract runs for thousands of years, is contingent or pays less than in full while both live, or the basis asks for an approximation.
    /// </exception>
    public static ValueDistribution Of(PricedContract contract, CancellationToken cancellation = default)
    {
        Outcomes.Check(contract, "a distribution");
        DeathInterval[]? forVariance = Intervals(contract, moment: 2);
        DeathInterval[] intervals = forVariance
            ?? Intervals(contract, moment: 1)
            ?? throw Horizon.TooLongFor("its distribution");
        Outcomes outcomes = Outcomes.Of(contract, intervals, cancellation);
        double mean = outcomes.MomentsAbout(0).First;
        double variance = forVariance is null ? double.NaN : outcomes.MomentsAbout(mean).Second;
        double lossProbability = 1 - outcomes.AtMost(contract.Price * (1 + Rounding));

        // No value is negative, so by Markov's inequality a percentile is at most mean ÷ (1 − level).
        double ValueAt(double level) =>
            Bisection.Edge(
                value => outcomes.AtMost(value) >= level - Rounding,
                1.01 * mean / (1 - level),
                0,
                Rounding * mean
            ) ?? 0;

        List<string> warnings = [];
        if (!double.IsFinite(variance))
            warnings.Add("On this basis the standard deviation is infinite, or converges too slowly to be computed.");
        if (contract.Basis.Expenses != default)
            warnings.Add(
                "These figures leave out the basis's expenses: lossProbability is the chance that the benefits alone exceed the premium. A pool of one life counts expenses too."
            );

        return new ValueDistribution
        {
            Mean = contract.Income * mean,
            StandardDeviation = double.IsFinite(variance) ? contract.Income * Math.Sqrt(Math.Max(0, variance)) : null,
            Percentiles = Array.ConvertAll(Levels, level => new Percentile(level, contract.Income * ValueAt(level))),
            LossProbability = lossProbability > Rounding ? Math.Min(1, lossProbability) : 0,
            LifeExpectancy = YearsToLastDeath(contract),
            Warnings = warnings,
        };
    }

    private static DeathInterval[]? Intervals(PricedContract contract, int moment) =>
        DeathIntervals.Of(contract, contract.HorizonFrom(0, moment: moment), widthAt: time =>
            1 / contract.PanelsPerYear(0, time)
        );

    /// <summary>The value, at no interest, of a steady income of 1 while anyone lives.</summary>
    private static double? YearsToLastDeath(PricedContract contract)
    {
        var whileAnyoneLives = new ResolvedContract();
        whileAnyoneLives.ResolveWhileAnyoneLives(contract.Contract, Payments.Continuous);
        using Workspace workspace = Workspace.Borrow();
        try
        {
            return workspace.Value(whileAnyoneLives, Interest.Force(0)).Income;
        }
        catch (RefusalException)
        {
            return null;
        }
    }
}
