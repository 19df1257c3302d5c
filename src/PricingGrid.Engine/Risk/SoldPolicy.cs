namespace PricingGrid.Engine;

/// <summary>The quote of a risk calculation, read and priced.</summary>
internal static class SoldPolicy
{
    public const string SinglePremiumWarning =
        "These figures are for the contract bought with its single premium; premiumYears changes none of them.";

    /// <summary>
    /// Reads the quote at <paramref name="at"/>, throws if any field of the whole request is wrong, and otherwise calculates.
    /// The priced contract is null if it is not viable.
    /// </summary>
    public static async ValueTask<T> CalculateAsync<T>(
        QuoteFields quote,
        BasisReader bases,
        Field at,
        Func<Core.PricedContract?, List<string>, T> calculate,
        CancellationToken cancellation
    )
    {
        (Core.Annuity annuity, Core.Basis basis, Core.Amount amount) = await Policy.ReadAsync(
            quote,
            bases,
            at,
            cancellation
        );
        try
        {
            Core.Price price = Pricer.Price(annuity, basis, amount);
            List<string> warnings = [.. Pricer.Warnings(annuity, basis, price)];
            if (annuity.PremiumYears is not null)
                warnings.Add(SinglePremiumWarning);
            return calculate(
                price.IsViable ? Core.PricedContract.AtPrice(annuity, basis, price.Value, amount) : null,
                warnings
            );
        }
        catch (RefusalException refusal)
        {
            throw Refusals.ToBadRequest(refusal, quote.Contract, at);
        }
    }

    /// <summary>Runs a calculation that may refuse its shock, which is a field beside the quote in the request at <paramref name="at"/>.</summary>
    public static T Shocked<T>(Field at, Func<T> calculate)
    {
        try
        {
            return calculate();
        }
        catch (RefusalException refusal) when (refusal.Field is "longevityShock" or "mortalityVolatility")
        {
            throw new BadRequestException(at[refusal.Field].Path, refusal.Message);
        }
    }
}
