namespace PricingGrid.Engine;

/// <summary>The calculations that start from what is on offer or in an account: money's worth and the plan statement.</summary>
internal sealed class Market(BasisReader bases)
{
    public async ValueTask<MoneysWorthResponse> MoneysWorthAsync(
        MoneysWorthRequest request,
        CancellationToken cancellation
    )
    {
        var at = Field.Root();
        (Core.Basis basis, Calendar calendar) = await bases.ReadAsync(request.Basis, at, cancellation);
        Core.Annuity annuity = ContractReader.Read(request.Contract, calendar, at);
        double premium = at.Required("premium", request.HasPremium, request.Premium, Limits.Amount);
        double income = at.Required("income", request.HasIncome, request.Income, Limits.Amount);
        at.ThrowIfWrong();
        try
        {
            var worth = Core.MoneysWorth.Of(annuity, basis, premium, income);
            var answer = new MoneysWorthResponse
            {
                ValueRatio = worth.ValueRatio,
                ImpliedLoading = worth.ImpliedLoading,
                Warnings = { Pricer.Warnings(annuity, basis) },
            };
            worth.PriceRatio.Give(value => answer.PriceRatio = value);
            worth.ImpliedForce.Give(value => answer.ImpliedForce = value);
            return answer;
        }
        catch (RefusalException refusal)
        {
            throw Policy.Refused(refusal, request.Contract, at);
        }
    }

    public async ValueTask<IllustrationResponse> IllustrationAsync(
        IllustrationRequest request,
        CancellationToken cancellation
    )
    {
        var at = Field.Root();
        double age = at.Required("age", request.HasAge, request.Age, Limits.Years);
        double balance = at.Required("balance", request.HasBalance, request.Balance, Limits.Amount);
        (Core.Basis basis, _) = await bases.ReadAsync(request.Basis, at, cancellation);
        at.ThrowIfWrong();
        try
        {
            var line = Core.Illustration.Of(age, balance, basis);
            var answer = new IllustrationResponse
            {
                StartAge = line.StartAge,
                Warnings = { Pricer.Warnings(new(new(line.StartAge), Core.Payments.Monthly), basis) },
            };
            line.SingleLifePayment.Give(value => answer.SingleLifePayment = value);
            line.JointLifePayment.Give(value => answer.JointLifePayment = value);
            line.CashRefundPayment.Give(value => answer.CashRefundPayment = value);
            line.InstalmentRefundPayment.Give(value => answer.InstalmentRefundPayment = value);
            return answer;
        }
        catch (RefusalException refusal)
        {
            throw refusal.Field switch
            {
                "contract.annuitant.age" => new BadRequestException("age", refusal.Message),
                "contract.annuitant.sex" => new BadRequestException(
                    "basis.maleShare",
                    "An illustration is for no stated sex: give the basis a maleShare or a mortality."
                ),
                _ => new BadRequestException(refusal.Field, refusal.Message),
            };
        }
    }
}
