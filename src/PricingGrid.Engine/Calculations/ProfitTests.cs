namespace PricingGrid.Engine;

/// <summary>Shows the working behind a price at a hurdle rate, or tests a price that is given.</summary>
internal sealed class ProfitTests(BasisReader bases)
{
    public async ValueTask<ProfitTestResponse> RunAsync(ProfitTestRequest request, CancellationToken cancellation)
    {
        var at = Field.Root();
        double? premium = request.HasPremium ? request.Premium : null;
        double? income = request.HasIncome ? request.Income : null;
        double? givenIncome = premium is null
            ? null
            : at.Optional("income", request.HasIncome, request.Income, Limits.Amount);
        var fields = new QuoteFields(request.Contract, request.Basis, premium, premium is null ? income : null);
        (Core.Annuity annuity, Core.Basis basis, Core.Amount amount) = await Policy.ReadAsync(
            fields,
            bases,
            at,
            cancellation
        );
        try
        {
            Core.ProfitTest? test = givenIncome is { } sold
                ? Core.ProfitTest.AsSold(annuity, basis, request.Premium, sold)
                : Core.ProfitTest.Of(annuity, basis, amount);
            ProfitTestResponse answer = test is null ? new() : ToMessage(test);
            answer.Warnings.AddRange(Pricer.Warnings(annuity, basis));
            answer.Warnings.AddRange(test?.Warnings ?? []);
            if (test?.Price > Pricer.SuspectPrice)
                answer.Warnings.Add(Pricer.SuspectPriceWarning);
            if (annuity.PremiumYears is not null)
                answer.Warnings.Add(SoldPolicy.SinglePremiumWarning);
            return answer;
        }
        catch (RefusalException refusal)
        {
            throw Refusals.ToBadRequest(refusal, request.Contract, at);
        }
    }

    private static ProfitTestResponse ToMessage(Core.ProfitTest test)
    {
        var answer = new ProfitTestResponse
        {
            Viable = true,
            Price = test.Price,
            Income = test.Income,
            Premium = test.Premium,
            ValueOfNewBusiness = test.ValueOfNewBusiness,
            Margin = test.Margin,
            Strain = test.Strain,
            Years = { test.Years.Select(ToMessage) },
        };
        test.ReturnOnCapital.SetIfPresent(rate => answer.ReturnOnCapital = rate);
        if (test.BreakEvenYear is { } year)
            answer.BreakEvenYear = year;
        return answer;
    }

    private static ProfitTestYear ToMessage(Core.ProfitYear year) =>
        new()
        {
            Earnings = year.Earnings,
            Reserve = year.Reserve,
            Capital = year.Capital,
            Benefits = year.Benefits,
            Expenses = year.Expenses,
            Interest = year.Interest,
            Tax = year.Tax,
        };
}
