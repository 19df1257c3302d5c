namespace PricingGrid.Engine.Tests;

public sealed class CareTests
{
    private const string Nobody =
        """ "care": { "incidence": { "table": { "rates": { "q": [0] } } }, "mortalityMultiplier": 3, "extraForce": 0.2 } """;

    private const string Some = """ "care": { "incidence": { "gompertz": { "modalAge": 85, "dispersion": 6 } } } """;

    private const string Insured = """ "insured": { "age": 65.4 } """;

    private const string TableAndCurve = """
        "basis": { "mortality": { "table": { "rates": { "firstAge": 65, "q": [0.01, 0.05, 0.02, 0.1, 0.2, 0.1, 0.3, 0.9, 0.5] } } }, "interest": { "curve":
          { "kind": "CURVE_KIND_ZERO_FORCE", "points": [{ "years": 0.7, "rate": -0.01 }, { "years": 3.3, "rate": 0.04 }, { "years": 30, "rate": 0.03 }] } } }
        """;

    [Theory]
    [InlineData(PaperBasis)]
    [InlineData(TableAndCurve)]
    public async Task When_nobody_enters_care_each_product_is_a_plain_annuity_or_assurance(string basis)
    {
        (Core.Basis assumed, _) = await Bases()
            .ReadAsync(Message<QuoteRequest>($"{{ {basis} }}").Basis, Field.Root(), Token);
        var annuity = new Core.Annuity(new Core.Life(65.4), Core.Payments.Continuous);
        Core.Annuity deferred = annuity with { Payments = annuity.Payments with { DeferralYears = 2.5 } };
        Core.Annuity refunded = annuity with { DeathBenefit = new Core.CashRefund() };
        double Value(Core.Annuity contract, double refund = 1) => Core.Pricer.Value(contract, assumed, refund);
        async Task<CareResponse> Price(string product) =>
            await RunAsync($"{{ {Insured}, {basis}, {Nobody}, {product} }}");

        // Beside so large a refund the income is nothing, which leaves an assurance.
        double assurance = Value(refunded, 1e15) / 1e15;

        Assert.Equal(
            2 * Value(annuity),
            (await Price(""" "lifeCarePension": { "healthyIncome": 2, "careIncome": 9 } """)).Premium,
            1e-10
        );
        Assert.Equal(2, (await Price(""" "enhancedPension": { "basicIncome": 2, "careIncome": 9 } """)).HealthyIncome);
        Assert.Equal(0, (await Price(""" "standAlone": { "careIncome": 9 } """)).AnnualPremium);
        Assert.Equal(
            7 * assurance,
            (await Price(""" "acceleratedAssurance": { "sumAssured": 7, "careYears": 4 } """)).Premium,
            1e-10
        );
        Assert.Equal(
            Value(deferred) + 4 * assurance,
            (
                await Price(
                    """ "combined": { "deferralYears": 2.5, "healthyIncome": 1, "careIncome": 9, "deathBenefit": 4 } """
                )
            ).Premium,
            1e-10
        );
        Assert.Equal(
            Value(deferred with { DeathBenefit = new Core.CashRefund() }, 4),
            (
                await Price(
                    """ "combined": { "deferralYears": 2.5, "healthyIncome": 1, "careIncome": 9, "deathBenefit": 4, "lessIncomePaid": true } """
                )
            ).Premium,
            1e-10
        );
    }

    [Theory]
    [InlineData(PaperBasis)]
    [InlineData(TableAndCurve)]
    public async Task When_care_changes_nothing_a_package_is_a_cash_refund_annuity(string basis)
    {
        QuoteResponse quote = await new Quotes(Bases()).QuoteAsync(
            Message<QuoteRequest>(
                $$"""
                { "contract": { "annuitant": { "age": 65.4 }, "payments": { "frequency": "FREQUENCY_CONTINUOUS" }, "cashRefund": {} }, {{basis}} }
                """
            ),
            Token
        );

        CareResponse answer = await RunAsync(
            $$"""
            { {{Insured}}, {{basis}}, {{Some}}, "combined": { "healthyIncome": 1, "careIncome": 1, "deathBenefit": {{quote.Price}}, "lessIncomePaid": true } }
            """
        );

        Assert.Equal(quote.IncomeValue, answer.HealthyValue + answer.CareValue, 1e-10);
        Assert.Equal(quote.Price, answer.Premium, 1e-10);
    }

