namespace PricingGrid.Engine;

/// <summary>The calculations that start from what is on offer or in an account: money's worth, calibration and the plan statement.</summary>
internal sealed class Market(BasisReader bases)
{
    private const int MostQuotes = 10_000;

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

    public async ValueTask<CalibrationResponse> CalibrationAsync(
        CalibrationRequest request,
        CancellationToken cancellation
    )
    {
        var at = Field.Root();
        (Core.Basis start, Calendar calendar) = await bases.ReadAsync(request.Basis, at, cancellation);
        if (request.Quotes.Count is 0 or > MostQuotes)
            at["quotes"].Refuse($"It has {request.Quotes.Count} quotes; a calibration takes from 1 to {MostQuotes}.");
        Core.MarketQuote[] quotes =
        [
            .. request.Quotes.Take(MostQuotes).Select((quote, i) => ReadQuote(quote, calendar, at["quotes"][i])),
        ];
        if (request.Fit.Count == 0)
            at["fit"].Refuse("It needs at least one parameter.");
        Parameters.Check(request.Fit, i => at["fit"][i]);
        at.ThrowIfWrong();

        foreach ((int i, Parameter parameter) in request.Fit.Index())
        {
            if (Core.Calibration.CanFit(parameter.ToCore()))
                Parameters.CheckApplies(parameter, new Scenario(quotes[0].Annuity, start), at["fit"][i]);
            else
                at["fit"]
                    [i]
                    .Refuse(
                        $"{Text.JsonName(parameter)} belongs to a contract; only the parameters of the basis can be fitted."
                    );
        }

        at.ThrowIfWrong();
        string[] warnings =
        [
            .. quotes
                .SelectMany((quote, i) => Warnings(quote, start, request.Quotes[i].Contract, at["quotes"][i]))
                .Distinct(),
        ];
        try
        {
            var calibration = new Core.Calibration(
                quotes,
                start,
                [.. request.Fit.Select(Parameters.ToCore)],
                cancellation
            );
            (double[] values, double[] residuals) = calibration.Run();
            return new CalibrationResponse
            {
                Values = { values },
                Basis = FittedBasis(request, values, calibration.BasisAt(values).Interest),
                Residuals = { residuals },
                RootMeanSquare = Math.Sqrt(residuals.Average(residual => residual * residual)),
                Warnings =
                {
                    warnings,
                    request
                        .Fit.Zip(values)
                        .Where(IsAtLimit)
                        .Select(each => $"{Text.JsonName(each.First)} stopped at the end of its range."),
                },
            };
        }
        catch (RefusalException refusal)
        {
            throw new BadRequestException(refusal.Field, refusal.Message);
        }
    }

    private static Core.MarketQuote ReadQuote(MarketQuote quote, Calendar calendar, Field at) =>
        new(
            ContractReader.Read(quote.Contract, calendar, at),
            at.Required("premium", quote.HasPremium, quote.Premium, Limits.Amount),
            at.Required("income", quote.HasIncome, quote.Income, Limits.Amount)
        );

    private static IReadOnlyList<string> Warnings(Core.MarketQuote quote, Core.Basis basis, Contract contract, Field at)
    {
        try
        {
            Core.MarketQuote.CheckPrice(quote.Premium, quote.Income);
            return Pricer.Warnings(quote.Annuity, basis);
        }
        catch (RefusalException refusal)
        {
            throw Policy.Refused(refusal, contract, at);
        }
    }

    private static bool IsAtLimit((Parameter Parameter, double Value) fitted) =>
        Scenario.RangeOf(fitted.Parameter.ToCore()) is var range
        && (fitted.Value == range.Min || fitted.Value == range.Max);

    private static Basis FittedBasis(CalibrationRequest request, double[] values, Core.Interest interest)
    {
        Basis basis = request.Basis.Clone();
        foreach ((Parameter parameter, double value) in request.Fit.Zip(values))
            Parameters.Write(parameter, value, contract: null, basis);
        if (request.Fit.Contains(Parameter.RateShift))
            basis.Interest = interest is Core.YieldCurve curve
                ? new Interest { Curve = AsZeroForces(curve) }
                : new Interest { Force = interest.FinalForward };
        return basis;
    }

    private static YieldCurve AsZeroForces(Core.YieldCurve curve) =>
        new()
        {
            Kind = CurveKind.ZeroForce,
            Points =
            {
                curve.Terms.Select(years => new CurvePoint { Years = years, Rate = curve.ExponentAt(years) / years }),
            },
        };
}
