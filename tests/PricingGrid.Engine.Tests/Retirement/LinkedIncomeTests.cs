namespace PricingGrid.Engine.Tests;

public sealed class LinkedIncomeTests
{
    private const string Quote = """
        "quote": { "contract": { "annuitant": { "age": 65 }, "payments": { "frequency": "FREQUENCY_CONTINUOUS" } }, "income": 100,
          "basis": { "mortality": { "exponential": { "force": 0.1 } }, "interest": { "effective": 0.05 } } }
        """;

    [Theory]
    [InlineData(""" "unitLinked": { "rates": [0.05, 0.26, -0.475] } """, 100, 120, 60)]
    [InlineData(""" "participating": { "rates": [0.08, 0.52, -0.3], "share": 0.5 } """, 100, 120, 120)]
    [InlineData(""" "inflation": { "rates": [0.1, 0, -0.5] } """, 110, 110, 55)]
    public async Task Income_follows_its_rates(string link, double first, double second, double third)
    {
        LinkedIncomeResponse answer = await RunAsync($$"""{ {{Quote}}, {{link}} }""");

        Assert.Equal([100, first, second, third], answer.Years.Select(year => Math.Round(year.Income, 10)));
        Assert.DoesNotContain(answer.Years, year => year.HasLow || year.HasHigh);
    }

    [Fact]
    public async Task A_variable_payout_is_that_of_Milevsky_equation_23()
    {
        LinkedIncomeResponse answer = await RunAsync(
            """
            { "quote": { "contract": { "annuitant": { "age": 65 }, "payments": { "frequency": "FREQUENCY_CONTINUOUS" } }, "premium": 1000,
                "basis": { "mortality": { "exponential": { "force": 0.2 } }, "interest": { "force": 0.03 } } },
              "fund": { "drift": 0.07, "volatility": 0.2 } }
            """
        );

        Assert.Equal(230 * Math.Exp(0.04 * 9), answer.Years[9].Income, 1e-9);
        Assert.Equal(230 * Math.Exp(0.04 * 9 - 0.6 * 1.644853626951472), answer.Years[9].Low, 1e-9);
        Assert.Equal(230 * Math.Exp(0.04 * 9 + 0.6 * 1.644853626951472), answer.Years[9].High, 1e-9);
        Assert.Equal((int)(Math.Log(1e9) / 0.2) + 1, answer.Years.Count);
    }

    [Theory]
    [InlineData(0.08, """, "floor": 0.7""", 70)]
    [InlineData(0.13, "", 200)]
    [InlineData(0.13, """, "cap": 1.5""", 150)]
    public async Task A_longevity_link_follows_the_ratio_of_survivals_to_its_bound(
        double force,
        string bound,
        double last
    )
    {
        LinkedIncomeResponse answer = await RunAsync(
            $$"""{ {{Quote}}, "longevity": { "experience": { "exponential": { "force": {{force}} } } {{bound}} } }"""
        );

        Assert.Equal(100 * Math.Exp((force - 0.1) * 10), answer.Years[10].Income, 1e-10);
        Assert.Equal(last, answer.Years[^1].Income, 1e-10);
    }

    [Fact]
    public async Task Income_stays_at_the_cap_once_the_experience_table_ends()
    {
        LinkedIncomeResponse answer = await RunAsync(
            $$"""{ {{Quote}}, "longevity": { "experience": { "table": { "rates": { "firstAge": 65, "q": [0.1, 1] } } } } }"""
        );

        Assert.Equal([200], answer.Years.Skip(2).Select(year => year.Income).Distinct());
    }

    [Theory]
    [InlineData("{}", "link quote")]
    [InlineData($$"""{ {{Quote}}, "unitLinked": {} }""", "unitLinked.rates")]
    [InlineData(
        $$"""{ {{Quote}}, "participating": { "rates": [0, 5, -1] } }""",
        "participating.rates[1] participating.rates[2] participating.share"
    )]
    [InlineData($$"""{ {{Quote}}, "fund": { "volatility": 18 } }""", "fund.drift fund.volatility")]
    [InlineData(
        $$"""{ {{Quote}}, "longevity": { "floor": 80, "cap": 0.5 } }""",
        "longevity.experience longevity.floor longevity.cap"
    )]
    [InlineData(
        $$"""{ {{Quote}}, "longevity": { "experience": { "table": { "rates": { "firstAge": 70, "q": [1] } } } } }""",
        "longevity.experience"
    )]
    [InlineData(
        $$"""
            { "inflation": { "rates": [0] }, "quote": { "contract": { "annuitant": { "age": 65 }, "cashRefund": {} },
              "basis": { {{PaperMortality}}, "interest": { "curve": { "kind": "CURVE_KIND_ZERO_FORCE", "points": [{ "years": 1, "rate": 0.02 }] } } } } }
            """,
        "quote.contract.cashRefund quote.basis.interest"
    )]
    [InlineData($$"""{ {{Quote}}, "inflation": { "rates": [0], "floor": 0.05, "cap": 0.03 } }""", "inflation.floor")]
    [InlineData(
        $$"""{ {{Quote}}, "unitLinked": { "rates": [0], "cap": 5 }, "withLongevity": {} }""",
        "unitLinked.cap withLongevity.experience"
    )]
    public async Task Every_wrong_field_is_named(string request, string fields) =>
        Assert.Equal(fields.Split(' '), (await FaultsAsync(() => RunAsync(request))).Select(fault => fault.Field));

    private static Task<LinkedIncomeResponse> RunAsync(string request) =>
        new LinkedIncomes(Bases()).LinkedIncomeAsync(Message<LinkedIncomeRequest>(request), Token).AsTask();
}
