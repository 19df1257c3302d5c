using Google.Protobuf.Collections;

namespace PricingGrid.Engine;

/// <summary>Reads a strategy request, and writes its answer.</summary>
internal sealed class Strategies(BasisReader bases)
{
    public async ValueTask<StrategyResponse> StrategyAsync(StrategyRequest request, CancellationToken cancellation)
    {
        var at = Field.Root();
        double fundReturn = at.Required("fundReturn", request.HasFundReturn, request.FundReturn, Limits.Rate);
        double? spending = at.Optional("spending", request.HasSpending, request.Spending, Limits.Expense);
        CheckPurchases(request.Purchases, at["purchases"]);
        Core.Contribution[] contributions = ListReader.Contributions(request.Contributions, at["contributions"]);
        at.RefuseAll(Core.RetirementStrategy.RepeatedYears(request.Purchases.Select(purchase => purchase.Year)));
        Policy quote = await StartingQuote.ReadAsync(request.Quote, bases, at, cancellation);

        CheckStart(request.Quote.Contract.Payments, at["quote"]["contract"]["payments"]);
        foreach (RefusalException refusal in Core.RetirementStrategy.Refusals(quote.Annuity))
            at[StartingQuote.PathOf(refusal, request.Quote)].Refuse(refusal.Message);
        at.ThrowIfWrong();

        var strategy = new Core.RetirementStrategy(quote.Annuity, quote.Amount)
        {
            Spending = spending,
            Purchases = await ReadPurchasesAsync(request, at["purchases"], cancellation),
            Contributions = contributions,
        };
        try
        {
            Core.StrategyProjection projection = strategy.Project(quote.Basis, fundReturn, cancellation);
            at.ThrowIfWrong();
            return Answer(projection);
        }
        catch (RefusalException refusal)
        {
            // A quote that fails today is the one fault, whatever it does to the purchases.
            throw new BadRequestException(StartingQuote.PathOf(refusal, request.Quote), refusal.Message);
        }
    }

    private static StrategyResponse Answer(Core.StrategyProjection projection)
    {
        var answer = new StrategyResponse
        {
            ImmediateIncome = projection.ImmediateIncome,
            FinalIncome = projection.FinalIncome,
            FundedYears = projection.FundedYears,
            Years = { projection.Years.Select(Answer) },
            Warnings = { projection.Warnings },
        };
        if (projection.BreakEvenReturn is { } breakEvenReturn)
            answer.BreakEvenReturn = breakEvenReturn;
        return answer;
    }

    private static StrategyYear Answer(Core.StrategyYear year) =>
        new()
        {
            Fund = year.Fund,
            AnnuityIncome = year.AnnuityIncome,
            Withdrawal = year.Withdrawal,
            Survival = year.Survival,
        };

    /// <summary>A deferral in years would not say whether later purchases start at the same date or as much later.</summary>
    private static void CheckStart(Payments? payments, Field at)
    {
        if (payments?.DeferralYears > 0)
            at["deferralYears"]
                .Refuse(
                    "This calculation starts from an immediate annuity, so there can be no deferral. To save for a later income, give a startAge."
                );
    }

    private static void CheckPurchases(RepeatedField<StrategyPurchase> purchases, Field at)
    {
        const int MaxPurchases = Core.RetirementStrategy.MaxPurchases;
        if (purchases.Count > MaxPurchases)
            at.Refuse($"It has {purchases.Count} purchases; there may be one a year, and {MaxPurchases} in all.");
        foreach ((int i, StrategyPurchase purchase) in purchases.Take(MaxPurchases).Index())
        {
            at[i].Number("year", purchase.Year, Limits.Years);
            at[i].Required("share", purchase.HasShare, purchase.Share, Limits.Share);
        }
    }

    /// <summary>The same request these years later. A life with a birth date ages with the valuation date.</summary>
    private static QuoteRequest Later(QuoteRequest quote, int years)
    {
        QuoteRequest later = quote.Clone();
        if (ValuationCalendar.Read(quote.Basis, Field.Root()).Today is { } today)
        {
            later.Basis.ValuationDate = $"{today.AddYears(years):O}";

            // Dates in this form sort as text. An income that is bought after its start date starts at once.
            if (
                later.Contract.Payments is { } payments
                && string.CompareOrdinal(payments.StartDate, later.Basis.ValuationDate) < 0
            )
                payments.StartDate = "";
        }

        foreach (Life? life in new[] { later.Contract.Annuitant, later.Contract.Joint?.Partner })
        {
            if (life is { HasAge: true })
                life.Age += years;
        }

        return later;
    }

    /// <summary>The purchases that can be made, each with the quote as it reads at its date. The others are faults.</summary>
    private async ValueTask<List<Core.StrategyPurchase>> ReadPurchasesAsync(
        StrategyRequest request,
        Field at,
        CancellationToken cancellation
    )
    {
        List<Core.StrategyPurchase> purchases = [];
        foreach ((int i, StrategyPurchase purchase) in request.Purchases.Index().OrderBy(each => each.Item.Year))
        {
            cancellation.ThrowIfCancellationRequested();
            int year = purchase.Year;
            try
            {
                Policy later = await Policy.ReadAsync(
                    Later(request.Quote, year),
                    bases,
                    Field.Root()["quote"],
                    cancellation
                );
                purchases.Add(new(year, purchase.Share) { Offer = new(year, later.Annuity, later.Basis) });
            }
            catch (BadRequestException fault)
            {
                at[i].RefuseAll([Core.AnnuityOffer.CannotBeQuoted(year, fault.Message)]);
            }
            catch (RefusalException refusal)
            {
                at[i].RefuseAll([refusal]);
            }
        }

        return purchases;
    }
}
