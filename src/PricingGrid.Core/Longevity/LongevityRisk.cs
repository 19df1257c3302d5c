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

    // The values of the contracts that are not merged, apart from those still in the batch.
    private readonly ExactPathSums sums;
    private readonly ValueFormBuilder builder = new();
    private readonly ContractBatch batch;
    private readonly MergedBook merged;

    // The sums with the merged contracts' values added, until the book changes.
    private ExactPathSums? wholeBook;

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
        merged = new MergedBook(simulation.Model);
    }

    /// <summary>Stops the simulation. After that the instance is of no more use.</summary>
    public CancellationToken Cancellation { get; init; }

    /// <summary>
    /// Whether lives of the same table and age share their work. A job's chunk does not let them: it is simulated before
    /// the rest of the book is known, so its digits would depend on the cut.
    /// </summary>
    internal bool MergesContracts { get; init; } = true;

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

        SurvivalCurve annuitant = priced.Contract.Annuitant;
        SurvivalCurve? partner = priced.Contract.Partner;
        builder.Start(LifeOnPaths.KnotsOf(annuitant), partner is null ? null : LifeOnPaths.KnotsOf(partner));
        BenefitTerms.Write(priced, builder);
        ValueForm form = builder.Finish(count);
        wholeBook = null;
        if (MergesContracts && HasStandardLives(contract.Annuity) && merged.TryAdd(form, priced.Contract))
            return;

        batch.Add(
            form,
            LifeOnPaths.Of(annuitant, builder.Annuitant, batch.Cohorts),
            partner is null ? null : LifeOnPaths.Of(partner, builder.Partner!, batch.Cohorts)
        );
        if (batch.IsFull)
            Simulate();
    }

    /// <summary>Adds another part of the book, which must have been given an equal simulation.</summary>
    public void Merge(LongevityRisk part)
    {
        ArgumentNullException.ThrowIfNull(part);
        if (part.simulation != simulation)
            throw new ArgumentException("The two parts must have the same model, paths and seed.", nameof(part));
        if (part == this)
            throw new ArgumentException("A book cannot be merged with itself.", nameof(part));

        part.Simulate();
        sums.Add(part.sums);
        merged.Add(part.merged);
        wholeBook = null;
    }

    /// <summary>The book's present value on each path.</summary>
    /// <exception cref="RefusalException">On some path the book is worth more than 1e25.</exception>
    public IReadOnlyList<double> PathValues() => Sums().Values();

    /// <summary>The mean, the percentile and the tail mean of the <see cref="PathValues"/>.</summary>
    public LongevityEstimates Estimates() => LongevityEstimates.Of(PathValues(), simulation.Confidence);

    /// <summary>The sums for all the contracts added so far.</summary>
    internal ExactPathSums Sums()
    {
        if (wholeBook is not null)
            return wholeBook;

        Simulate();
        var total = new ExactPathSums(simulation.Paths);
        total.Add(sums);
        merged.SimulateInto(total, batch, Cancellation);
        return wholeBook = total;
    }

    /// <summary>A life with a multiplier of its own may be alone in its cohort, and keeping it to the end would only cost memory.</summary>
    private static bool HasStandardLives(Annuity annuity) =>
        annuity.Annuitant.MortalityMultiplier == 1 && annuity.Joint is null or { Partner.MortalityMultiplier: 1 };

    private void Simulate() => batch.SimulateInto(sums, Cancellation);
}
