namespace PricingGrid.Engine;

/// <summary>What both kinds of guarantee say about their policyholder and basis.</summary>
internal static class GuaranteeBasis
{
    public static IEnumerable<string> Warnings(Core.Life? policyholder, Core.Basis basis)
    {
        IEnumerable<string> ofRates = policyholder is null ? [] : basis.Mortality.Warnings(policyholder).Distinct();
        return basis.Loading == 0 && basis.Expenses == default
            ? ofRates
            : ofRates.Append("The basis's loading and expenses play no part in the value of a guarantee.");
    }

    /// <summary>The core's refusal as a fault of the request at <paramref name="at"/>, which may have given the age as a birth date.</summary>
    public static BadRequestException Refused(RefusalException refusal, Life? policyholder, Field at) =>
        new(
            at[
                refusal.Field == "policyholder.age" && policyholder is { HasBirthDate: true }
                    ? "policyholder.birthDate"
                    : refusal.Field
            ].Path,
            refusal.Message
        );
}
