namespace PricingGrid.Engine.Tests;

public sealed class MultiStateRequestTests
{
    private const string Start = """ "lives": [{ "age": 60 }], "states": ["alive", "dead"] """;
    private const string Basis = """ "basis": { "interest": { "force": 0.04 } } """;
    private const string Force = """ "force": { "exponential": { "force": 0.06 } } """;
    private const string Death = $$""" "from": "alive", "to": "dead", {{Force}} """;

    [Fact]
    public async Task Every_field_reaches_the_model()
    {
        // The second life dies at a force of 2 × 0.03 between 2 and 12 years from now.
        MultiStateResponse answer = await RunAsync(
            """
            "lives": [{ "birthDate": "1966-12-31" }, { "age": 20 }], "states": ["alive", "dead"], "termYears": 15,
            "basis": { "interest": { "force": 0.04 }, "loading": 0.5, "valuationDate": "2026-12-31" },
            "transitions": [{ "from": "alive", "to": "dead", "life": 1, "fromAge": 62, "untilAge": 72, "lumpSum": 1000,
              "force": { "exponential": { "force": 0.03 }, "multiplier": 2 } }],
            "incomes": [{ "state": "alive", "amount": 100, "fromAge": 61, "untilAge": 62, "waitingYears": 1.5 }],
            "premiumStates": ["alive"], "premiumYears": 2
            """
        );

        double income = 100 * (Math.Exp(-0.06) - Math.Exp(-0.08)) / 0.04;
        double lumpSum = 1000 * Math.Exp(-0.08) * 0.06 / 0.1 * (1 - Math.Exp(-1));
        Assert.Equal(income, Assert.Single(answer.Incomes).Value, 1e-8);
        Assert.Equal(lumpSum, answer.LumpSumValue, 1e-8);
        Assert.Equal(1.5 * (income + lumpSum), answer.Premium, 1e-8);
        Assert.Equal(answer.Premium / (1 + Math.Exp(-0.04)), answer.AnnualPremium, 1e-8);
        Assert.Equal(16, answer.Years.Count);
        Assert.Equal(Math.Exp(-0.6), answer.Years[15].Probabilities[0], 1e-9);
        Assert.Empty(answer.Warnings);
    }

    [Fact]
    public async Task What_plays_no_part_is_said_to_play_none()
    {
        MultiStateResponse answer = await RunAsync(
            $$"""
            {{Start}}, "basis": { {{PaperMortality}}, "interest": { "force": 0.04 }, "expenses": { "upfront": 1 } },
            "transitions": [{ "from": "alive", "to": "dead", "force": { "table": { "rates": { "q": [0.1] } }, "fractionalAge": "FRACTIONAL_AGE_UNIFORM" } }]
            """
        );

        Assert.False(answer.HasAnnualPremium);
        Assert.Collection(
            answer.Warnings,
            warning => Assert.Contains("expenses", warning),
            warning => Assert.Contains("basis's mortality", warning),
            warning => Assert.Contains("fractionalAge", warning)
        );
    }

