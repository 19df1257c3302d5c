namespace PricingGrid.Core;

/// <summary>
/// Prices long-term care cover (Pitacco, chapter 10) for a life that is healthy now, may enter care, and never
/// recovers. Incomes are continuous, and lump sums are paid at the moment of death. Premiums bear the basis's loading,
/// but not its expenses.
/// </summary>
/// <example>
/// <code>
/// var risk = new CareRisk(new Gompertz(modalAge: 95, dispersion: 9)) { MortalityMultiplier = 2 };
/// var care = new LongTermCare(new Life(age: 65), basis, risk);
/// double premium = care.PriceLifeCarePension(healthyIncome: 10_000, careIncome: 30_000).Premium;
/// </code>
/// </example>
public sealed class LongTermCare
{
    private readonly Life insured;
    private readonly Mortality mortality;
    private readonly CareRisk risk;
    private readonly CareIntegrals integrals;
    private readonly double loadingFactor;

    /// <summary>Values the two living states, from which each product is then priced.</summary>
    /// <param name="insured">Its multiplier scales its mortality in both states, and not the incidence of care.</param>
    /// <param name="basis">Its mortality is a healthy life's. Cover starts at once, so nothing is before the start.</param>
    /// <param name="care">How lives enter care, and how they die in it.</param>
    /// <param name="cancellation">Stops this and any later calculation of the instance.</param>
    /// <exception cref="RefusalException">There are no rates for this life, or the values do not converge.</exception>
    public LongTermCare(Life insured, Basis basis, CareRisk care, CancellationToken cancellation = default)
    {
        Arguments.ThrowFirst(BasisRules.RefusalsInContinuousTime(Arguments.NotNull(basis), "continuous payments"));
        this.insured = Arguments.NotNull(insured);
        mortality = basis.Mortality;
        risk = Arguments.NotNull(care);

        var model = new CareModel(insured, basis, care);
        integrals = new CareIntegrals(model, cancellation);
        loadingFactor = 1 + basis.Loading;
        Warnings = SingleLife.Warnings(model.HealthySurvival, basis);
    }

    /// <summary>The value of 1 a year while healthy, before loading.</summary>
    public double HealthyValue => integrals.HealthyAnnuity;

    /// <summary>The value of 1 a year while in care, before loading.</summary>
    public double CareValue => integrals.CareAnnuity;

    /// <summary>What a user should know about the assumptions.</summary>
    public IReadOnlyList<string> Warnings { get; }

    internal static AcceptedRange MoneyRange => new(0, Limits.Amount.Max);

    internal static AcceptedRange CareYearsRange => new(0.001, 130);

    /// <summary>One yearly income while healthy, and another in its place in care.</summary>
    public CarePrice PriceLifeCarePension(double healthyIncome, double careIncome)
    {
        MoneyRange.Check(healthyIncome, nameof(healthyIncome));
        MoneyRange.Check(careIncome, nameof(careIncome));
        return new CarePrice { Premium = loadingFactor * (healthyIncome * HealthyValue + careIncome * CareValue) };
    }

    /// <summary>
    /// A life care pension for the premium of a level pension of <paramref name="basicIncome"/>. The higher income in
    /// care is paid for by a lower <see cref="CarePrice.HealthyIncome"/>.
    /// </summary>
    /// <exception cref="RefusalException">The income in care alone costs more than the level pension.</exception>
    public CarePrice PriceEnhancedPension(double basicIncome, double careIncome)
    {
        Limits.Amount.Check(basicIncome, nameof(basicIncome));
        MoneyRange.Check(careIncome, nameof(careIncome));
        double basicValue = basicIncome * (HealthyValue + CareValue);
        double healthyIncome = basicIncome - (careIncome - basicIncome) * CareValue / HealthyValue;
        if (!(healthyIncome >= 0))
            throw new RefusalException(
                nameof(careIncome),
                $"{careIncome} in care costs more than the whole basic pension, which pays for at most {basicValue / CareValue:G9}."
            );
        return new CarePrice { Premium = loadingFactor * basicValue, HealthyIncome = healthyIncome };
    }

    /// <summary>An income in care alone, with its <see cref="CarePrice.AnnualPremium"/>.</summary>
    /// <param name="careIncome">Money a year.</param>
    /// <param name="premiumYears">The most yearly premiums, 1 to 130; null for life.</param>
    public CarePrice PriceStandAlone(double careIncome, int? premiumYears = null)
    {
        Limits.Amount.Check(careIncome, nameof(careIncome));
        Limits.PositiveYears.Check(premiumYears, nameof(premiumYears));
        double premium = loadingFactor * careIncome * CareValue;
        return new CarePrice { Premium = premium, AnnualPremium = premium / integrals.HealthyAnnuityDue(premiumYears) };
    }

