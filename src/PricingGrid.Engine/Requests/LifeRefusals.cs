namespace PricingGrid.Engine;

/// <summary>Maps the core's refusals for the calculations that take a life and a basis, but no contract.</summary>
internal static class LifeRefusals
{
    /// <summary>
    /// The refusal as a fault of the request at <paramref name="at"/>. The core's parameters have the names of the
    /// request's fields, except that the request may have given the life's age as a birth date.
    /// </summary>
    public static BadRequestException ToBadRequest(RefusalException refusal, Life? life, string lifeName, Field at)
    {
        bool isBirthDate = refusal.Field == $"{lifeName}.age" && life is { HasBirthDate: true };
        return new BadRequestException(at[isBirthDate ? $"{lifeName}.birthDate" : refusal.Field].Path, refusal.Message);
    }

    /// <summary>Notes each refusal as a fault of the request at <paramref name="at"/>.</summary>
    public static void RefuseAll(this Field at, IEnumerable<RefusalException> refusals)
    {
        foreach (RefusalException refusal in refusals)
            (refusal.Field.Length == 0 ? at : at[refusal.Field]).Refuse(refusal.Message);
    }
}
