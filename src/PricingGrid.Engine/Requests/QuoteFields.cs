namespace PricingGrid.Engine;

/// <summary>The fields of a quote, not yet checked, from any of the requests that have them.</summary>
internal readonly record struct QuoteFields(Contract? Contract, Basis? Basis, double? Premium, double? Income)
{
    public static implicit operator QuoteFields(QuoteRequest request) =>
        new(
            request.Contract,
            request.Basis,
            request.HasPremium ? request.Premium : null,
            request.HasIncome ? request.Income : null
        );

    public static implicit operator QuoteFields(SensitivitiesRequest request) =>
        new(
            request.Contract,
            request.Basis,
            request.HasPremium ? request.Premium : null,
            request.HasIncome ? request.Income : null
        );

    public static implicit operator QuoteFields(ViabilityRequest request) =>
        new(
            request.Contract,
            request.Basis,
            request.HasPremium ? request.Premium : null,
            request.HasIncome ? request.Income : null
        );

    public static implicit operator QuoteFields(ProjectionRequest request) =>
        new(
            request.Contract,
            request.Basis,
            request.HasPremium ? request.Premium : null,
            request.HasIncome ? request.Income : null
        );

    public static implicit operator QuoteFields(DistributionRequest request) =>
        new(
            request.Contract,
            request.Basis,
            request.HasPremium ? request.Premium : null,
            request.HasIncome ? request.Income : null
        );
}
