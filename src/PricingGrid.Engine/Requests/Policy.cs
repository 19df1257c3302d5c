namespace PricingGrid.Engine;

/// <summary>A quote request that has been read and checked: a contract of some size on a basis.</summary>
internal readonly record struct Policy(Core.Annuity Annuity, Core.Basis Basis, Core.Amount Amount)
{
    /// <summary>Reads the request at <paramref name="at"/>, and throws if any field of the whole is wrong.</summary>
    public static async ValueTask<Policy> ReadAsync(
        QuoteFields request,
        BasisReader bases,
        Field at,
        CancellationToken cancellation
    )
    {
        Assumptions assumptions = await bases.ReadAsync(request.Basis, at, cancellation);
        Core.Annuity annuity = ContractReader.Read(request.Contract, assumptions.Calendar, at);
        var policy = new Policy(annuity, assumptions.Basis, ReadAmount(request.Premium, request.Income, at));
        at.ThrowIfWrong();
        return policy;
    }

    public static Core.Amount ReadAmount(double? premium, double? income, Field at)
    {
        if (premium is not null && income is not null)
            at["income"].Refuse("Give a premium or an income, not both; the price decides the other.");
        return premium is { } paid ? Core.Amount.Premium(at.Number("premium", paid, Limits.Amount))
            : income is { } wanted ? Core.Amount.Income(at.Number("income", wanted, Limits.Amount))
            : default;
    }
}
