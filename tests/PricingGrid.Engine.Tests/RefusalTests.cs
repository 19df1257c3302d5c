namespace PricingGrid.Engine.Tests;

public sealed class RefusalTests
{
    private const string At65 = """ "annuitant": { "age": 65 } """,
        Flat = """ "interest": { "force": 0.02 } """;

    private static readonly Table Scale = new()
    {
        Id = "scale",
        Kind = TableKind.ImprovementScale,
        Content = new()
        {
            Scale = new() { FirstAge = 60, Ages = { new ImprovementRates { Rates = { 0.01 } } } },
        },
    };

    private readonly Quotes quotes = new(Bases(Scale));

    [Theory]
    [InlineData(""" "annuitant": {} """, "contract.annuitant.age", "required")]
    [InlineData(""" "annuitant": { "age": 1961 } """, "contract.annuitant.age", "birthDate")]
    [InlineData(""" "annuitant": { "birthDate": "1961-02-03" } """, "basis.valuationDate", "required")]
    [InlineData(At65 + """, "payments": { "termYears": 10.01 } """, "contract.payments.termYears", "whole number")]
    [InlineData(
        At65 + """, "payments": { "termYears": 5, "certainYears": 10 } """,
        "contract.payments.certainYears",
        "longer than the term"
    )]
    [InlineData(
        At65 + """, "payments": { "certainYears": 10 }, "cashRefund": {} """,
        "contract.payments.certainYears",
        "untilAge"
    )]
    [InlineData(
        At65 + """, "payments": { "certainYears": 10 }, "instalmentRefund": {} """,
        "contract.payments.certainYears",
        "instalment"
    )]
    [InlineData(
        At65 + """, "payments": { "termYears": 10 }, "instalmentRefund": {} """,
        "contract.payments.termYears",
        "instalment"
    )]
    [InlineData(At65 + """, "payments": { "deferralYears": 91 } """, "contract.payments.deferralYears", "1e-9")]
    [InlineData(
        At65 + """, "payments": { "escalation": { "simple": -0.01 } } """,
        "contract.payments.escalation.simple",
        "from 0 to 0.2"
    )]
    [InlineData(
        At65 + """, "payments": { "proportion": true, "timing": "TIMING_ADVANCE" } """,
        "contract.payments.proportion",
        "arrears"
    )]
    [InlineData(
        At65 + """, "payments": { "deferralYears": 5 }, "premiumYears": 6 """,
        "contract.premiumYears",
        "deferral"
    )]
    [InlineData(
        At65 + """, "payments": { "deferralYears": 5 }, "premiumYears": 2.5 """,
        "contract.premiumYears",
        "whole number"
    )]
    [InlineData(At65 + """, "decreasingBequest": {} """, "contract.decreasingBequest.years", "required")]
    [InlineData(At65 + """, "joint": { "partnerShare": 0.5 } """, "contract.joint.partner", "required")]
    [InlineData(
        At65 + """, "joint": { "partner": { "age": 60 }, "partnerShare": 60 } """,
        "contract.joint.partnerShare",
        "write 0.6"
    )]
    [InlineData(
        At65 + """, "joint": { "partner": { "age": 60 }, "annuitantShare": 0.5 }, "instalmentRefund": {} """,
        "contract.joint.annuitantShare",
        "instalment"
    )]
    public async Task A_bad_contract_is_refused_by_field_and_cause(string contract, string field, string cause) =>
        await AssertRefusedAsync($$"""{ "contract": { {{contract}} }, {{PaperBasis}} }""", field, cause);

    [Theory]
    [InlineData(
        PaperMortality + """, "interest": { "force": 4.5 } """,
        "basis.interest.force",
        "4.5 is 450%; for 4.5% write 0.045"
    )]
    [InlineData(PaperMortality + """, "interest": {} """, "basis.interest", "required")]
    [InlineData(PaperMortality + """, "interest": { "curveId": "none" } """, "basis.interest.curveId", "\"none\"")]
    [InlineData(
        PaperMortality + """, "interest": { "curve": { "kind": 3, "points": [{ "years": 1.2, "rate": 0.02 }] } } """,
        "basis.interest.curve.points",
        "half years"
    )]
    [InlineData(
        PaperMortality + """, "interest": { "curve": { "kind": 1, "points": [{ "years": 1 }] } } """,
        "basis.interest.curve.points[0].rate",
        "required"
    )]
    [InlineData(PaperMortality + "," + Flat + """, "maleShare": 0.5 """, "basis.maleShare", "neither")]
    [InlineData(
        Flat + """, "mortality": { "gompertz": { "modalAge": 90, "dispersion": 10 }, "fractionalAge": 2 } """,
        "basis.mortality.fractionalAge",
        "table"
    )]
    [InlineData(
        Flat + """, "maleMortality": { "exponential": { "force": 0.1 } } """,
        "contract.annuitant.sex",
        "maleShare"
    )]
    [InlineData(
        Flat + """, "mortality": { "table": { "id": "scale" } } """,
        "basis.mortality.table.id",
        "improvement scale"
    )]
    [InlineData(
        Flat + """, "mortality": { "table": { "rates": { "firstAge": 65, "q": [0.1, 12.5] } } } """,
        "basis.mortality.table.rates.q[1]",
        "write 0.125"
    )]
    [InlineData(
        Flat
            + """, "valuationDate": "2011-06-30", "mortality": { "table": { "rates": { "firstAge": 65, "q": [1] }, "improvement": { "scaleId": "scale", "baseYear": 2012 } } } """,
        "basis.mortality.table.improvement.baseYear",
        "valuationDate"
    )]
    [InlineData(
        """ "mortality": { "exponential": { "force": 0.01 } }, "interest": { "force": -0.02 } """,
        "basis",
        "does not converge"
    )]
    [InlineData(
        """ "mortality": { "exponential": { "force": 1e-9 } }, "interest": { "force": 0 } """,
        "basis",
        "too slowly"
    )]
    public async Task A_bad_basis_is_refused_by_field_and_cause(string basis, string field, string cause) =>
        await AssertRefusedAsync($$"""{ "contract": { {{At65}} }, "basis": { {{basis}} } }""", field, cause);

