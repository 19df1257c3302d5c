namespace PricingGrid.Engine.Tests;

public sealed class GuaranteeRequestTests
{
    private const string Fund = """ "premium": 1000, "fund": { "volatility": 0.2 } """;
    private const string Holder = """ "policyholder": { "age": 65 } """;

    private readonly Guarantees guarantees = new(Bases());

    [Theory]
    [InlineData(""" "termYears": 10, "accumulation": {}, "income": { "amount": {} } """, "income", "accumulation")]
    [InlineData(""" "accumulation": {}, "withdrawal": { "rate": 0.05 } """, "accumulation", "withdrawal")]
    [InlineData(""" "death": { "rollUp": 0.01 }, "withdrawal": { "rate": 0.05 } """, "death.rollUp", "withdrawal")]
    [InlineData(""" "surrender": {}, "withdrawal": { "rate": 0.05 } """, "surrender", "term")]
    [InlineData(""" "termYears": 10, "surrender": {} """, "surrender", "lapse")]
    [InlineData(
        """ "termYears": 10, "surrender": {}, "lapse": { "rates": [0.1], "charge": 0.1 } """,
        "lapse.charge",
        "surrender"
    )]
    [InlineData(""" "termYears": 10, "death": {}, "lapse": {} """, "lapse.rates", "0 rates")]
    [InlineData(""" "termYears": 10, "death": {}, "lapse": { "rates": [0.1, 5] } """, "lapse.rates[1]", "write 0.05")]
    [InlineData(
        """ "termYears": 10, "death": {}, "contributions": [{ "year": 10, "amount": 1 }] """,
        "contributions[0].year",
        "too late"
    )]
    [InlineData(
        """ "termYears": 10, "death": {}, "contributions": [{ "year": 0, "amount": 1 }] """,
        "contributions[0].year",
        "from 1"
    )]
    [InlineData(
        """ "termYears": 10, "death": {}, "contributions": [{ "year": 1, "amount": -1 }] """,
        "contributions[0].amount",
        "from 0"
    )]
    [InlineData(
        """ "withdrawal": { "rate": 0.05 }, "contributions": [{ "year": 1, "amount": 1 }] """,
        "contributions",
        "term"
    )]
    [InlineData(""" "withdrawal": { "rate": 0.05, "stepUpYears": 5 } """, "withdrawal.stepUpYears", "stepUp")]
    [InlineData(""" "termYears": 10, "withdrawal": { "rate": 0.05 } """, "termYears", "withdrawal")]
    [InlineData(""" "termYears": 10 """, "", "rider")]
    [InlineData(""" "death": {} """, "termYears", "required")]
    [InlineData(""" "termYears": 10, "income": {} """, "income", "annuityRate")]
    [InlineData(""" "termYears": 10, "death": { "resetYears": 2, "rollUp": 0.01 } """, "death.resetYears", "rollUp")]
    [InlineData(
        """ "termYears": 10, "income": { "amount": { "resetYears": 2, "ratchetYears": 1 } } """,
        "income.amount.resetYears",
        "ratchetYears"
    )]
    [InlineData(""" "termYears": 10, "death": { "ratchetYears": 0 } """, "death.ratchetYears", "0.08")]
    [InlineData(
        """ "withdrawal": { "rate": 0.05, "frequency": "FREQUENCY_CONTINUOUS" } """,
        "withdrawal.frequency",
        "continuous"
    )]
    [InlineData(""" "withdrawal": { "rate": 0.05, "years": 10.5 } """, "withdrawal.years", "whole")]
    [InlineData(""" "withdrawal": { "rate": 5 } """, "withdrawal.rate", "write 0.05")]
    [InlineData(""" "withdrawal": { "rate": 0.05 }, "paths": 0 """, "paths", "from 1")]
    public async Task Riders_with_no_meaning_are_refused_by_name(string riders, string field, string cause)
    {
        Violation fault = Assert.Single(
            await FaultsAsync(() => ValueAsync($"{Holder}, {PaperBasis}, {Fund}, {riders}"))
        );

        Assert.Equal(field, fault.Field);
        Assert.Contains(cause, fault.Description);
    }

    [Theory]
    [
        InlineData(""" "termYears": 10, "death": {} """),
        InlineData(""" "termYears": 10, "income": { "annuityRate": 0.1 } """),
        InlineData(""" "withdrawal": { "rate": 0.05 } """)
    ]
    public async Task A_rider_that_turns_on_a_death_needs_a_policyholder(string riders) =>
        Assert.Equal(
            "policyholder",
            Assert.Single(await FaultsAsync(() => ValueAsync($"{PaperBasis}, {Fund}, {riders}"))).Field
        );

