namespace PricingGrid.Core;

/// <summary>
/// Differentiates a solved price by the implicit function theorem: with G the equation's shortfall, ∂A/∂x = −(∂G/∂x) / (∂G/∂A).
/// Each ∂G/∂x is one more valuation, under a <see cref="Bump"/>.
/// </summary>
internal sealed class Derivatives
{
    private const double ConvexityStep = 0.0025;

    private readonly Annuity annuity;
    private readonly Basis basis;
    private readonly Amount amount;
    private readonly Price price;
    private readonly Sides solved;
    private Sides? byRate;
    private double? byMortality;

    public Derivatives(Annuity annuity, Basis basis, Amount amount, Price price)
    {
        (this.annuity, this.basis, this.amount, this.price) = (annuity, basis, amount, price);
        solved = Evaluate(bump: null);
    }

    public double Duration => -Response(ByRate.Shortfall) / price.Value;

    public double MacaulayDuration => -ByRate.Benefits / solved.Benefits;

    public double LoadingSensitivity => Response(solved.Benefits);

    public double MortalitySensitivity => byMortality ??= Response(ByLives(Variable.Multiplier));

    /// <remarks>Under Gompertz's law to be older is only to have a higher multiplier, unless the contract names an age.</remarks>
    public double? AgeSensitivity =>
        basis.Mortality.UniformAgeing is { } growth && annuity.DeathBenefit is not CashRefund { UntilAge: not null }
            ? growth * MortalitySensitivity
        : basis.Mortality.CanAge(annuity.Annuitant)
        && (annuity.Joint is null || basis.Mortality.CanAge(annuity.Joint.Partner))
            ? Response(ByLives(Variable.Age))
        : null;

    public double? Convexity
    {
        get
        {
            if (
                annuity is
                { DeathBenefit: CashRefund or InstalmentRefund, Payments.Frequency: not Frequency.Continuous }
            )
                return (PriceAt(ConvexityStep) - 2 * price.Value + PriceAt(-ConvexityStep))
                    / (ConvexityStep * ConvexityStep * price.Value);
            double moves = Response(ByRate.Shortfall);
            return Response(
                    Change(Bump.RateTwice).Shortfall
                        + 2 * ByRate.Slope * moves
                        + (1 + basis.Loading) * RefundCurvature() * moves * moves
                ) / price.Value;
        }
    }

    private Sides ByRate => byRate ??= Change(Bump.Rate);

    public Sensitivities All(CancellationToken cancellation) =>
        new()
        {
            Price = price,
            Duration = Duration,
            Convexity = Convexity,
            MacaulayDuration = MacaulayDuration,
            KeyRates = basis.Interest is YieldCurve ? [.. KeyRates(cancellation)] : [],
            AgeSensitivity = AgeSensitivity,
            LoadingSensitivity = LoadingSensitivity,
            MortalitySensitivity = MortalitySensitivity,
        };

    public IEnumerable<KeyRate> KeyRates(CancellationToken cancellation)
    {
        if (basis.Interest is not YieldCurve curve)
            yield break;
        foreach ((int point, double years) in curve.Terms.Index())
        {
            cancellation.ThrowIfCancellationRequested();
            yield return new(
                years,
                0 - Response(Change(new Bump { RateShift = curve.KeyRateShift(point) }).Shortfall) / price.Value
            );
        }
    }

    private double Response(double shortfallSlope) => shortfallSlope / -solved.Slope;

    private double ByLives(Variable variable) =>
        Change(Bump.OfAnnuitant(variable)).Shortfall
        + (annuity.Joint is null ? 0 : Change(Bump.OfPartner(variable)).Shortfall);

    private Sides Change(Bump bump)
    {
        Sides bumped = Evaluate(bump);
        return new Sides(
            bumped.Benefits - solved.Benefits,
            bumped.Shortfall - solved.Shortfall,
            bumped.Slope - solved.Slope
        );
    }

    private Sides Evaluate(Bump? bump)
    {
        var equation = new Equation(annuity, basis, amount, bump);
        Worth deathBenefit = equation.Valuation.DeathBenefit(price.Value),
            shortfall = equation.Shortfall(price.Value, deathBenefit);
        return new Sides(equation.Valuation.Income + deathBenefit.Value, shortfall.Value, shortfall.Slope);
    }

    private double? PriceAt(double shift)
    {
        try
        {
            return
                Pricer.Price(annuity, basis with { Interest = basis.Interest.Shifted(shift) }, amount)
                    is { IsViable: true } shifted
                ? shifted.Value
                : null;
        }
        catch (RefusalException)
        {
            return null;
        }
    }

    /// <summary>The second derivative by the price of a refund on a continuous income. It comes from the moment that the refund is used up.</summary>
    private double RefundCurvature()
    {
        if (annuity.DeathBenefit is not (CashRefund or InstalmentRefund))
            return 0;

        var schedule = new Schedule(annuity.Payments);
        double share = (annuity.DeathBenefit as CashRefund)?.Share ?? 1,
            time = schedule.TimeToPay(share * price.Value);
        if (time >= Math.Min(schedule.End, annuity.YearsToRefundLimit))
            return 0;

        (double dead, double density) = Death(annuity.Annuitant, time);
        if (annuity.Joint is { } joint && Death(joint.Partner, time) is var partner)
            (dead, density) = (dead * partner.Dead, density * partner.Dead + dead * partner.Density);
        double change = annuity.DeathBenefit is CashRefund ? density : density - basis.Interest.ForwardAt(time) * dead;
        return change == 0 ? 0 : share * share * basis.Interest.Discount(time) * change / schedule.RateAt(time);
    }

    private (double Dead, double Density) Death(Life life, double time)
    {
        Lanes times = Vector512.Create(time),
            survival = default,
            bumped = default;
        basis.Mortality.Survive(life, new Times(new(in times)), new(ref survival));
        basis.Mortality.Bump(life, Variable.Time, new Times(new(in times)), new(in survival), new(ref bumped));
        return (1 - survival[0], survival[0] - bumped[0]);
    }

    /// <summary>At the solved price: the unloaded benefits, the shortfall, and its slope by the price.</summary>
    private readonly record struct Sides(double Benefits, double Shortfall, double Slope);
}
