namespace PricingGrid.Engine;

/// <summary>The <c>quote</c> from which a strategy or a linked income starts: an immediate, level income for life that has a price.</summary>
internal sealed record LifelongQuote(Core.Annuity Annuity, Core.Basis Basis, double Premium, double Income)
{
    /// <summary>Reads the quote of the request at <paramref name="parent"/>, and throws if any field of the whole is wrong.</summary>
    public static async ValueTask<LifelongQuote> ReadAsync(
        QuoteRequest? message,
        BasisReader bases,
        Field parent,
        CancellationToken cancellation
    )
    {
        if (parent.Required("quote", message) is null)
            parent.ThrowIfWrong();

        Field at = parent["quote"];
        if (message!.Contract?.Payments is { } payments)
            CheckPayments(payments, at["contract"]["payments"]);
        (Core.Annuity annuity, Core.Basis basis, Core.Amount amount) = await Policy.ReadAsync(
            message,
            bases,
            at,
            cancellation
        );
        try
        {
            return Pricer.Price(annuity, basis, amount) is { IsViable: true } price
                ? new LifelongQuote(annuity, basis, amount.PremiumAt(price.Value), amount.IncomeAt(price.Value))
                : throw new BadRequestException(
                    at.Path,
                    "The contract is not viable on this basis, so there is no income to start from."
                );
        }
        catch (RefusalException refusal)
        {
            throw Policy.Refused(refusal, message.Contract, at);
        }
    }

    private static void CheckPayments(Payments payments, Field at)
    {
        if (payments.DeferralYears > 0)
            at["deferralYears"]
                .Refuse("This calculation starts from an immediate annuity, so there can be no deferral.");
        if (payments.HasTermYears)
            at["termYears"].Refuse("This calculation starts from an income for life, so there can be no term.");
        if (payments.Escalation is { Compound: not 0 } or { Simple: not 0 })
            at["escalation"].Refuse("This calculation starts from a level income, so there can be no escalation.");
    }
}
