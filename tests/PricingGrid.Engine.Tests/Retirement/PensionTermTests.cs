using System.Text.Json.Nodes;
using Google.Protobuf;

namespace PricingGrid.Engine.Tests;

/// <summary>In the calculations that are not a plain quote, each term of a contract or a basis works or is refused by name.</summary>
public sealed class PensionTermTests
{
    private const string Table =
        """{ "table": { "rates": { "firstAge": 50, "q": [0.01, 0.01, 0.01, 0.01, 0.01, 0.01, 0.02, 0.02, 0.02, 0.02, 0.03, 0.03, 0.04, 0.05, 0.06, 0.08, 0.1, 0.15, 0.2, 0.3, 0.5, 1] } } }""";
    private const string Law = """{ "gompertz": { "modalAge": 80, "dispersion": 10 } }""";
    private const string Basis =
        $$""" "basis": { "mortality": {{Table}}, "interest": { "effective": 0.03 }, "valuationDate": "2026-12-31" } """;
    private const string Life = """{ "age": 55 }""";
    private const string Couple = $$""" "annuitant": {{Life}}, "joint": { "partner": { "age": 57 } } """;
    private const string Curve =
        """ "curve": { "kind": "CURVE_KIND_ZERO_FORCE", "points": [{ "years": 1, "rate": 0.02 }, { "years": 3, "rate": 0.025 }] } """;

    private static readonly BasisReader Stored = Bases(SelectTable(), TableByYear());

    private static readonly Dictionary<string, Calculation> Calculations = new()
    {
        ["withdrawals"] = new(
            $$"""{ "policyholder": {{Life}}, {{Basis}}, "premium": 1, "fund": { "volatility": 0, "fee": 0.01 }, "withdrawal": { "rate": 0.2, "deferralYears": 3 } }""",
            async json =>
                await new Guarantees(Stored).VariableAnnuityAsync(Message<VariableAnnuityRequest>(json), Token),
            Life: "policyholder",
            Refuses: "segments approximation profit"
        ),
        ["term riders"] = new(
            $$"""{ "policyholder": {{Life}}, {{Basis}}, "premium": 1, "fund": { "volatility": 0.2 }, "termYears": 5, "death": {}, "income": { "annuityRate": 0.2 } }""",
            async json =>
                await new Guarantees(Stored).VariableAnnuityAsync(Message<VariableAnnuityRequest>(json), Token),
            Life: "policyholder",
            Refuses: "segments approximation profit"
        ),
        ["annuity option"] = new(
            $$"""{ "policyholder": {{Life}}, {{Basis}}, "amount": 1, "termYears": 5, "annuityRate": 0.2, "rates": { "meanReversion": 0.1, "volatility": 0.01 } }""",
            async json => await new Guarantees(Stored).AnnuityOptionAsync(Message<AnnuityOptionRequest>(json), Token),
            Life: "policyholder",
            Refuses: "segments approximation profit"
        ),
        ["care"] = new(
            $$"""{ "insured": {{Life}}, {{Basis}}, "care": { "incidence": {{Law}} } }""",
            CareAsync,
            Life: "insured",
            Refuses: "beforeStart noDeathsBeforeStart segments approximation profit"
        ),
        ["care incidence"] = new(
            $$"""{ "insured": {{Life}}, {{Basis}}, "care": { "incidence": {{Table}} } }""",
            CareAsync,
            Life: "insured",
            Refuses: "beforeStart noDeathsBeforeStart segments approximation profit",
            Mortality: "care.incidence"
        ),
        ["tontine"] = new(
            $$"""{ "member": {{Life}}, {{Basis}}, "members": 3, "contribution": 1 }""",
            async json => await new Tontines(Stored).TontineAsync(Message<TontineRequest>(json), Token),
            Life: "member",
            Refuses: "approximation profit",
            StartsAtOnce: true
        ),
        ["multi-state"] = new(
            $$"""{ "lives": [{{Life}}], {{Basis}}, "states": ["a", "b"], "transitions": [{ "from": "a", "to": "b", "force": {{Table}} }], "incomes": [{ "state": "a", "amount": 1 }] }""",
            async json => await new MultiStateModels(Stored).MultiStateAsync(Message<MultiStateRequest>(json), Token),
            Life: "lives.0",
            Refuses: "beforeStart noDeathsBeforeStart mortalityClass segments approximation profit",
            Mortality: "transitions.0.force"
        ),
        ["strategy"] = new(
            $$"""{ "quote": { "contract": { {{Couple}}, "payments": { "startAge": 60 } }, {{Basis}}, "premium": 100 }, "fundReturn": 0.03, "purchases": [{ "year": 2, "share": 0.5 }, { "year": 8, "share": 1 }] }""",
            async json => await new Strategies(Stored).StrategyAsync(Message<StrategyRequest>(json), Token),
            Life: "quote.contract.annuitant",
            Refuses: "steps bothShare lumpSum",
            Root: "quote."
        ),
        ["linked income"] = new(
            $$"""{ "quote": { "contract": { {{Couple}} }, {{Basis}}, "premium": 100 }, "longevity": { "experience": {{Table}} } }""",
            LinkedAsync,
            Life: "quote.contract.annuitant",
            Refuses: "startAge startDate steps bothShare lumpSum segments svensson smithWilson",
            Root: "quote.",
            StartsAtOnce: true
        ),
        ["calibration"] = new(
            $$"""{ "quotes": [{ "contract": { {{Couple}}, "payments": { "startAge": 60 } }, "premium": 7, "income": 1 }], {{Basis}}, "fit": ["PARAMETER_RATE_SHIFT"] }""",
            async json => new CalibrationResponse { Values = { (await CalibrateAsync(json)).Values } },
            Life: "quotes.0.contract.annuitant",
            Refuses: ""
        ),
    };