    [Fact]
    public async Task One_answer_names_every_wrong_field_and_what_only_grpc_can_send()
    {
        var request = Message<QuoteRequest>(
            $$"""{ "contract": { "annuitant": { "age": -1 }, "payments": {} }, {{PaperBasis}}, "premium": 0 }"""
        );
        (request.Basis.Loading, request.Contract.Payments.Frequency) = (double.NaN, (Frequency)99);

        var faults = await FaultsAsync(() => quotes.QuoteAsync(request, Token).AsTask());

        Assert.Equal(
            ["basis.loading", "contract.annuitant.age", "contract.payments.frequency", "premium"],
            faults.Select(fault => fault.Field)
        );
    }

    [Fact]
    public async Task An_age_that_came_from_a_birth_date_is_refused_as_that() =>
        await AssertRefusedAsync(
            $$"""
            { "contract": { "annuitant": { "birthDate": "2000-01-01" } },
              "basis": { {{Flat}}, "valuationDate": "2026-01-01", "mortality": { "table": { "rates": { "firstAge": 65, "q": [1] } } } } }
            """,
            "contract.annuitant.birthDate",
            "age 26"
        );

    [Fact]
    public async Task Whatever_numbers_a_request_holds_it_gets_finite_figures_or_a_refusal()
    {
        double[] odd = [0, 1e-300, 1e-12, 1e-4, 0.2, -0.2, 0.5, 1, 2, 12, 30, 40, 65, 100, 129.999, 130, 1e15];
        string[] benefits =
        [
            "",
            """, "cashRefund": { "share": 1, "untilAge": 90 }""",
            """, "cashRefund": {}""",
            """, "instalmentRefund": {}""",
            """, "decreasingBequest": { "years": 20 }""",
        ];
        string[] laws =
        [
            PaperMortality,
            """ "mortality": { "makeham": { "a": 0, "b": 0.00001, "c": 1.1 } } """,
            """ "mortality": { "table": { "rates": { "firstAge": 64, "q": [0.1, 0.2, 0.9] } } } """,
        ];
        var random = new Random(7);
        int answered = 0;
        for (int i = 0; i < 3000; i++)
        {
            string json = System.Text.RegularExpressions.Regex.Replace(
                $$"""
                { "contract": { "annuitant": { "age": 65, "mortalityMultiplier": 1 }{{benefits[i % 5]}},
                                "payments": { "frequency":{{random.Next(6)}}, "timing":{{random.Next(
                    3
                )}}, "deferralYears": 0, "escalation": { "compound": 0 } } },
                  "basis": { {{laws[
                    i % 3
                ]}}, "interest": { "force": 0.02 }, "loading": 0, "expenses": { "premiumShare": 0, "perYear": 0 } }, "premium": 1 }
                """,
                @"(?<=: )[\d.]+",
                number => random.Next(7) == 0 ? $"{odd[random.Next(odd.Length)]}" : number.Value
            );
            try
            {
                QuoteResponse quote = await quotes.QuoteAsync(Message<QuoteRequest>(json), Token);
                SensitivitiesResponse slopes = await quotes.SensitivitiesAsync(
                    Message<SensitivitiesRequest>(json),
                    Token
                );
                ViabilityResponse? bounds =
                    i % 7 == 0 ? await quotes.ViabilityAsync(Message<ViabilityRequest>(json), Token) : null;
                Assert.DoesNotMatch("NaN|Infinity", $"{quote}{slopes}{bounds}");
                Assert.True(
                    quote.Viable == quote.Price > 0 && quote.Viable == slopes.HasDuration,
                    $"{json}\n{quote}\n{slopes}"
                );
                answered++;
            }
            catch (BadRequestException refusal)
            {
                Assert.All(refusal.Violations, fault => Assert.NotEmpty(fault.Field));
            }
        }

        Assert.InRange(answered, 500, 2900);
    }

    private async Task AssertRefusedAsync(string json, string field, string cause)
    {
        Violation fault = Assert.Single(
            await FaultsAsync(() => quotes.QuoteAsync(Message<QuoteRequest>(json), Token).AsTask())
        );
        Assert.Equal(field, fault.Field);
        Assert.Contains(cause, fault.Description);
    }
}