    [Theory]
    [InlineData(""" "interest": { "force": 0.02 } """, "basis.mortality")]
    [InlineData(""" "interest": { "force": 0.02 }, "mortality": { "exponential": { "force": 1e-6 } } """, "basis")]
    [InlineData(
        """ "interest": { "force": 0.02 }, "mortality": { "table": { "rates": { "firstAge": 70, "q": [0.5, 1] } } } """,
        "policyholder.birthDate"
    )]
    [InlineData(
        """ "interest": { "force": 0.02 }, "maleMortality": { "exponential": { "force": 0.1 } } """,
        "policyholder.sex"
    )]
    [InlineData(
        $$""" "interest": { "curve": { "kind": "CURVE_KIND_ZERO_FORCE", "points": [{ "years": 1, "rate": 1 }, { "years": 1.01, "rate": 0 }] } }, {{PaperMortality}} """,
        "basis.interest"
    )]
    public async Task A_basis_that_does_not_serve_the_policyholder_is_refused(string basis, string field)
    {
        string request =
            $$""" "policyholder": { "birthDate": "1961-12-31" }, "basis": { "valuationDate": "2026-12-31", {{basis}} }, {{Fund}}, "withdrawal": { "rate": 0.05 } """;

        Assert.Equal(field, Assert.Single(await FaultsAsync(() => ValueAsync(request))).Field);
    }

    [Fact]
    public async Task Every_missing_field_is_named_at_once()
    {
        Assert.Equal(
            ["basis", "fund.volatility", "withdrawal.rate", "premium"],
            (await FaultsAsync(() => ValueAsync(""" "fund": {}, "withdrawal": { "years": 5 } """))).Select(fault =>
                fault.Field
            )
        );
        Assert.Equal(
            ["basis", "policyholder", "termYears", "annuityRate", "amount", "rates.meanReversion", "rates.volatility"],
            (await FaultsAsync(() => guarantees.AnnuityOptionAsync(new() { Rates = new() }, Token))).Select(fault =>
                fault.Field
            )
        );
    }

    [Fact]
    public async Task With_no_policyholder_nobody_dies_and_a_hopeless_guarantee_says_so()
    {
        VariableAnnuityResponse answer = await ValueAsync(
            """
            "basis": { "interest": { "force": 0 } }, "premium": 1000, "fund": { "volatility": 0 }, "withdrawal": { "rate": 0.125, "years": 10 }, "solveFee": true
            """
        );

        Assert.Equal(new Estimate { Value = 250, StandardError = 0 }, answer.GuaranteeValue);
        Assert.True(answer is { HasViable: true, Viable: false, FairFee: null, Paths: 0 });
        Assert.StartsWith("No fee can pay", Assert.Single(answer.Warnings));
    }

    [Fact]
    public async Task A_table_and_a_multiplier_apply_as_in_a_quote_and_a_loading_does_not()
    {
        const string Shared = """
            "policyholder": { "age": 65, "mortalityMultiplier": 2 },
            "basis": { "mortality": { "table": { "rates": { "firstAge": 65, "q": [0.1, 0.25] } } }, "interest": { "effective": 0.25 }, "loading": 0.1 }
            """;

        // Survival is 0.8 and then 0.4. The fund grows to 1250, pays the first 1000, and has 250 × 1.25 towards the second.
        VariableAnnuityResponse fund = await ValueAsync(
            $$"""{{Shared}}, "premium": 1000, "fund": { "volatility": 0 }, "withdrawal": { "rate": 1 }"""
        );
        AnnuityOptionResponse option = await guarantees.AnnuityOptionAsync(
            Message<AnnuityOptionRequest>(
                $$"""
                { {{Shared}}, "termYears": 1, "amount": 1000, "annuityRate": 0.9, "rates": { "meanReversion": 0.1, "volatility": 0.01 } }
                """
            ),
            Token
        );

        Assert.Equal(0.4 * 0.64 * (1000 - 250 * 1.25), fund.GuaranteeValue.Value, 1e-9);
        Assert.Equal(1000 * 0.8 * 0.8 * (0.9 * (1 + 0.5 * 0.8) - 1), option.IntrinsicValue, 1e-9);
        Assert.Collection(
            fund.Warnings,
            warning => Assert.Contains("no rate of 1", warning),
            warning => Assert.Contains("loading", warning)
        );
        Assert.Equal(fund.Warnings, option.Warnings);
    }

    private Task<VariableAnnuityResponse> ValueAsync(string fields) =>
        guarantees.VariableAnnuityAsync(Message<VariableAnnuityRequest>($"{{ {fields} }}"), Token);
}
