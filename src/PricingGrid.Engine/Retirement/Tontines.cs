namespace PricingGrid.Engine;

/// <summary>A tontine, beside the life annuity that the same contribution buys.</summary>
internal sealed class Tontines(BasisReader bases)
{
    private static readonly AcceptedRange Members = new(1, 1e9);

    public async ValueTask<TontineResponse> TontineAsync(TontineRequest request, CancellationToken cancellation)
    {
        var at = Field.Root();
        (Core.Basis basis, Calendar calendar) = await bases.ReadAsync(request.Basis, at, cancellation);
        var tontine = new Core.Tontine(
            ContractReader.ReadLife(request.Member, calendar, at, "member"),
            (int)at.Required("members", request.HasMembers, request.Members, Members)
        );
        double contribution = at.Required("contribution", request.HasContribution, request.Contribution, Limits.Amount);
        at.ThrowIfWrong();
        try
        {
            var annuity = new Core.Annuity(tontine.Member, Core.Payments.Annual);
            double annuityIncome = Pricer.Price(annuity, basis with { Expenses = default }).IncomeFor(contribution);
            double factor = tontine.Factor(basis, cancellation),
                poolIncome = tontine.Members * contribution / ((1 + basis.Loading) * factor);
            TontineYear Year(double survival)
            {
                cancellation.ThrowIfCancellationRequested();
                return new TontineYear
                {
                    Survival = survival,
                    ExpectedShare = poolIncome * tontine.ExpectedShare(survival),
                    Low = poolIncome * tontine.ShareAt(0.05, survival),
                    Median = poolIncome * tontine.ShareAt(0.5, survival),
                    High = poolIncome * tontine.ShareAt(0.95, survival),
                    AnnuityIncome = annuityIncome,
                };
            }

            return new TontineResponse
            {
                Factor = factor,
                PoolIncome = poolIncome,
                Years =
                {
                    new TontineYear { Survival = 1 },
                    Core.YearlySurvival.Of(annuity, basis.Mortality).Skip(1).Select(Year),
                },
                Warnings = { LoneLife.Warnings(tontine.Member, basis) },
            };
        }
        catch (RefusalException refusal)
        {
            throw LoneLife.Refused(refusal, request.Member, "member");
        }
    }
}