    [Theory]
    [InlineData(
        $$""" "transitions": [{ "from": "alive", "to": "daed", {{Force}} }] """,
        "transitions[0].to",
        "\"daed\" is an unknown state"
    )]
    [InlineData($$""" "transitions": [{ "to": "dead", {{Force}} }] """, "transitions[0].from", "unknown state")]
    [InlineData(
        $$""" "transitions": [{ "from": "dead", "to": "dead", {{Force}} }] """,
        "transitions[0].to",
        "another state"
    )]
    [InlineData(""" "transitions": [{ "from": "alive", "to": "dead" }] """, "transitions[0].force", "required")]
    [InlineData(
        """ "transitions": [{ "from": "alive", "to": "dead", "force": { "exponential": { "force": -0.1 } } }] """,
        "transitions[0].force.exponential.force",
        "above 0"
    )]
    [InlineData(
        """ "transitions": [{ "from": "alive", "to": "dead", "force": { "table": { "rates": { "firstAge": 65, "q": [0.1] } } } }] """,
        "transitions[0].force",
        "no rates for age 60"
    )]
    [InlineData(
        """ "transitions": [{ "from": "alive", "to": "dead", "force": { "table": { "rates": { "firstAge": 60, "q": [1] } } } }] """,
        "transitions[0].force",
        "no rate below 1"
    )]
    [InlineData($$""" "transitions": [{ {{Death}}, "life": 1 }] """, "transitions[0].life", "no life 1")]
    [InlineData(
        $$""" "transitions": [{ {{Death}}, "fromAge": 70, "untilAge": 65 }] """,
        "transitions[0].untilAge",
        "fromAge"
    )]
    [InlineData(
        $$""" "transitions": [{ {{Death}}, "fromAge": -1, "untilAge": 65 }] """,
        "transitions[0].fromAge",
        "from 0"
    )]
    [InlineData($$""" "transitions": [{ {{Death}}, "lumpSum": -1 }] """, "transitions[0].lumpSum", "from 0")]
    [InlineData(""" "incomes": [{ "state": "Alive", "amount": 1 }] """, "incomes[0].state", "\"alive\", \"dead\"")]
    [InlineData(""" "incomes": [{ "state": "alive" }] """, "incomes[0].amount", "required")]
    [InlineData(
        """ "incomes": [{ "state": "alive", "amount": 1, "waitingYears": 131 }] """,
        "incomes[0].waitingYears",
        "130"
    )]
    [InlineData(""" "premiumStates": ["well"] """, "premiumStates[0]", "unknown state")]
    [InlineData(""" "premiumStates": ["dead"] """, "premiumStates", "never")]
    [InlineData(""" "premiumYears": 0 """, "premiumYears", "from 1")]
    public async Task A_wrong_field_is_refused_by_name(string fields, string field, string cause)
    {
        Violation fault = Assert.Single(await FaultsAsync(() => RunAsync($"{Start}, {Basis}, {fields}")));

        Assert.Equal(field, fault.Field);
        Assert.Contains(cause, fault.Description);
    }

    [Theory]
    [InlineData(Basis, "lives states")]
    [InlineData(Start, "basis")]
    [InlineData(
        $$"""{{Basis}}, "lives": [{ "age": 60, "mortalityMultiplier": 2 }, {}], "states": ["a", "a", " "]""",
        "lives[0].mortalityMultiplier lives[1].age states[1] states[2]"
    )]
    public async Task Every_wrong_field_is_named(string request, string fields) =>
        Assert.Equal(fields.Split(' '), (await FaultsAsync(() => RunAsync(request))).Select(fault => fault.Field));

    [
        Theory,
        InlineData("lives", 16),
        InlineData("states", 32),
        InlineData("transitions", 1024),
        InlineData("incomes", 256)
    ]
    public async Task A_list_is_served_at_its_limit_and_refused_beyond_it(string list, int limit)
    {
        Task<MultiStateResponse> RunWith(int count)
        {
            var request = Message<MultiStateRequest>(
                $$"""{ {{Start}}, {{Basis}}, "transitions": [{ {{Death}} }], "incomes": [{ "state": "alive", "amount": 1 }] }"""
            );
            IEnumerable<int> more = Enumerable.Range(1, count - 1);
            request.Lives.AddRange(list == "lives" ? more.Select(_ => request.Lives[0]) : []);
            request.States.AddRange(list == "states" ? more.Skip(1).Select(state => $"{state}") : []);
            request.Transitions.AddRange(list == "transitions" ? more.Select(_ => request.Transitions[0]) : []);
            request.Incomes.AddRange(list == "incomes" ? more.Select(_ => request.Incomes[0]) : []);
            return new MultiStateModels(Bases()).MultiStateAsync(request, Token).AsTask();
        }

        double force = list == "transitions" ? 0.06 * limit : 0.06;
        Assert.Equal(1 / (0.04 + force), (await RunWith(limit)).Incomes[^1].Value, 1e-9);
        Assert.Equal(list, Assert.Single(await FaultsAsync(() => RunWith(limit + 1))).Field);
    }

    private static Task<MultiStateResponse> RunAsync(string fields) =>
        new MultiStateModels(Bases()).MultiStateAsync(Message<MultiStateRequest>($"{{ {fields} }}"), Token).AsTask();
}