    // Each term, as what it puts at some paths. The words in capitals stand for a calculation's own paths.
    private static readonly Dictionary<string, (string Path, string Json)[]> Terms = new()
    {
        ["startAge"] = [("CONTRACT.payments", """{ "startAge": 58 }""")],
        ["startDate"] = [("CONTRACT.payments", """{ "startDate": "2030-06-01" }""")],
        ["steps"] = [("CONTRACT.payments.escalation", """{ "steps": { "factors": [1.1] } }""")],
        ["bothShare"] = [("CONTRACT.joint.bothShare", "0.8")],
        ["contingent"] = [("CONTRACT.joint.contingent", "true")],
        ["lumpSum"] = [("CONTRACT.lumpSum", """{ "amount": 1 }""")],
        ["multiplier"] = [("MORTALITY.multiplier", "1.2")],
        ["ageFactors"] = [("MORTALITY.ageFactors", """{ "firstAge": 60, "values": [1, 0.8] }""")],
        ["ageOffset"] = [("MORTALITY.ageOffset", "-2")],
        ["beforeStart"] = [("MORTALITY.beforeStart", Law)],
        ["noDeathsBeforeStart"] = [("MORTALITY.noDeathsBeforeStart", "true")],
        ["mortalityClass"] =
        [
            ("BASIS.mortalityClasses", $$"""{ "other": { "mortality": {{Law}} } }"""),
            ("LIFE.mortalityClass", "\"other\""),
        ],
        ["selectYears"] = [("LIFE.selectYears", "1")],
        ["years"] = [("BASIS.valuationDate", "\"2020-12-31\"")],
        ["spread"] = [("BASIS.interest.spread", "0.01")],
        ["segments"] = [("BASIS.interest", """{ "segments": { "rates": [0.02, 0.04, 0.05] } }""")],
        ["svensson"] =
        [
            ("BASIS.interest", """{ "svensson": { "beta0": 0.04, "beta1": -0.02, "beta2": 0.01, "tau1": 2 } }"""),
        ],
        ["smithWilson"] =
        [
            ("BASIS.interest", $$"""{ {{Curve}}, "smithWilson": { "ultimateForward": 0.04, "alpha": 0.1 } }"""),
        ],
        ["approximation"] = [("BASIS.approximation", "\"APPROXIMATION_WOOLHOUSE\"")],
        ["profit"] =
        [
            (
                "BASIS.profit",
                $$"""{ "hurdleRate": 0.1, "reserveBasis": { "mortality": {{Law}}, "interest": { "force": 0.02 } } }"""
            ),
        ],
    };

