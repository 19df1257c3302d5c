namespace PricingGrid.Core;

/// <summary>Solvency capital, or the cost of holding it, under each way of counting the two benefits: money.</summary>
/// <param name="Bundled">Both together under the longevity shock, where the death benefit is a natural hedge.</param>
/// <param name="IncomeOnly">The income under the longevity shock.</param>
/// <param name="DeathBenefitOnly">The death benefit under the mortality shock.</param>
/// <param name="UnbundledDiversified">The last two, combined by their correlation.</param>
public readonly record struct SolvencyCapital(
    double Bundled,
    double IncomeOnly,
    double DeathBenefitOnly,
    double UnbundledDiversified
)
{
    /// <summary>The income's and the death benefit's figures, added.</summary>
    public double UnbundledIndependent => IncomeOnly + DeathBenefitOnly;

    internal SolvencyCapital Times(double factor) =>
        new(factor * Bundled, factor * IncomeOnly, factor * DeathBenefitOnly, factor * UnbundledDiversified);

    internal SolvencyCapital Plus(SolvencyCapital other) =>
        new(
            Bundled + other.Bundled,
            IncomeOnly + other.IncomeOnly,
            DeathBenefitOnly + other.DeathBenefitOnly,
            UnbundledDiversified + other.UnbundledDiversified
        );
}

/// <summary>One year of a <see cref="RiskMargin"/>, seen from the sale: money.</summary>
/// <param name="BestEstimate">The expected reserve, over who may be alive then.</param>
/// <param name="Capital">Its rise if mortality is shocked from then on, and never below 0.</param>
public readonly record struct RiskMarginYear(double BestEstimate, SolvencyCapital Capital);

/// <summary>
/// The cost of holding, year after year, the capital that a shock to mortality would use up:
/// <code>cost of capital × Σ max(decay^t, floor) × discount(t + 1) × capital(t)</code>
/// </summary>
public sealed class RiskMargin
{
    // Later years are listed only while their discounted value still counts.
    private const int YearsAlwaysListed = 300;

    // The places of the two shocks among the factors on mortality.
    private const int LongevityShock = 1;
    private const int MortalityShock = 2;

    private static readonly CapitalRules UsualRules = new();

    private RiskMargin(SolvencyCapital margin, RiskMarginYear[] years)
    {
        Margin = margin;
        Years = years;
    }

    /// <summary>The margin under each way of counting the benefits. The contract's own is the bundled one.</summary>
    public SolvencyCapital Margin { get; }

    /// <summary>The working, from year 0.</summary>
    public IReadOnlyList<RiskMarginYear> Years { get; }

    /// <summary>A contract's risk margin, under the default rules unless others are given.</summary>
    /// <exception cref="RefusalException">The value does not converge under the longevity shock.</exception>
    public static RiskMargin Of(
        PricedContract contract,
        CapitalRules? rules = null,
        CancellationToken cancellation = default
    )
    {
        rules ??= UsualRules;
        double lighter = 1 - rules.LongevityShock;
        double heavier = contract.Benefits.OnDeath.Exists ? 1 + rules.MortalityShock : 1;
        double yearBound = ReserveProjection.YearBound(contract);
        if (yearBound > YearsAlwaysListed)
            yearBound = Math.Min(yearBound, Math.Max(YearsAlwaysListed, Math.Ceiling(contract.HorizonFrom(0))));

        double horizon = contract.HorizonFrom(yearBound, lighter);
        if (horizon > 2 * Ledger.MaxYears && contract.HorizonFrom(yearBound) <= 2 * Ledger.MaxYears)
            throw new RefusalException(
                nameof(CapitalRules.LongevityShock),
                "Under this shock the income's value does not converge, or does so too slowly to be computed.",
                RefusalCause.Divergent
            );

        using var ledger = Ledger.Of(contract, contract.Basis.Interest, horizon, lighter, heavier);
        var reserves = new Reserves(
            ledger,
            LedgerSurvival.OfLives(ledger, heavier > 1 ? [1, lighter, heavier] : [1, lighter])
        );
        var years = new RiskMarginYear[ReserveProjection.YearCount(ledger, reserves, yearBound)];
        SolvencyCapital margin = default;
        double discountedCost = rules.CostOfCapital;
        double decay = 1;
        for (int year = 0; year < ledger.Years; year++)
        {
            cancellation.ThrowIfCancellationRequested();
            Liability bestEstimate = reserves.Expected(year);
            Liability longerLives = reserves.Expected(year, LongevityShock);
            double forIncome = Rise(bestEstimate.Income, longerLives.Income);
            double forDeaths =
                heavier > 1 ? Rise(bestEstimate.DeathBenefit, reserves.Expected(year, MortalityShock).DeathBenefit) : 0;
            double bundled = Rise(bestEstimate.Total, longerLives.Total);
            SolvencyCapital capital = new SolvencyCapital(
                bundled,
                forIncome,
                forDeaths,
                Diversified(forIncome, forDeaths, rules.Correlation)
            ).Times(contract.Income);

            discountedCost *= ledger.Discount[year];
            margin = margin.Plus(capital.Times(discountedCost * (decay > rules.DecayFloor ? decay : rules.DecayFloor)));
            decay *= rules.Decay;
            if (year < years.Length)
                years[year] = new RiskMarginYear(contract.Income * bestEstimate.Total, capital);
        }

        return new RiskMargin(margin, years);
    }

    private static double Rise(double before, double after) => after > before ? after - before : 0;

    // √(L² + M² + 2ρLM), in a form that rounding cannot make negative.
    private static double Diversified(double income, double death, double correlation) =>
        death == 0 ? income : Math.Sqrt((income - death) * (income - death) + 2 * (1 + correlation) * income * death);
}