    [Fact]
    public async Task Constant_forces_give_the_closed_forms_and_a_last_incidence_rate_persists()
    {
        var random = new Random(10);
        double Between(double low, double high) => low * Math.Pow(high / low, random.NextDouble());
        for (int i = 0; i < 40; i++)
        {
            double mu = Between(0.02, 1),
                lambda = Between(0.001, 1),
                m = Between(0.01, 20),
                extra = Between(0.02, 2),
                r = Between(0.001, 0.3) - 0.01,
                n = Between(0.1, 50);
            string incidence =
                i % 2 == 0
                    ? $$"""{ "exponential": { "force": {{lambda}} } }"""
                    : $$"""{ "table": { "rates": { "firstAge": 50, "q": [0.5, {{1 - Math.Exp(-lambda)}}] } }, "fractionalAge": "FRACTIONAL_AGE_CONSTANT_FORCE" }""";

            CareResponse answer = await RunAsync(
                $$"""
                { {{Insured}}, "basis": { "mortality": { "exponential": { "force": {{mu}} } }, "interest": { "force": {{r}} } },
                  "care": { "incidence": {{incidence}}, "mortalityMultiplier": {{m}}, "extraForce": {{extra}} }, "acceleratedAssurance": { "sumAssured": 1, "careYears": {{n}} } }
                """
            );

            double healthy = 1 / (mu + lambda + r),
                dying = m * mu + extra,
                k = dying + r,
                paidOut = (1 - Math.Exp(-k * n)) / (k * n);
            Assert.Equal(1, answer.HealthyValue / healthy, 1e-10);
            Assert.Equal(1, answer.CareValue / (lambda * healthy / k), 1e-10);
            Assert.Equal(1, answer.Premium / (healthy * (mu + lambda * (paidOut + dying * (1 - paidOut) / k))), 1e-10);
        }
    }

    [Theory]
    [InlineData(0.3)]
    [InlineData(2.5)]
    [InlineData(100)]
    public async Task In_a_tables_last_year_the_multiplier_scales_the_force(double multiplier)
    {
        CareResponse answer = await RunAsync(
            $$"""
            { "insured": { "age": 65 }, "basis": { "mortality": { "table": { "rates": { "firstAge": 65, "q": [1] } } }, "interest": { "force": 0 } },
              "care": { "incidence": { "table": { "rates": { "firstAge": 65, "q": [0.6] } } }, "mortalityMultiplier": {{multiplier}} } }
            """
        );

        // Lives enter care at the rate 0.6 (1 − s), and then live (1 − s) / (multiplier + 1) years.
        Assert.Equal(0.2 / (multiplier + 1), answer.CareValue, 1e-12);
        Assert.False(answer.HasPremium);
    }

    [Theory]
    [InlineData(
        """{ "lifeCarePension": {} }""",
        "basis insured lifeCarePension.healthyIncome lifeCarePension.careIncome care"
    )]
    [InlineData(
        $$"""{ {{Insured}}, {{PaperBasis}}, "care": { "mortalityMultiplier": 0, "extraForce": -1 } }""",
        "care.incidence care.mortalityMultiplier care.extraForce"
    )]
    [InlineData(
        $$"""{ {{Insured}}, {{PaperBasis}}, "care": { "incidence": { "table": { "rates": { "firstAge": 70, "q": [0.1] } } } } }""",
        "care.incidence"
    )]
    [InlineData($$"""{ "insured": { "age": 60 }, {{TableAndCurve}}, {{Some}} }""", "insured.age")]
    [InlineData(
        $$"""{ {{Insured}}, {{PaperBasis}}, {{Some}}, "enhancedPension": { "basicIncome": 1, "careIncome": 50 } }""",
        "enhancedPension.careIncome"
    )]
    [InlineData(
        $$"""{ {{Insured}}, {{PaperBasis}}, {{Some}}, "standAlone": { "careIncome": 1, "premiumYears": 0 } }""",
        "standAlone.premiumYears"
    )]
    [InlineData(
        $$"""{ {{Insured}}, {{PaperBasis}}, {{Some}}, "combined": { "deferralYears": 131 } }""",
        "combined.deferralYears combined"
    )]
    [InlineData(
        $$"""{ {{Insured}}, {{PaperBasis}}, {{Some}}, "acceleratedAssurance": { "sumAssured": 1 } }""",
        "acceleratedAssurance.careYears"
    )]
    [InlineData(
        $$"""{ {{Insured}}, {{Some}}, "basis": { "mortality": { "exponential": { "force": 0.01 } }, "interest": { "force": -0.02 } } }""",
        "basis"
    )]
    [InlineData(
        """
            { "insured": { "age": 65 }, "care": { "incidence": { "exponential": { "force": 0.1 } }, "mortalityMultiplier": 0.001 },
              "basis": { "maleMortality": { "gompertz": { "modalAge": 90, "dispersion": 10 } }, "maleShare": 0.5,
                         "femaleMortality": { "gompertz": { "modalAge": 92, "dispersion": 10 } }, "interest": { "force": 0.02 } } }
            """,
        "care.mortalityMultiplier"
    )]
    public async Task Every_wrong_field_is_named(string request, string fields) =>
        Assert.Equal(fields.Split(' '), (await FaultsAsync(() => RunAsync(request))).Select(fault => fault.Field));

    [Fact]
    public Task Cancellation_stops_the_work() =>
        Assert.ThrowsAsync<OperationCanceledException>(() =>
            new CareProducts(Bases())
                .CareAsync(
                    Message<CareRequest>($"{{ {Insured}, {PaperBasis}, {Some} }}"),
                    new CancellationToken(canceled: true)
                )
                .AsTask()
        );

    private static Task<CareResponse> RunAsync(string request) =>
        new CareProducts(Bases()).CareAsync(Message<CareRequest>(request), Token).AsTask();
}
