namespace PricingGrid.Core;

/// <summary>A life as a <see cref="Mortality"/> is asked about it. An adjusted mortality passes a changed copy on.</summary>
/// <param name="Life">The person.</param>
/// <param name="Parameter">The life's name in a refusal.</param>
/// <param name="IncomeStart">When the income starts, for a mortality that changes then.</param>
internal readonly record struct InsuredLife(Life Life, string Parameter = InsuredLife.Annuitant, double IncomeStart = 0)
{
    public const string Annuitant = "annuity.Annuitant";
    public const string Partner = "annuity.Joint.Partner";

    /// <summary>Scales mortality, beside the life's own multiplier.</summary>
    public double Factor { get; init; } = 1;

    /// <summary>Whole years that are added to the age before any rate is read.</summary>
    public int AgeOffset { get; init; }

    /// <summary>Survival is wanted from this time on, given life then. Rates for earlier ages are not needed.</summary>
    public double From { get; init; }

    /// <summary>Whether the life's class has chosen this mortality, so that it has not been ignored.</summary>
    public bool HasFoundClass { get; init; }

    /// <summary>The age at time 0 at which the rates are read.</summary>
    public double Age => Life.Age + AgeOffset;

    public double Multiplier => Math.Max(double.Epsilon, Life.MortalityMultiplier * Factor);

    public RefusalException Refusal(string property, string message) => new($"{Parameter}.{property}", message);
}
