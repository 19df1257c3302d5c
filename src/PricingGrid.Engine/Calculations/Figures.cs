namespace PricingGrid.Engine;

/// <summary>Every measure of one policy. The price is found at once, and the others only when asked for.</summary>
internal struct Figures(Policy policy, CancellationToken cancellation)
{
    private readonly Core.Price price = Pricer.Price(policy.Annuity, policy.Basis, policy.Amount);
    private Core.Derivatives? derivatives;
    private Core.Frontier? frontier;

    public readonly bool IsViable => price.IsViable;

    private Core.Derivatives Derivatives => derivatives ??= new(policy.Annuity, policy.Basis, policy.Amount, price);

    private Core.Frontier Frontier => frontier ??= new(policy.Annuity, policy.Basis, policy.Amount, cancellation);

    /// <summary>About how many prices' work the measure takes.</summary>
    public static int Cost(Measure measure) =>
        measure switch
        {
            <= Measure.AnnualPremium or Measure.Reserve => 0,
            Measure.RiskMargin => 25,
            <= Measure.MortalitySensitivity => 3,
            <= Measure.MaxLoading => 100,
            _ => 250,
        };

    /// <summary>Null where the figure does not exist.</summary>
    public double? Of(Measure measure) =>
        Finite(
            measure switch
            {
                Measure.MinForce => Frontier.MinForce,
                Measure.MinShift => Frontier.MinShift,
                Measure.MaxLoading => Frontier.MaxLoading,
                Measure.MaxAge => Frontier.MaxAge,
                Measure.CheapestAge => Frontier.CheapestAge,
                _ when !IsViable => null,
                Measure.Price => price.Value,
                Measure.Income => Income,
                Measure.Premium => policy.Amount.PremiumAt(price.Value),
                Measure.Payment => policy.Annuity.Payments.Frequency is not Core.Frequency.Continuous and var frequency
                    ? Income / (int)frequency
                    : null,
                Measure.IncomeValue => Income * price.IncomeValue,
                Measure.DeathBenefitValue => Income * price.DeathBenefitValue,
                Measure.AnnualPremium => Income * price.AnnualPremium,
                Measure.Duration => Derivatives.Duration,
                Measure.Convexity => Derivatives.Convexity,
                Measure.MacaulayDuration => Derivatives.MacaulayDuration,
                Measure.AgeSensitivity => Derivatives.AgeSensitivity,
                Measure.LoadingSensitivity => Derivatives.LoadingSensitivity,
                Measure.MortalitySensitivity => Derivatives.MortalitySensitivity,
                Measure.Reserve => Income * (price.IncomeValue + price.DeathBenefitValue),
                Measure.RiskMargin => RiskMargin(),
                _ => throw new ArgumentOutOfRangeException(nameof(measure)),
            }
        );

    public IEnumerable<Core.KeyRate> KeyRates() => IsViable ? Derivatives.KeyRates(cancellation) : [];

    private readonly double Income => policy.Amount.IncomeAt(price.Value);

    private readonly double? RiskMargin()
    {
        try
        {
            return Core
                .RiskMargins.Of(
                    new Core.Sale(policy.Annuity, policy.Basis, policy.Amount, price.Value),
                    Core.CapitalRules.Morales,
                    cancellation
                )
                .Margin.Bundled;
        }
        catch (RefusalException)
        {
            // A value that diverges under the shock must not cost the row its price.
            return null;
        }
    }

    // Adding 0 turns −0 into 0.
    private static double? Finite(double? value) =>
        value is { } number && double.IsFinite(number) ? number + 0.0 : null;
}