    // What a request must already have for a term to show.
    private static readonly Dictionary<string, (string Path, string Json)> Preconditions = new()
    {
        ["selectYears"] = ("MORTALITY.table", """{ "id": "select" }"""),
        ["years"] = ("MORTALITY.table", """{ "id": "by year" }"""),
        ["smithWilson"] = ("BASIS.interest", $$"""{ {{Curve}} }"""),
    };

    public static TheoryData<string, string> Pairs =>
        [
            .. Calculations.SelectMany(calculation =>
                Terms
                    .Where(term =>
                        calculation.Value.HasContract
                        || !term.Value[0].Path.StartsWith("CONTRACT", StringComparison.Ordinal)
                    )
                    .Select(term => (calculation.Key, term.Key))
            ),
        ];

    [Theory, MemberData(nameof(Pairs))]
    public async Task A_term_changes_the_answer_or_is_refused_by_name(string name, string term)
    {
        Calculation calculation = Calculations[name];
        string without = calculation.With(
            Preconditions.TryGetValue(term, out var needed) ? [needed] : [],
            calculation.Request
        );
        string with = calculation.With(Terms[term], without);

        if (calculation.Refuses.Split(' ').Contains(term))
            Assert.Contains(await FaultsAsync(() => calculation.RunAsync(with)), fault =>
                fault.Field.EndsWith($".{term}", StringComparison.Ordinal)
            );
        else if (calculation.StartsAtOnce && term is "beforeStart" or "noDeathsBeforeStart" or "contingent")
            Assert.Equal(await FiguresAsync(calculation, without), await FiguresAsync(calculation, with));
        else
            Assert.NotEqual(await FiguresAsync(calculation, without), await FiguresAsync(calculation, with));
    }

    [Theory]
    [InlineData("PARAMETER_EFFECTIVE_RATE", """{ "effective": 0.03, "spread": 0.01 }""")]
    [InlineData("PARAMETER_FORCE", """{ "effective": 0.03, "spread": 0.01 }""")]
    [InlineData("PARAMETER_RATE_SHIFT", """{ "force": 0.03, "spread": 0.01 }""")]
    [InlineData("PARAMETER_RATE_SHIFT", """{ "segments": { "rates": [0.02, 0.04, 0.05] }, "spread": 0.01 }""")]
    [InlineData(
        "PARAMETER_RATE_SHIFT",
        """{ "svensson": { "beta0": 0.04, "beta1": -0.02, "beta2": 0.01, "tau1": 2 } }"""
    )]
    [InlineData(
        "PARAMETER_RATE_SHIFT",
        $$"""{ {{Curve}}, "spread": 0.01, "smithWilson": { "ultimateForward": 0.04 } }"""
    )]
    public async Task The_fitted_basis_gives_the_market_price_back(string parameter, string interest)
    {
        Calculation calculation = Calculations["calibration"];
        string json = calculation.With(
            [("BASIS.interest", interest), ("fit", $"[\"{parameter}\"]")],
            calculation.Request
        );

        var quote = new QuoteRequest
        {
            Contract = Message<CalibrationRequest>(json).Quotes[0].Contract,
            Basis = (await CalibrateAsync(json)).Basis,
        };

        Assert.Equal(7, (await new Quotes(Stored).QuoteAsync(quote, Token)).Price, 1e-8);
    }

