namespace PricingGrid.Core;

/// <summary>
/// Differentiates a solved price by the implicit function theorem: with G the equation's shortfall, ∂A/∂x = −(∂G/∂x) / (∂G/∂A).
/// Each ∂G/∂x is one more valuation, under a <see cref="Bump"/>.
/// </summary>
internal class Derivatives
{
    private const double ConvexityStep = 0.0025;

    // About an hour, and exact in binary.
    private const double AgeStep = 1.0 / 8192;

    private readonly Workspace workspace;
    private readonly Annuity annuity;
    private readonly Basis basis;
    private readonly Amount amount;
    private readonly Price price;
    private readonly AtPrice solved;
    private AtPrice? byRate;
    private double? byMortality;

    protected Derivatives(Workspace workspace, Annuity annuity, Basis basis, Amount amount, Price price)
    {
        this.workspace = workspace;
        this.annuity = annuity;
        this.basis = basis;
        this.amount = amount;
        this.price = price;
        solved = Evaluate(annuity, bump: null);
    }

    public virtual double Duration => -PriceChange(ByRate.Shortfall) / price.Value;

    public double MacaulayDuration => -ByRate.Benefits / solved.Benefits;

    public virtual double LoadingSensitivity => PriceChange(solved.Benefits);

    public virtual double MortalitySensitivity => byMortality ??= PriceChange(ShortfallByLives(Variable.Multiplier));

    public virtual double? AgeSensitivity
    {
        get
        {
            ResolvedContract contract = Contract;
            SurvivalCurve annuitant = contract.Annuitant;
            SurvivalCurve partner = contract.Partner ?? annuitant;
            if (annuitant.AgeDerivative == AgeDerivative.None || partner.AgeDerivative == AgeDerivative.None)
                return null;

            bool startsAtAge = annuity.Payments.StartAge is not null && contract.Schedule.Start > 0;
            if (
                startsAtAge
                || annuitant.AgeDerivative != AgeDerivative.Exact
                || partner.AgeDerivative != AgeDerivative.Exact
            )
                return ShortfallByAgeing() is { } slope ? PriceChange(slope) : null;

            // Under Gompertz's law to be older is only to have a higher multiplier, unless the contract names an age.
            if (annuitant.UniformAgeing is { } growth && partner.UniformAgeing == growth && !contract.OnDeath.EndsAtAge)
                return growth * MortalitySensitivity;
            return PriceChange(ShortfallByLives(Variable.Age));
        }
    }

    public virtual double? Convexity
    {
        get
        {
            if (Contract is { OnDeath.IsRefund: true, Schedule.PerYear: > 0 })
                return ConvexityByDifference;

            // G(A(r), r) = 0, differentiated twice: G_A A″ + G_rr + 2 G_Ar A′ + G_AA A′² = 0.
            double priceByRate = PriceChange(ByRate.Shortfall);
            double byRateTwice = ChangeUnder(Bump.RateTwice).Shortfall;
            double byPriceTwice = (1 + basis.Loading) * RefundCurvature();
            return PriceChange(
                    byRateTwice + 2 * ByRate.ShortfallSlope * priceByRate + byPriceTwice * priceByRate * priceByRate
                ) / price.Value;
        }
    }

    protected Annuity Annuity => annuity;

    protected Basis Basis => basis;

    protected Price Price => price;

    protected double? ConvexityByDifference
    {
        get
        {
            double? secondDifference =
                PriceAfterShift(ConvexityStep) - 2 * price.Value + PriceAfterShift(-ConvexityStep);
            return secondDifference / (ConvexityStep * ConvexityStep * price.Value);
        }
    }

    private ResolvedContract Contract => workspace.Resolve(annuity, basis);

    private AtPrice ByRate => byRate ??= ChangeUnder(Bump.Rate);

    public static Derivatives Of(Workspace workspace, Annuity annuity, Basis basis, Amount amount, Price price) =>
        basis.Profit is null
            ? new Derivatives(workspace, annuity, basis, amount, price)
            : new HurdleDerivatives(workspace, annuity, basis, amount, price);

    /// <summary>Convexity may move the workspace to another interest, so it comes last.</summary>
    public Sensitivities All(CancellationToken cancellation) =>
        new()
        {
            Price = price,
            KeyRates = KeyRates(cancellation),
            Duration = Duration,
            MacaulayDuration = MacaulayDuration,
            LoadingSensitivity = LoadingSensitivity,
            MortalitySensitivity = MortalitySensitivity,
            AgeSensitivity = AgeSensitivity,
            Convexity = Convexity,
        };

    public KeyRate[] KeyRates(CancellationToken cancellation)
    {
        if (basis.Interest is not YieldCurve curve)
            return [];

        double[]? inOnePass = PriceChangesByAllKeyRates(curve);
        var keyRates = new KeyRate[curve.Terms.Count];
        for (int point = 0; point < keyRates.Length; point++)
        {
            cancellation.ThrowIfCancellationRequested();
            double priceChange = inOnePass?[point] ?? PriceChangeByKeyRate(curve, point);
            keyRates[point] = new KeyRate(curve.Terms[point], 0 - priceChange / price.Value);
        }

        return keyRates;
    }

    protected virtual double PriceChangeByKeyRate(YieldCurve curve, int point) =>
        PriceChange(ChangeUnder(new Bump { RateShift = curve.KeyRateShift(point) }).Shortfall);

