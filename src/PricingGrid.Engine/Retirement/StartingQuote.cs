namespace PricingGrid.Engine;

/// <summary>The <c>quote</c> from which a strategy or a linked income starts.</summary>
internal static class StartingQuote
{
    /// <summary>Reads the quote of the request at <paramref name="parent"/>, and throws if any field of the whole is wrong.</summary>
    public static async ValueTask<Policy> ReadAsync(
        QuoteRequest? quote,
        BasisReader bases,
        Field parent,
        CancellationToken cancellation
    ) => await Policy.ReadAsync(parent.RequiredToGoOn("quote", quote), bases, parent["quote"], cancellation);

    /// <summary>Where in the request the core's refusal of its <c>annuity</c> or its <c>basis</c> belongs.</summary>
    public static string PathOf(RefusalException refusal, QuoteRequest quote) =>
        refusal.Field switch
        {
            "contract" => "quote",
            "contract.deathBenefit" => $"quote.contract.{DeathBenefitName(quote.Contract)}",
            _ => Refusals.ToViolation(refusal, quote.Contract, Field.Root()["quote"]).Field,
        };

    private static string DeathBenefitName(Contract contract) =>
        Contract.Descriptor.FindFieldByNumber((int)contract.DeathBenefitCase).JsonName;
}