    [Theory, InlineData("withdrawals", 3), InlineData("annuity option", 5)]
    public async Task With_no_deaths_before_the_start_a_guarantee_is_worth_its_value_to_one_who_reaches_it(
        string name,
        int start
    )
    {
        Calculation calculation = Calculations[name];
        async Task<double> ValueAsync(string json) =>
            await calculation.RunAsync(json) switch
            {
                VariableAnnuityResponse answer => answer.GuaranteeValue.Value,
                var answer => ((AnnuityOptionResponse)answer).Value,
            };

        double certainToStart = await ValueAsync(calculation.With(Terms["noDeathsBeforeStart"], calculation.Request));

        Assert.Equal(0.99 * Math.Pow(0.98, start - 1), await ValueAsync(calculation.Request) / certainToStart, 1e-12);
    }

    private static async Task<string> FiguresAsync(Calculation calculation, string json)
    {
        JsonObject answer = JsonNode.Parse(JsonFormatter.Default.Format(await calculation.RunAsync(json)))!.AsObject();
        answer.Remove("warnings");
        return answer.ToJsonString();
    }

    private static async Task<IMessage> CareAsync(string json) =>
        await new CareProducts(Stored).CareAsync(Message<CareRequest>(json), Token);

    private static async Task<IMessage> LinkedAsync(string json) =>
        await new LinkedIncomes(Stored).LinkedIncomeAsync(Message<LinkedIncomeRequest>(json), Token);

    private static Task<CalibrationResponse> CalibrateAsync(string json) =>
        new Calibrations(Stored).CalibrationAsync(Message<CalibrationRequest>(json), Token).AsTask();

    private static Rates RatesFrom50(double level) =>
        new() { FirstAge = 50, Q = { Enumerable.Range(0, 25).Select(year => level * Math.Pow(1.15, year)) } };

    private static Table SelectTable() =>
        new()
        {
            Id = "select",
            Kind = TableKind.Select,
            Content = new()
            {
                Rates = RatesFrom50(0.01),
                SelectRates =
                {
                    Enumerable.Range(50, 20).Select(age => new SelectRates { IssueAge = age, Q = { 0.001, 0.005 } }),
                },
            },
        };

    private static Table TableByYear() =>
        new()
        {
            Id = "by year",
            Kind = TableKind.ByYear,
            Content = new()
            {
                ByYear = new()
                {
                    FirstYear = 2020,
                    Years = { Enumerable.Range(0, 20).Select(year => RatesFrom50(0.01 - 0.0002 * year)) },
                },
            },
        };

    /// <summary>A request, and where its parts are.</summary>
    /// <param name="Request">As JSON.</param>
    /// <param name="RunAsync">Answers it.</param>
    /// <param name="Life">The path of its first life.</param>
    /// <param name="Refuses">The terms that it refuses.</param>
    /// <param name="Root">What comes before the path of its basis.</param>
    /// <param name="Mortality">The path of the mortality that is changed, if that is not the basis's.</param>
    /// <param name="StartsAtOnce">Whether its income starts now, so that nothing happens before the start.</param>
    private sealed record Calculation(
        string Request,
        Func<string, Task<IMessage>> RunAsync,
        string Life,
        string Refuses,
        string Root = "",
        string? Mortality = null,
        bool StartsAtOnce = false
    )
    {
        public bool HasContract => Life.Contains("contract", StringComparison.Ordinal);

        public string With((string Path, string Json)[] changes, string request)
        {
            JsonNode root = JsonNode.Parse(request)!;
            foreach ((string path, string json) in changes)
            {
                string[] steps = path.Replace("CONTRACT", Life.Replace(".annuitant", ""))
                    .Replace("LIFE", Life)
                    .Replace("MORTALITY", Mortality ?? "BASIS.mortality")
                    .Replace("BASIS", $"{Root}basis")
                    .Split('.');
                JsonNode parent = root;
                foreach (string step in steps[..^1])
                    parent = int.TryParse(step, out int index) ? parent[index]! : parent[step] ??= new JsonObject();
                parent[steps[^1]] = JsonNode.Parse(json);
            }

            return root.ToJsonString();
        }
    }
}
