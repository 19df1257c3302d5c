namespace PricingGrid.Engine;

/// <summary>Reads a tontine request, and writes its answer.</summary>
internal sealed class Tontines(BasisReader bases)
{
    public async ValueTask<TontineResponse> TontineAsync(TontineRequest request, CancellationToken cancellation)
    {
        var at = Field.Root();
        (Core.Basis basis, ValuationCalendar calendar) = await bases.ReadAsync(request.Basis, at, cancellation);
        var tontine = new Core.Tontine(
            ContractReader.ReadLife(request.Member, calendar, at, "member"),
            (int)at.Required("members", request.HasMembers, request.Members, Core.Tontine.MembersRange),
            at.Required("contribution", request.HasContribution, request.Contribution, Limits.Amount)
        )
        {
            PayoutRate = at.Optional(
                "payoutRate",
                request.HasPayoutRate,
                request.PayoutRate,
                Core.Tontine.PayoutRateRange
            ),
        };
        at.ThrowIfWrong();
        try
        {
            return Answer(tontine.Project(basis, cancellation));
        }
        catch (RefusalException refusal)
        {
            throw Refusals.ToBadRequest(refusal, request.Member, "member", at);
        }
    }

    private static TontineResponse Answer(Core.TontineProjection projection)
    {
        var answer = new TontineResponse
        {
            Factor = projection.Factor,
            PoolIncome = projection.PoolIncome,
            Years = { projection.Years.Select(Answer) },
            Warnings = { projection.Warnings },
        };
        if (projection.ValueRatio is { } valueRatio)
            answer.ValueRatio = valueRatio;
        return answer;
    }

    private static TontineYear Answer(Core.TontineYear year) =>
        new()
        {
            Survival = year.Survival,
            ExpectedShare = year.ExpectedShare,
            Low = year.Low,
            Median = year.Median,
            High = year.High,
            AnnuityIncome = year.AnnuityIncome,
        };
}
