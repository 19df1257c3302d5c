namespace PricingGrid.Engine.Tests;

/// <summary>How the terms of pensions and of a hurdle rate are read from a request.</summary>
public sealed class PensionRequestTests
{
    private const string At60 = """ "contract": { "annuitant": { "age": 60 } } """;
    private const string Law = """ "gompertz": { "modalAge": 90, "dispersion": 10 } """;
    private const string Reserve = $$""" "reserveBasis": { {{PaperMortality}}, "interest": { "force": 0.01 } } """;

    private readonly Quotes quotes = new(Bases());

    [Theory]
    [InlineData(""" "force": 0.02, "spread": 120 """, "basis.interest.spread", "120 basis points is 0.012")]
    [InlineData(""" "force": 0.02, "spread": 15 """, "basis.interest.spread", "15 basis points is 0.0015")]
    [InlineData(""" "force": 0.02, "spread": 1.2 """, "basis.interest.spread", "for 1.2% write 0.012")]
    [InlineData(""" "effective": 450 """, "basis.interest.effective", "450 basis points is 0.045")]
    [InlineData(""" "segments": { "rates": [0.04, 5.1, 0.06] } """, "basis.interest.segments.rates[1]", "write 0.051")]
    [InlineData(""" "segments": { "rates": [0.04, 0.05] } """, "basis.interest.segments.rates", "three segments")]
    [InlineData(
        """ "svensson": { "beta0": 3.2, "beta1": 0, "beta2": 0, "tau1": 2 } """,
        "basis.interest.svensson.beta0",
        "write 0.032"
    )]
    [InlineData(
        """ "svensson": { "beta0": 0.03, "beta1": 0, "beta2": 0, "beta3": 0.01, "tau1": 2 } """,
        "basis.interest.svensson.tau2",
        "required"
    )]
    [InlineData(
        """ "force": 0.02, "smithWilson": { "ultimateForward": 0.033 } """,
        "basis.interest.smithWilson",
        "extends a curve"
    )]
    [InlineData(
        """ "curve": { "kind": "CURVE_KIND_PAR_ANNUAL", "points": [{ "years": 5, "rate": 0.03 }] }, "smithWilson": { "ultimateForward": 0.033, "lastLiquidYears": 2 } """,
        "basis.interest.smithWilson.lastLiquidYears",
        "keeps 0"
    )]
    public Task A_slip_in_the_interest_is_named_with_a_hint(string interest, string field, string hint) =>
        AssertRefusedAsync(
            $$"""{ {{At60}}, "basis": { {{PaperMortality}}, "interest": { {{interest}} } } }""",
            field,
            hint
        );

    [Theory]
    [InlineData(""" "multiplier": 110 """, "basis.mortality.multiplier", "for 110% write 1.1")]
    [InlineData(""" "ageFactors": { "values": [1] } """, "basis.mortality.ageFactors", "only to a table")]
    [InlineData(
        $$""" "noDeathsBeforeStart": true, "beforeStart": { {{Law}} } """,
        "basis.mortality.noDeathsBeforeStart",
        "not both"
    )]
    [InlineData(
        $$""" "beforeStart": { {{Law}}, "noDeathsBeforeStart": true } """,
        "basis.mortality.beforeStart.noDeathsBeforeStart",
        "already"
    )]
    public Task A_slip_in_the_mortality_is_named(string fields, string field, string hint) =>
        AssertRefusedAsync(
            $$"""{ {{At60}}, "basis": { "mortality": { {{Law}}, {{fields}} }, "interest": { "force": 0.02 } } }""",
            field,
            hint
        );

