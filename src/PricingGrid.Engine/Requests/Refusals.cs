namespace PricingGrid.Engine;

/// <summary>The one place that turns the core's refusals into faults of a request.</summary>
internal static class Refusals
{
    /// <summary>A refusal of the whole request, for the fault that <see cref="ToViolation"/> gives.</summary>
    public static BadRequestException ToBadRequest(RefusalException refusal, Contract? contract, Field at) =>
        new([ToViolation(refusal, contract, at)]);

    /// <summary>The refusal as a fault of the request at <paramref name="at"/>, which holds this contract.</summary>
    public static Violation ToViolation(RefusalException refusal, Contract? contract, Field at)
    {
        // The core knows only ages and years, where the request may have given dates.
        string field = refusal.Field switch
        {
            "contract.annuitant.age" => AgeField("contract.annuitant", contract?.Annuitant),
            "contract.joint.partner.age" => AgeField("contract.joint.partner", contract?.Joint?.Partner),
            "contract.payments.deferralYears" when contract?.Payments is { StartDate.Length: > 0 } =>
                "contract.payments.startDate",
            var same => same,
        };
        return new Violation(at[field].Path, refusal.Message);
    }

    /// <summary>A refusal of a request that holds a life of this name, and no contract.</summary>
    public static BadRequestException ToBadRequest(RefusalException refusal, Life? life, string lifeName, Field at)
    {
        string field = refusal.Field == $"{lifeName}.age" ? AgeField(lifeName, life) : refusal.Field;
        return new BadRequestException(at[field].Path, refusal.Message);
    }

    /// <summary>Notes each refusal as a fault of the request at <paramref name="at"/>.</summary>
    public static void RefuseAll(this Field at, IEnumerable<RefusalException> refusals)
    {
        foreach (RefusalException refusal in refusals)
            (refusal.Field.Length == 0 ? at : at[refusal.Field]).Refuse(refusal.Message);
    }

    private static string AgeField(string lifeName, Life? life) =>
        life is { HasBirthDate: true } ? $"{lifeName}.birthDate" : $"{lifeName}.age";
}