    /// <summary>A deferred pension, an income in care and a death benefit in one contract.</summary>
    /// <exception cref="RefusalException">The package pays nothing.</exception>
    public CarePrice PriceCombined(CombinedCare package)
    {
        ArgumentNullException.ThrowIfNull(package);
        if (package.Fault is { } fault)
            throw new RefusalException(nameof(package), fault);

        DecreasingSum onDeath = package.LessIncomePaid
            ? new(package.DeathBenefit, package.CareIncome, package.HealthyIncome, package.DeferralYears)
            : new(package.DeathBenefit);
        double healthyPart = package.HealthyIncome * integrals.DeferredHealthyAnnuity(package.DeferralYears);
        double carePart = package.CareIncome * CareValue;
        return new CarePrice { Premium = loadingFactor * (healthyPart + carePart + integrals.Assurance(onDeath)) };
    }

    /// <summary>A whole-life assurance that is paid out evenly in care, with what is left of it paid on death.</summary>
    /// <param name="sumAssured">Money.</param>
    /// <param name="careYears">The years in care over which it is paid out, 0.001 to 130.</param>
    public CarePrice PriceAcceleratedAssurance(double sumAssured, double careYears)
    {
        Limits.Amount.Check(sumAssured, nameof(sumAssured));
        CareYearsRange.Check(careYears, nameof(careYears));
        return new CarePrice { Premium = loadingFactor * sumAssured * integrals.AcceleratedAssurance(careYears) };
    }

    /// <summary>
    /// The same risk as a general model with the states <c>healthy</c>, <c>care</c> and <c>dead</c>, and no incomes yet.
    /// It gives the same values, and can be given a waiting period, a term or a recovery.
    /// </summary>
    public MultiStateModel ToMultiStateModel()
    {
        const string Healthy = "healthy";
        const string Care = "care";
        const string Dead = "dead";
        Mortality deaths = mortality.WithMultiplier(insured.MortalityMultiplier);
        List<Transition> transitions =
        [
            new(Healthy, Care, risk.Incidence.Extended()) { MultipleOfOwnForce = 1 },
            new(Healthy, Dead, deaths) { MultipleOfOwnForce = 1 },
            new(Care, Dead, deaths) { MultipleOfOwnForce = risk.MortalityMultiplier },
        ];
        if (risk.ExtraForce > 0)
            transitions.Add(new(Care, Dead, new Exponential(force: 1)) { MultipleOfOwnForce = risk.ExtraForce });
        return new MultiStateModel([insured with { MortalityMultiplier = 1 }], [Healthy, Care, Dead])
        {
            Transitions = transitions,
        };
    }
}

/// <summary>How lives enter care, and how they die in it.</summary>
public sealed record CareRisk
{
    /// <summary>Care with this incidence, in which lives die as healthy ones do.</summary>
    public CareRisk(Mortality incidence) => Incidence = Arguments.NotNull(incidence);

    /// <summary>The force of entering care, written as a mortality. A table's last rate persists.</summary>
    public Mortality Incidence { get; }

    /// <summary>In care, the healthy force of mortality is multiplied by this: above 0, to 100. The default is 1.</summary>
    public double MortalityMultiplier
    {
        get;
        init => field = Limits.Multiplier.Check(value);
    } = 1;

    /// <summary>Then this yearly force is added, 0 to 10.</summary>
    public double ExtraForce
    {
        get;
        init => field = ExtraForceRange.Check(value);
    }

    internal static AcceptedRange ExtraForceRange => new(0, 10);
}

/// <summary>Pitacco's package of benefits. At least one of its three amounts is needed.</summary>
public sealed record CombinedCare
{
    /// <summary>Years until the healthy income starts, 0 to 130. The other benefits are covered at once.</summary>
    public double DeferralYears
    {
        get;
        init => field = Limits.Years.Check(value);
    }

    /// <summary>Money a year while healthy.</summary>
    public double HealthyIncome
    {
        get;
        init => field = LongTermCare.MoneyRange.Check(value);
    }

    /// <summary>Money a year while in care.</summary>
    public double CareIncome
    {
        get;
        init => field = LongTermCare.MoneyRange.Check(value);
    }

    /// <summary>Money on death in either state.</summary>
    public double DeathBenefit
    {
        get;
        init => field = LongTermCare.MoneyRange.Check(value);
    }

    /// <summary>Whether the death benefit falls by all income received, down to 0.</summary>
    public bool LessIncomePaid { get; init; }

    /// <summary>Why the package has no meaning; null if it has.</summary>
    internal string? Fault =>
        HealthyIncome + CareIncome + DeathBenefit == 0
            ? "It pays nothing: give a healthyIncome, a careIncome or a deathBenefit."
            : null;
}

/// <summary>The price of a long-term care product.</summary>
public sealed record CarePrice
{
    internal CarePrice() { }

    /// <summary>The single premium, with loading.</summary>
    public double Premium { get; internal init; }

    /// <summary>For stand-alone cover, the level premium that is paid yearly in advance while healthy.</summary>
    public double? AnnualPremium { get; internal init; }

    /// <summary>For an enhanced pension, the yearly income while healthy.</summary>
    public double? HealthyIncome { get; internal init; }
}