    [Theory]
    [InlineData(""" "startDate": "2026-12-30" """, "contract.payments.startDate", "belongs in a valuation")]
    [InlineData(""" "startDate": "2030-01-01", "startAge": 65 """, "contract.payments.startDate", "one start")]
    [InlineData(""" "startDate": "2150-01-01" """, "contract.payments.startDate", "worth less")]
    [InlineData(""" "certainYears": 240 """, "contract.payments.certainYears", "240 months is 20")]
    [InlineData(""" "escalation": { "steps": {} } """, "contract.payments.escalation.steps.factors", "from 1 to 200")]
    public Task A_slip_in_the_schedule_is_named(string payments, string field, string hint) =>
        AssertRefusedAsync(
            $$"""{ "contract": { "annuitant": { "age": 60 }, "payments": { {{payments}} } }, "basis": { {{PaperMortality}}, "interest": { "force": 0.02 }, "valuationDate": "2026-12-31" } }""",
            field,
            hint
        );

    [Theory]
    [InlineData($$"""{{Reserve}}""", "basis.profit.hurdleRate", "required")]
    [InlineData($$"""{{Reserve}}, "hurdleRate": 0.1, "taxRate": 1 """, "basis.profit.taxRate", "below 1")]
    [InlineData(""" "hurdleRate": 0.1 """, "basis.profit.reserveBasis", "required")]
    [InlineData(
        $$""" "hurdleRate": 0.1, "reserveBasis": { {{PaperMortality}}, "interest": { "force": 0.01 }, "valuationDate": "2020-01-01" } """,
        "basis.profit.reserveBasis.valuationDate",
        "shares"
    )]
    public Task A_slip_in_the_profit_is_named(string profit, string field, string hint) =>
        AssertRefusedAsync(
            $$"""{ {{At60}}, "basis": { {{PaperMortality}}, "interest": { "force": 0.02 }, "profit": { {{profit}} } } }""",
            field,
            hint
        );

    [Theory]
    [InlineData("AGE", 55, "\"age\": 60", "\"age\": 55")]
    [InlineData("MODAL_AGE", 85, "\"modalAge\": 88", "\"modalAge\": 85")]
    [InlineData("SPREAD", 0.02, "\"spread\": 0.01", "\"spread\": 0.02")]
    [InlineData("EFFECTIVE_RATE", 0.05, "\"effective\": 0.03", "\"effective\": 0.05")]
    [InlineData("HURDLE_RATE", 0.15, "\"hurdleRate\": 0.1", "\"hurdleRate\": 0.15")]
    public async Task A_cell_keeps_the_other_terms_and_has_the_strain_of_its_profit_test(
        string parameter,
        double value,
        string before,
        string after
    )
    {
        const string Quote = $$"""
            { "contract": { "annuitant": { "age": 60 }, "payments": { "startAge": 65 }, "cashRefund": {} }, "premium": 100000,
              "basis": { "mortality": { "gompertz": { "modalAge": 88, "dispersion": 10 }, "multiplier": 0.9, "noDeathsBeforeStart": true },
                         "interest": { "effective": 0.03, "spread": 0.01 }, "profit": { {{Reserve}}, "hurdleRate": 0.1 } } }
            """;
        var request = Message<SubmitJobRequest>(
            $$"""{ "sweep": { "quote": {{Quote}}, "axes": [{ "parameter": "PARAMETER_{{parameter}}", "values": [{{value}}] }], "measures": ["MEASURE_PRICE", "MEASURE_STRAIN"] } }"""
        );

        ResultBlock cell = (await new Planner(Bases(), new JobLimits(100)).AdmitAsync(request, Token))
            .Run(0, 1, Token)
            .Block;

        ProfitTestResponse expected = await new ProfitTests(Bases()).RunAsync(
            Message<ProfitTestRequest>(Quote.Replace(before, after)),
            Token
        );
        Assert.Equal((expected.Price, expected.Strain), (cell.Columns[1].Numbers[0], cell.Columns[2].Numbers[0]));
    }

