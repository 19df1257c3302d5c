namespace PricingGrid.Engine;

/// <summary>Reads a calibration request, and writes the fitted basis back as a message.</summary>
internal sealed class Calibrations(BasisReader bases)
{
    private const int MaxQuotes = 10_000;

    public async ValueTask<CalibrationResponse> CalibrationAsync(
        CalibrationRequest request,
        CancellationToken cancellation
    )
    {
        var at = Field.Root();
        (Core.Basis start, ValuationCalendar calendar) = await bases.ReadAsync(request.Basis, at, cancellation);
        Core.MarketQuote[] quotes = ReadQuotes(request, calendar, at["quotes"]);
        if (request.Fit.Count == 0)
            at["fit"].Refuse("It needs at least one parameter.");
        Parameters.Check(request.Fit, i => at["fit"][i]);
        at.ThrowIfWrong();

        Core.BasisParameter[] fit = ReadFit(request, new Scenario(quotes[0].Annuity, start), at["fit"]);
        at.ThrowIfWrong();

        List<string> warnings = [];
        foreach ((int i, Core.MarketQuote quote) in quotes.Index())
            warnings.AddRange(CheckQuote(quote, start, request.Quotes[i].Contract, at["quotes"][i]));

        try
        {
            var calibration = Core.Calibration.Fit(quotes, start, fit, cancellation);
            foreach (Core.BasisParameter parameter in calibration.ParametersAtLimit)
            {
                string name = Text.JsonName(request.Fit[Array.IndexOf(fit, parameter)]);
                warnings.Add($"{name} stopped at the end of its range.");
            }

            return new CalibrationResponse
            {
                Values = { calibration.Values },
                Basis = FittedBasis(request, calibration),
                Residuals = { calibration.Residuals },
                RootMeanSquare = calibration.RootMeanSquare,
                Warnings = { warnings.Distinct() },
            };
        }
        catch (RefusalException refusal)
        {
            throw new BadRequestException(refusal.Field, refusal.Message);
        }
    }

    private static Core.MarketQuote[] ReadQuotes(CalibrationRequest request, ValuationCalendar calendar, Field at)
    {
        if (request.Quotes.Count is 0 or > MaxQuotes)
            at.Refuse($"It has {request.Quotes.Count} quotes; a calibration takes from 1 to {MaxQuotes}.");
        return [.. request.Quotes.Take(MaxQuotes).Select((quote, i) => ReadQuote(quote, calendar, at[i]))];
    }

    private static Core.MarketQuote ReadQuote(MarketQuote quote, ValuationCalendar calendar, Field at) =>
        new(
            ContractReader.Read(quote.Contract, calendar, at),
            at.Required("premium", quote.HasPremium, quote.Premium, Limits.Amount),
            at.Required("income", quote.HasIncome, quote.Income, Limits.Amount)
        );

    private static Core.BasisParameter[] ReadFit(CalibrationRequest request, Scenario start, Field at)
    {
        List<Core.BasisParameter> fit = [];
        foreach ((int i, Parameter parameter) in request.Fit.Index())
        {
            if (AsBasisParameter(parameter) is { } ofBasis)
            {
                Parameters.CheckApplies(parameter, start, at[i]);
                fit.Add(ofBasis);
            }
            else
            {
                string name = Text.JsonName(parameter);
                at[i].Refuse($"{name} belongs to a contract; only the parameters of the basis can be fitted.");
            }
        }

        return [.. fit];
    }

    private static Core.BasisParameter? AsBasisParameter(Parameter parameter) =>
        parameter switch
        {
            Parameter.Force => Core.BasisParameter.Force,
            Parameter.EffectiveRate => Core.BasisParameter.EffectiveRate,
            Parameter.RateShift => Core.BasisParameter.RateShift,
            Parameter.Loading => Core.BasisParameter.Loading,
            Parameter.ModalAge => Core.BasisParameter.ModalAge,
            Parameter.Dispersion => Core.BasisParameter.Dispersion,
            Parameter.Spread => Core.BasisParameter.Spread,
            Parameter.HurdleRate => Core.BasisParameter.HurdleRate,
            _ => null,
        };

    /// <summary>Refuses a quote by its path in the request, or else returns its warnings.</summary>
    private static IReadOnlyList<string> CheckQuote(
        Core.MarketQuote quote,
        Core.Basis basis,
        Contract contract,
        Field at
    )
    {
        try
        {
            Core.MarketQuote.CheckPrice(quote.Premium, quote.Income);
            return Pricer.Warnings(quote.Annuity, basis);
        }
        catch (RefusalException refusal)
        {
            throw Refusals.ToBadRequest(refusal, contract, at);
        }
    }

    private static Basis FittedBasis(CalibrationRequest request, Core.Calibration calibration)
    {
        Basis basis = request.Basis.Clone();
        foreach ((Parameter parameter, double value) in request.Fit.Zip(calibration.Values))
            Parameters.Write(parameter, value, contract: null, basis);
        if (request.Fit.Contains(Parameter.RateShift))
            basis.Interest = AsMessage(calibration.Basis.Interest);
        return basis;
    }

    private static Interest AsMessage(Core.Interest interest)
    {
        if (interest.HasJumps)
        {
            double[] timesInSegments = [1, 10, 30];
            return new Interest
            {
                Segments = new SegmentRates
                {
                    Rates = { timesInSegments.Select(time => Core.NearOne.ExpM1(interest.ForwardAt(time))) },
                },
            };
        }

        if (interest is not Core.YieldCurve curve)
            return new Interest { Force = interest.FinalForward };

        var zeroForces = new YieldCurve { Kind = CurveKind.ZeroForce };
        foreach (double years in curve.Terms)
            zeroForces.Points.Add(new CurvePoint { Years = years, Rate = curve.ExponentAt(years) / years });
        return new Interest { Curve = zeroForces };
    }
}
