namespace PricingGrid.Engine;

/// <summary>What the calculations that take a life and a basis, but no contract, tell their callers.</summary>
internal static class LoneLife
{
    /// <summary>The core's refusal, with the annuitant renamed as the request's own life.</summary>
    public static BadRequestException Refused(RefusalException refusal, Life life, string name) =>
        new(
            refusal.Field switch
            {
                "contract.annuitant.age" when life.HasBirthDate => $"{name}.birthDate",
                "care.incidence.age" => "care.incidence",
                _ => refusal.Field.Replace("contract.annuitant", name, StringComparison.Ordinal),
            },
            refusal.Message
        );

    public static IEnumerable<string> Warnings(Core.Life life, Core.Basis basis) =>
        basis
            .Mortality.Warnings(life)
            .Distinct()
            .Concat(
                basis.Expenses == default
                    ? []
                    : ["The basis's expenses are not charged in this calculation; allow for them in the loading."]
            );
}
