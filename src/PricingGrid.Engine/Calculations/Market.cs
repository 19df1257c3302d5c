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
        (Core.Basis basis, ValuationCalendar calendar) = await bases.ReadAsync(request.Basis, at, cancellation);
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
            worth.PriceRatio.SetIfPresent(value => answer.PriceRatio = value);
            worth.ImpliedForce.SetIfPresent(value => answer.ImpliedForce = value);
            return answer;
        }
        catch (RefusalException refusal)
        {
            throw Refusals.ToBadRequest(refusal, request.Contract, at);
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
                Interest = DescribeInterest(request.Basis.Interest),
                Warnings = { Pricer.Warnings(new(new(line.StartAge), Core.Payments.Monthly), basis) },
            };
            line.SingleLifePayment.SetIfPresent(value => answer.SingleLifePayment = value);
            line.JointLifePayment.SetIfPresent(value => answer.JointLifePayment = value);
            line.CashRefundPayment.SetIfPresent(value => answer.CashRefundPayment = value);
            line.InstalmentRefundPayment.SetIfPresent(value => answer.InstalmentRefundPayment = value);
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

    private static string DescribeInterest(Interest interest)
    {
        string rate = interest switch
        {
            { HasEffective: true } => $"an effective rate of {interest.Effective:0.####%} a year",
            { HasForce: true } =>
                $"a continuous rate of {interest.Force:0.####%} a year, which is {Math.Exp(interest.Force) - 1:0.####%} effective",
            { Segments: not null } => "three effective segment rates",
            _ => "a yield curve",
        };
        return interest.Spread == 0 ? rate : $"{rate}, with a spread of {interest.Spread:0.####%}";
    }
}