    [Fact]
    public async Task A_table_by_year_of_birth_is_read_in_the_year_of_the_birth_date()
    {
        Table table = StoredContent.Admit(
            Message<Table>(
                """{ "content": { "byBirthYear": { "firstYear": 1960, "years": [{ "firstAge": 66, "q": [0.1, 1] }, { "firstAge": 66, "q": [0.2, 1] }] } } }"""
            )
        );
        string request = $$"""
            { "contract": { "annuitant": { "birthDate": "1960-12-01" }, "payments": { "frequency": "FREQUENCY_ANNUAL" } },
              "basis": { "mortality": { "table": { "id": "{{table.Id}}" } }, "interest": { "force": 0 }, "valuationDate": "2027-06-30", "ageRule": "AGE_RULE_LAST_BIRTHDAY" } }
            """;

        Assert.Equal(
            0.9,
            (await new Quotes(Bases(table)).QuoteAsync(Message<QuoteRequest>(request), Token)).Price,
            1e-15
        );
    }

    [Theory]
    [InlineData("effective", "an effective rate of 4% a year")]
    [InlineData("force", "a continuous rate of 4% a year, which is 4.0811% effective")]
    public async Task An_illustration_says_whether_its_rate_is_effective_or_continuous(string kind, string words)
    {
        var request = Message<IllustrationRequest>(
            $$"""{ "age": 50, "balance": 1000, "basis": { {{PaperMortality}}, "interest": { "{{kind}}": 0.04 } } }"""
        );

        Assert.Equal(words, (await new Market(Bases()).IllustrationAsync(request, Token)).Interest);
    }

    [Fact]
    public void A_number_that_is_not_finite_is_found_at_any_depth_of_an_answer()
    {
        FiniteNumbers.Check(
            new ProjectionResponse
            {
                Years = { new ProjectionYear { Reserve = double.MaxValue } },
                Warnings = { "NaN" },
            }
        );
        (object Answer, string Path)[] bad =
        [
            (new QuoteResponse { Price = double.NaN }, "price"),
            (
                new ProjectionResponse
                {
                    Years =
                    {
                        new ProjectionYear(),
                        new ProjectionYear { Interest = double.PositiveInfinity },
                    },
                },
                "years.interest"
            ),
            (new CalibrationResponse { Residuals = { 1, double.NegativeInfinity } }, "residuals"),
        ];

        Assert.All(bad, each =>
            Assert.Contains(
                $"answer's {each.Path} is",
                Assert.Throws<BadRequestException>(() => FiniteNumbers.Check(each.Answer)).Message
            )
        );
    }

    [Fact]
    public void The_search_for_such_a_number_goes_past_an_unknown_field_that_the_answer_repeats()
    {
        // Field 100 as a group, which holds field 1 with the value 1.
        byte[] unknownGroup = [0xA3, 0x06, 0x08, 0x01, 0xA4, 0x06];
        var answer = new CalibrationResponse
        {
            Basis = Basis.Parser.ParseFrom(unknownGroup),
            RootMeanSquare = double.NaN,
        };

        Assert.Contains(
            "answer's rootMeanSquare is",
            Assert.Throws<BadRequestException>(() => FiniteNumbers.Check(answer)).Message
        );
    }

    [Fact]
    public void Every_figure_of_a_quote_is_checked_for_being_finite() =>
        Assert.All(
            QuoteResponse
                .Descriptor.Fields.InDeclarationOrder()
                .Where(field => field.Name is not ("viable" or "warnings")),
            field =>
            {
                var quote = new QuoteResponse();
                field.Accessor.SetValue(quote, double.NaN);
                var batch = new BatchQuoteResponse { Outcomes = { new QuoteOutcome { Quote = quote } } };
                Assert.Throws<BadRequestException>(() => FiniteNumbers.Check(batch));
            }
        );

    private async Task AssertRefusedAsync(string request, string field, string hint)
    {
        Violation fault = Assert.Single(
            await FaultsAsync(() => quotes.QuoteAsync(Message<QuoteRequest>(request), Token).AsTask())
        );

        Assert.Equal(field, fault.Field);
        Assert.Contains(hint, fault.Description);
    }
}
