namespace PricingGrid.Engine;

/// <summary>Every measure of one policy. The price is found at once, and the others only when asked for.</summary>
internal struct MeasureEvaluator(
    Core.Workspace workspace,
    Policy policy,
    in Core.Price price,
    CancellationToken cancellation
)
{
    private readonly Core.Price price = price;
    private Core.Derivatives? derivatives;
    private Core.ViabilityBounds? bounds;

    public MeasureEvaluator(Core.Workspace workspace, Policy policy, CancellationToken cancellation)
        : this(workspace, policy, Pricer.Price(workspace, policy.Annuity, policy.Basis, policy.Amount), cancellation)
    { }

    /// <summary>For a cell of a sweep, the bounds that it shares with other cells.</summary>
    public SharedBounds? SharedBounds { private get; init; }

    /// <summary>That cell's place in the sweep.</summary>
    public long Cell { private get; init; }

    public readonly Policy Policy => policy;

    public readonly bool IsViable => price.IsViable;

    public readonly bool HasSuspectPrice => price.Value > Pricer.SuspectPrice;

    private Core.Derivatives Derivatives =>
        derivatives ??= Core.Derivatives.Of(workspace, policy.Annuity, policy.Basis, policy.Amount, price);

    private readonly double Income => policy.Amount.IncomeAt(price.Value);

    /// <summary>About how many prices' work the measure takes.</summary>
    public static int Cost(Measure measure) =>
        measure switch
        {
            <= Measure.AnnualPremium or Measure.Reserve => 0,
            Measure.RiskMargin => 25,
            Measure.Strain => 1,
            <= Measure.MortalitySensitivity => 3,
            <= Measure.MaxLoading => 100,
            _ => 250,
        };

    public static double? Bound(Core.ViabilityBounds bounds, Measure measure) =>
        measure switch
        {
            Measure.MinForce => bounds.MinForce,
            Measure.MinShift => bounds.MinShift,
            Measure.MaxLoading => bounds.MaxLoading,
            Measure.MaxAge => bounds.MaxAge,
            Measure.CheapestAge => bounds.CheapestAge,
            _ => throw new ArgumentOutOfRangeException(nameof(measure)),
        };

    public readonly Core.ViabilityBounds BoundsOf(Policy other) =>
        new(workspace, other.Annuity, other.Basis, other.Amount, cancellation);

    /// <summary>Null where the figure does not exist.</summary>
    public double? Of(Measure measure) =>
        Finite(
            measure switch
            {
                _ when SharedBounds.IsBound(measure) => Bound(measure),
                _ when !IsViable => null,
                Measure.Price => price.Value,
                Measure.Income => Income,
                Measure.Premium => policy.Amount.PremiumAt(price.Value),
                Measure.Payment => Payment(),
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
                Measure.Strain => Core
                    .ProfitTest.AtPrice(policy.Annuity, policy.Basis, price.Value, policy.Amount)
                    .Strain,
                _ => throw new ArgumentOutOfRangeException(nameof(measure)),
            }
        );

    public IEnumerable<Core.KeyRate> KeyRates() => IsViable ? Derivatives.KeyRates(cancellation) : [];

    public readonly IReadOnlyList<string> Warnings() => Pricer.Warnings(workspace, policy.Annuity, policy.Basis, price);

    // Adding 0 turns −0 into 0.
    private static double? Finite(double? value) =>
        value is { } number && double.IsFinite(number) ? number + 0.0 : null;

    private double? Bound(Measure measure) =>
        SharedBounds is not null && SharedBounds.TryFind(measure, Cell, ref this, out double? shared)
            ? shared
            : Bound(bounds ??= BoundsOf(policy), measure);

    private readonly double? Payment()
    {
        Core.Frequency frequency = policy.Annuity.Payments.Frequency;
        return frequency == Core.Frequency.Continuous ? null : Income / (int)frequency;
    }

    private readonly double? RiskMargin()
    {
        try
        {
            var contract = Core.PricedContract.AtPrice(policy.Annuity, policy.Basis, price.Value, policy.Amount);
            return Core.RiskMargin.Of(contract, cancellation: cancellation).Margin.Bundled;
        }
        catch (RefusalException)
        {
            // A value that diverges under the shock must not cost the row its price.
            return null;
        }
    }
}
