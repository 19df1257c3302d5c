namespace PricingGrid.Engine.Tests;

public sealed class CalibrationTests
{
    private readonly Calibrations calibrations = new(Bases());

    [Fact]
    public async Task Quotes_made_on_a_known_basis_give_that_basis_back()
    {
        var truth = Message<Basis>(
            """{ "mortality": { "gompertz": { "modalAge": 86, "dispersion": 11.5 } }, "interest": { "effective": 0.035 }, "loading": 0.06 }"""
        );
        var request = Message<CalibrationRequest>(
            $$"""{ {{PaperBasis}}, "fit": ["PARAMETER_LOADING", "PARAMETER_EFFECTIVE_RATE", "PARAMETER_MODAL_AGE", "PARAMETER_DISPERSION"] }"""
        );
        foreach (int age in (int[])[55, 60, 65, 70, 75, 80])
        {
            var contract = new Contract
            {
                Annuitant = new() { Age = age },
                CashRefund = age % 10 == 0 ? new() : null,
            };
            QuoteResponse quote = await new Quotes(Bases()).QuoteAsync(
                new QuoteRequest { Contract = contract, Basis = truth },
                Token
            );
            request.Quotes.Add(
                new MarketQuote
                {
                    Contract = contract,
                    Premium = quote.Price,
                    Income = 1,
                }
            );
        }

        CalibrationResponse fit = await calibrations.CalibrationAsync(request, Token);

        Assert.All(fit.Values.Zip([0.06, 0.035, 86, 11.5]), pair => Assert.Equal(pair.Second, pair.First, 1e-7));
        Assert.Equal(
            (fit.Values[1], fit.Values[2]),
            (fit.Basis.Interest.Effective, fit.Basis.Mortality.Gompertz.ModalAge)
        );
        Assert.Equal(0, fit.RootMeanSquare, 1e-10);
    }

    [Fact]
    public async Task A_fitted_shift_gives_a_curve_on_which_the_quote_is_fair()
    {
        // At a force of 3% and mortality of 2%, a life annuity is worth 20.
        CalibrationResponse fit = await calibrations.CalibrationAsync(
            Message<CalibrationRequest>(
                """
                { "quotes": [{ "contract": { "annuitant": { "age": 65 }, "payments": { "frequency": "FREQUENCY_CONTINUOUS" } }, "premium": 20, "income": 1 }],
                  "basis": { "mortality": { "exponential": { "force": 0.02 } },
                             "interest": { "curve": { "kind": "CURVE_KIND_ZERO_FORCE", "points": [{ "years": 5, "rate": 0.01 }, { "years": 9, "rate": 0.01 }] } } },
                  "fit": ["PARAMETER_RATE_SHIFT"] }
                """
            ),
            Token
        );

        Assert.Equal(0.02, fit.Values.Single(), 1e-10);
        Assert.All(fit.Basis.Interest.Curve.Points, point => Assert.Equal(0.03, point.Rate, 1e-10));
    }

    [Theory]
    [InlineData(""" "PARAMETER_FORCE", "PARAMETER_LOADING" """, "fit", "cannot tell")]
    [InlineData(""" "PARAMETER_AGE" """, "fit[0]", "belongs to a contract")]
    [InlineData(""" "PARAMETER_FORCE", "PARAMETER_EFFECTIVE_RATE" """, "fit[1]", "interest")]
    public async Task Parameters_that_the_quotes_cannot_fit_are_refused(string fit, string field, string cause)
    {
        const string Quote = """{ "contract": { "annuitant": { "age": 65 } }, "premium": 15, "income": 1 }""";
        var request = Message<CalibrationRequest>(
            $$"""{ "quotes": [{{Quote}}, {{Quote}}, {{Quote}}], {{PaperBasis}}, "fit": [{{fit}}] }"""
        );

        Violation fault = Assert.Single(
            await FaultsAsync(() => calibrations.CalibrationAsync(request, Token).AsTask())
        );

        Assert.Equal(field, fault.Field);
        Assert.Contains(cause, fault.Description);
    }
}