    protected bool CanAgeBy(double years) =>
        Math.Max(annuity.Annuitant.Age, annuity.Joint?.Partner.Age ?? 0) + years <= Limits.Years.Max;

    protected double? PriceAfterShift(double shift) =>
        TryPrice(annuity, basis with { Interest = basis.Interest.Shifted(shift) });

    /// <summary>Null if there is no price, or it is refused.</summary>
    protected double? TryPrice(Annuity contract, Basis assumed)
    {
        try
        {
            return Pricer.Price(workspace, contract, assumed, amount) is { IsViable: true } found ? found.Value : null;
        }
        catch (RefusalException)
        {
            return null;
        }
    }

    /// <summary>The change in the price that makes up for a change in the shortfall.</summary>
    private double PriceChange(double shortfallChange) => shortfallChange / -solved.ShortfallSlope;

    /// <summary>Null where the price moves with more than payments on the contract's own due dates, and each point needs a bump.</summary>
    private double[]? PriceChangesByAllKeyRates(YieldCurve curve)
    {
        if (basis.Profit is not null || basis.Expenses.PerYear > 0)
            return null;

        Valuation valuation = workspace.Value(Contract, curve);
        ReadOnlySpan<Lanes> presentValues = valuation.PresentValuesByDate(price.Value, amount);
        if (presentValues.IsEmpty)
            return null;

        double[] changes = KeyRateChanges.Of(curve.Terms, valuation.Grid.Times.Vectors, presentValues);
        for (int point = 0; point < changes.Length; point++)
            changes[point] = PriceChange((1 + basis.Loading) * changes[point]);
        return changes;
    }

    private double ShortfallByLives(Variable variable)
    {
        double byAnnuitant = ChangeUnder(Bump.OfAnnuitant(variable)).Shortfall;
        return annuity.Joint is null ? byAnnuitant : byAnnuitant + ChangeUnder(Bump.OfPartner(variable)).Shortfall;
    }

    /// <summary>
    /// Where ageing moves the start or a change of tables, it does more than bump survival. The slope is then that of the
    /// parabola through three slightly older contracts. There is none if the price jumps, as it does on segment
    /// rates when a payment that is due at exactly 5 or 20 years comes a moment sooner.
    /// </summary>
    private double? ShortfallByAgeing()
    {
        if (!CanAgeBy(3 * AgeStep))
            return null;

        double OlderBy(int steps) =>
            Evaluate(
                annuity.WithLives(life => life with { Age = life.Age + steps * AgeStep }) with
                {
                    PremiumYears = null,
                },
                bump: null
            ).Shortfall;

        try
        {
            double first = OlderBy(1);
            double second = OlderBy(2);
            double third = OlderBy(3);
            double justOlder = 3 * first - 3 * second + third;
            if (basis.Interest.HasJumps && Math.Abs(justOlder - solved.Shortfall) > 1e-9 * price.Value)
                return null;
            return (-5 * first + 8 * second - 3 * third) / (2 * AgeStep);
        }
        catch (RefusalException)
        {
            return null;
        }
    }

    private AtPrice ChangeUnder(Bump bump)
    {
        AtPrice bumped = Evaluate(annuity, bump);
        return new AtPrice(
            bumped.Benefits - solved.Benefits,
            bumped.Shortfall - solved.Shortfall,
            bumped.ShortfallSlope - solved.ShortfallSlope
        );
    }

    private AtPrice Evaluate(Annuity valued, Bump? bump)
    {
        var equation = new Equation(workspace, valued, basis, amount, bump);
        ValueAndSlope deathBenefit = equation.DeathBenefit(price.Value);
        ValueAndSlope shortfall = equation.Shortfall(price.Value, deathBenefit);
        return new AtPrice(equation.Valuation.Income + deathBenefit.Value, shortfall.Value, shortfall.Slope);
    }

    /// <summary>The second derivative by the price of a refund on a continuous income. It comes from the moment that the refund is used up.</summary>
    private double RefundCurvature()
    {
        ResolvedContract contract = Contract;
        ref readonly DeathCover cover = ref contract.OnDeath;
        if (!cover.IsRefund)
            return 0;

        ValueAndSlope refund = cover.AmountAt(price.Value, amount);
        double usedUp = contract.Schedule.TimeToPay(refund.Value);
        if (usedUp >= (cover.PaysInstalments ? double.PositiveInfinity : cover.End))
            return 0;

        // A lump sum's slope is the value of 1 on death by then. The instalments' is the value of 1 then, if all have died.
        LastDeath death = LastDeath.At(contract, Vector512.Create(usedUp));
        double slopeByTime = death.Density.ToScalar();
        if (cover.PaysInstalments)
            slopeByTime -= basis.Interest.ForwardAt(usedUp) * death.HasHappened.ToScalar();
        if (slopeByTime == 0)
            return 0;
        return refund.Slope
            * refund.Slope
            * basis.Interest.Discount(usedUp)
            * slopeByTime
            / contract.Schedule.RateAt(usedUp);
    }

    /// <summary>At the solved price: the unloaded benefits, the shortfall, and its slope by the price.</summary>
    private readonly record struct AtPrice(double Benefits, double Shortfall, double ShortfallSlope);
}
