namespace PricingGrid.Core;

/// <summary>
/// A book's value on simulated paths of mortality, which all its lives share. It is the risk in the trend over the whole
/// run-off, without the chance of individual deaths. The digits do not depend on the order in which contracts are added,
/// or on how a book is cut into parts. An instance is for one thread; give each thread its own, and <see cref="Merge"/> them.
/// </summary>
public sealed class LongevityRisk
{
    internal const string NeedsTables =
        "Longevity risk moves a table's yearly rates of death, so every mortality of the basis must be a table, and not a law.";

    private readonly LongevitySimulation simulation;
    private readonly Basis basis;
    private readonly ExactPathSums sums;
    private readonly ValueFormBuilder builder = new();
    private readonly ContractBatch batch;

    /// <summary>An empty book.</summary>
    /// <exception cref="RefusalException">The basis has a law of mortality, where yearly rates are needed.</exception>
    public LongevityRisk(LongevitySimulation simulation, Basis basis)
    {
        ArgumentNullException.ThrowIfNull(simulation);
        ArgumentNullException.ThrowIfNull(basis);
        if (!basis.Mortality.IsMadeOfTables)
            throw new RefusalException("basis.Mortality", NeedsTables, requestField: "longevity");

        this.simulation = simulation;
        this.basis = basis;
        sums = new ExactPathSums(simulation.Paths);
        batch = new ContractBatch(simulation);
    }

    /// <summary>Stops the simulation. After that the instance is of no more use.</summary>
    public CancellationToken Cancellation { get; init; }

    /// <summary>Adds a contract to the book. One that is refused leaves the book as it was.</summary>
    /// <param name="contract">The contract.</param>
    /// <param name="count">How many like contracts it stands for.</param>
    /// <exception cref="RefusalException">The terms have no meaning together, or the basis has no rates for a life.</exception>
    public void Add(ContractInForce contract, double count = 1)
    {
        ArgumentNullException.ThrowIfNull(contract);
        Limits.Expense.Check(count, nameof(count));
        var priced = PricedContract.InForce(contract, basis);
        ContractRules.CheckInterest(priced.Benefits, basis.Interest);
        if (priced.Benefits.HasEnded)
            return;

        var annuitant = new LifeOnPaths(priced.Lives[0], batch.Cohorts);
        LifeOnPaths? partner = priced.Lives.Length > 1 ? new LifeOnPaths(priced.Lives[1], batch.Cohorts) : null;
        builder.Start(annuitant.Knots, partner?.Knots);
        BenefitTerms.Write(priced, builder);
        batch.Add(builder.Finish(count), annuitant, partner);
        if (batch.IsFull)
            Simulate();
    }

    /// <summary>Adds another part of the book, which must have been given an equal simulation.</summary>
    public void Merge(LongevityRisk part)
    {
        ArgumentNullException.ThrowIfNull(part);
        if (part.simulation != simulation)
            throw new ArgumentException("The two parts must have the same model, paths and seed.", nameof(part));
        sums.Add(part.Sums());
    }

    /// <summary>The book's present value on each path.</summary>
    /// <exception cref="RefusalException">On some path the book is worth more than 1e25.</exception>
    public IReadOnlyList<double> PathValues() => Sums().Values();

    /// <summary>The mean, the percentile and the tail mean of the <see cref="PathValues"/>.</summary>
    public LongevityEstimates Estimates() => LongevityEstimates.Of(PathValues(), simulation.Confidence);

    /// <summary>The sums for all the contracts added so far.</summary>
    internal ExactPathSums Sums()
    {
        Simulate();
        return sums;
    }

    private void Simulate() => batch.SimulateInto(sums, Cancellation);
}
