using Google.Protobuf.Collections;

namespace PricingGrid.Engine;

/// <summary>Drawdown and annuitization over time.</summary>
internal sealed class Strategies(BasisReader bases)
{
    private const int MostPurchases = 131;

    public async ValueTask<StrategyResponse> StrategyAsync(StrategyRequest request, CancellationToken cancellation)
    {
        var at = Field.Root();
        double fundReturn = at.Required("fundReturn", request.HasFundReturn, request.FundReturn, Limits.Rate);
        double? spending = at.Optional("spending", request.HasSpending, request.Spending, Limits.Expense);
        CheckPurchases(request.Purchases, at["purchases"]);
        LifelongQuote quote = await LifelongQuote.ReadAsync(request.Quote, bases, at, cancellation);

        List<Core.PlannedPurchase> purchases = [];
        List<string> warnings = [.. Pricer.Warnings(quote.Annuity, quote.Basis)];
        foreach ((int i, StrategyPurchase purchase) in request.Purchases.Index().OrderBy(each => each.Item.Year))
        {
            if (
                await OfferAsync(request.Quote, purchase.Year, at["purchases"][i]["year"], warnings, cancellation) is
                { } offer
            )
                purchases.Add(new Core.PlannedPurchase(purchase.Year, purchase.Share, offer));
        }

        at.ThrowIfWrong();
        try
        {
            return Answer(
                new Core.Strategy(quote.Premium, spending ?? quote.Income, purchases),
                quote,
                fundReturn,
                warnings,
                cancellation
            );
        }
        catch (RefusalException refusal)
        {
            throw Policy.Refused(refusal, request.Quote.Contract, at["quote"]);
        }
    }

    private static StrategyResponse Answer(
        Core.Strategy strategy,
        LifelongQuote quote,
        double fundReturn,
        List<string> warnings,
        CancellationToken cancellation
    )
    {
        List<double> survival = Core.YearlySurvival.Of(quote.Annuity, quote.Basis.Mortality, strategy.LastPurchaseYear);
        Core.StrategyYear[] years = [.. strategy.Years(fundReturn, cancellation).Take(survival.Count)];
        var answer = new StrategyResponse
        {
            ImmediateIncome = quote.Income,
            FinalIncome = years[^1].AnnuityIncome,
            FundedYears = years.Skip(1).TakeWhile(year => year.IsFunded).Count(),
            Years = { years.Zip(survival, (year, alive) => new StrategyYear
                    {
                        Fund = year.Fund,
                        AnnuityIncome = year.AnnuityIncome,
                        Withdrawal = year.Withdrawal,
                        Survival = alive,
                    }) },
            Warnings =
            {
                warnings.Distinct(),
                years
                    .Index()
                    .Where(each => each.Item.MissedPurchase)
                    .Select(each =>
                        $"The purchase in year {each.Index} is too small to bear its expenses, so the money stays in the fund."
                    ),
            },
        };
        if (strategy.BreakEvenReturn(quote.Income, cancellation) is { } breakEven)
            answer.BreakEvenReturn = breakEven;
        return answer;
    }

    private static void CheckPurchases(RepeatedField<StrategyPurchase> purchases, Field at)
    {
        if (purchases.Count > MostPurchases)
            at.Refuse($"It has {purchases.Count} purchases; there may be one a year, and {MostPurchases} in all.");
        HashSet<int> years = [];
        foreach ((int i, StrategyPurchase purchase) in purchases.Take(MostPurchases).Index())
        {
            at[i].Number("year", purchase.Year, Limits.Years);
            at[i].Required("share", purchase.HasShare, purchase.Share, Limits.Share);
            if (!years.Add(purchase.Year))
                at[i]["year"].Refuse($"Year {purchase.Year} already has a purchase; there may be one a year.");
        }
    }

    /// <summary>The same request these years later. A life with a birth date ages with the valuation date.</summary>
    private static QuoteRequest Later(QuoteRequest quote, int years)
    {
        QuoteRequest later = quote.Clone();
        if (Calendar.Read(quote.Basis, Field.Root()).Today is { } today)
            later.Basis.ValuationDate = $"{today.AddYears(years):O}";
        foreach (Life? life in new[] { later.Contract.Annuitant, later.Contract.Joint?.Partner })
        {
            if (life is { HasAge: true })
                life.Age += years;
        }

        return later;
    }

    /// <summary>The contract quoted anew; null, and a fault, if it cannot be bought then.</summary>
    private async ValueTask<Core.AnnuityOffer?> OfferAsync(
        QuoteRequest quote,
        int year,
        Field at,
        List<string> warnings,
        CancellationToken cancellation
    )
    {
        cancellation.ThrowIfCancellationRequested();
        try
        {
            (Core.Annuity annuity, Core.Basis basis, _) = await Policy.ReadAsync(
                Later(quote, year),
                bases,
                Field.Root()["quote"],
                cancellation
            );
            warnings.AddRange(Pricer.Warnings(annuity, basis));
            if (new Core.AnnuityOffer(annuity, basis) is { IsViable: true } offer)
                return offer;
            at.Refuse(
                $"In year {year}, at age {annuity.Annuitant.Age:G9}, the contract is no longer viable: no premium pays for it."
            );
        }
        catch (Exception refusal) when (refusal is RefusalException or BadRequestException)
        {
            at.Refuse($"The contract cannot be quoted in year {year}. {refusal.Message}");
        }

        return null;
    }
}
