using Google.Protobuf;

namespace PricingGrid.Engine.Tests;

public sealed class ValuationRequestTests
{
    // With a force of mortality of 0.05 and of interest of 0.03, a continuous income of 800 is worth 10,000.
    private const string Flat =
        """ "mortality": { "exponential": { "force": 0.05 } }, "interest": { "force": 0.03 } """;
    private const string Dated = $$"""{{Flat}}, "valuationDate": "2026-12-31" """;
    private const string Steady =
        """ "contract": { "annuitant": { "age": 70 }, "payments": { "frequency": "FREQUENCY_CONTINUOUS" } }, "income": 800 """;

    [Fact]
    public async Task A_bad_row_fails_alone_and_is_counted_beside_its_group()
    {
        ValuationResponse answer = await ValueAsync(
            $$"""
            { "basis": { {{Dated}} }, "scenarios": [{ "rateShift": 0.02 }, { "name": "longer", "mortalityMultiplier": 0.4 }], "contracts": [
                { "id": "a", "group": "x", {{Steady}}, "count": 2 },
                { "group": "x", "contract": { "annuitant": { "age": 70 } } },
                { "group": "y", "contract": { "annuitant": { "age": 70 }, "cashRefund": {} }, "income": 1 },
                { "contract": { "annuitant": { "age": 50 }, "payments": { "startAge": 65 }, "premiumYears": 10 }, "income": 1 },
                { {{Steady}}, "issueDate": "2027-01-01" },
                { {{Steady}}, "count": -1 } ] }
            """
        );

        Assert.Equal(
            ["", "Row 2, income", "Row 3, premium", "Row 4, contract.premiumYears", "Row 5, issueDate", "Row 6, count"],
            answer.Rows.Select(row => row.Error.Split(':')[0])
        );
        Assert.Equal(("a", "ok", "error"), (answer.Rows[0].Id, answer.Rows[0].Status, answer.Rows[1].Status));
        Assert.Equal(
            [("", 0, 3), ("x", 1, 1), ("y", 0, 1)],
            answer.Groups.Select(group => (group.Name, group.Contracts, group.Errors))
        );
        Assert.Equal((1, 5, 1600), (answer.Total.Contracts, answer.Total.Errors, answer.Total.Income));
        Assert.Equal(20_000, answer.Total.Value, 1e-7);
        Assert.Equal(12.5, answer.Total.Duration, 1e-9);
        Assert.Equal(2 * 12.5 * 12.5, answer.Total.Convexity, 1e-7);
        Assert.Equal(["scenario 1", "longer"], answer.Total.Scenarios.Select(scenario => scenario.Name));
        Assert.Equal([-4000, 12_000], answer.Total.Scenarios.Select(scenario => Math.Round(scenario.Change, 6)));
        Assert.Equal(answer.Total.Scenarios, answer.Rows[0].Scenarios);
        Assert.False(answer.Groups[2].HasDuration);
    }

    [Theory]
    [InlineData("income")]
    [InlineData("monthly_income")]
    [InlineData("payment")]
    public async Task An_income_that_could_not_be_read_is_not_also_called_missing(string field)
    {
        ValuationResponse answer = await ValueAsync(
            $$"""
            { "basis": { {{Flat}} }, "contracts": [
                { "contract": { "annuitant": { "age": 70 } }, "faults": [{ "field": "{{field}}", "description": "Unread." }] }] }
            """
        );

        Assert.Equal($"Row 1, {field}: Unread.", answer.Rows[0].Error);
    }

    [Fact]
    public async Task A_row_that_fails_in_a_scenario_names_it()
    {
        ValuationResponse answer = await ValueAsync(
            $$"""
            { "basis": { {{Flat}} }, "contracts": [{ {{Steady}} }], "scenarios": [
                { "name": "segments", "basis": { {{PaperMortality}}, "interest": { "segments": { "rates": [0.03, 0.04, 0.05] } } } }] }
            """
        );

        Assert.Matches("^Row 1, basis.interest.segments: In the scenario .segments.: ", answer.Rows[0].Error);
        Assert.Equal((0, 1, 0), (answer.Total.Contracts, answer.Total.Errors, answer.Total.Value));
    }

    [Fact]
    public async Task A_scenario_with_another_age_rule_reads_the_ages_again()
    {
        const string Basis = $$""" {{PaperMortality}}, "interest": { "force": 0.02 }, "valuationDate": "2026-12-31" """;
        ValuationResponse answer = await ValueAsync(
            $$"""
            { "basis": { {{Basis}} }, "scenarios": [{ "basis": { {{Basis}}, "ageRule": "AGE_RULE_LAST_BIRTHDAY" } }], "contracts": [
                { "contract": { "annuitant": { "birthDate": "1956-03-01" } }, "income": 100 },
                { "contract": { "annuitant": { "age": 70 } }, "income": 100 } ] }
            """
        );

        Assert.Equal(answer.Rows[1].Value, answer.Rows[0].Scenarios[0].Value);
        Assert.True(answer.Rows[0].Scenarios[0].Change > 10);
        Assert.Equal(0, answer.Rows[1].Scenarios[0].Change);
    }

    [Fact]
    public async Task The_terms_of_a_sale_play_no_part_and_a_missing_start_is_counted()
    {
        ValuationResponse answer = await ValueAsync(
            $$"""
            { "basis": { {{Dated}}, "loading": 0.1, "expenses": { "upfront": 500, "premiumShare": 0.02 }, "profit": { "taxRate": 7 } },
              "contracts": [
                { {{Steady}} },
                { "contract": { "annuitant": { "age": 70 }, "payments": { "certainYears": 5 } }, "income": 1 },
                { "contract": { "annuitant": { "age": 70 }, "lumpSum": { "amount": 5 } }, "income": 1 },
                { "contract": { "annuitant": { "age": 70 }, "payments": { "termYears": 5, "startDate": "2026-12-31" } }, "income": 1 } ] }
            """
        );

        Assert.Equal(10_000, answer.Rows[0].Value, 1e-7);
        Assert.Collection(
            answer.Warnings,
            warning => Assert.EndsWith("loading, expenses.premiumShare, expenses.upfront, profit.", warning),
            warning =>
                Assert.StartsWith("2 contracts have a certain period, a term or a death benefit but no start", warning)
        );
    }

    [Theory]
    [InlineData(""" "keyYears": [5, 5] """, "keyYears[1]")]
    [InlineData(""" "keyYears": [-1] """, "keyYears[0]")]
    [InlineData(""" "cashFlowFrequency": "FREQUENCY_CONTINUOUS" """, "cashFlowFrequency")]
    [InlineData(""" "file": { "content": "YQ==" } """, "file")]
    [InlineData(""" "scenarios": [{ "name": "a" }, { "name": "a" }] """, "scenarios[1].name")]
    [InlineData(""" "scenarios": [{ "rateShift": 100 }] """, "scenarios[0].rateShift")]
    [InlineData(""" "scenarios": [{ "mortalityMultiplier": 0 }] """, "scenarios[0].mortalityMultiplier")]
    [InlineData($$""" "scenarios": [{ "basis": { {{Flat}} } }] """, "scenarios[0].basis.valuationDate")]
    [InlineData(
        $$""" "scenarios": [{ "basis": { {{Dated}}, "approximation": "APPROXIMATION_WOOLHOUSE" } }] """,
        "scenarios[0].basis.approximation"
    )]
    public async Task A_wrong_request_is_refused_under_its_field(string part, string field)
    {
        string request = $$"""{ "basis": { {{Dated}} }, "contracts": [{ {{Steady}} }], {{part}} }""";

        Assert.Equal(field, Assert.Single(await FaultsAsync(() => ValueAsync(request))).Field);
    }

    [Theory]
    [InlineData(10_000, 0, 1, 0, Frequency.Annual, null)]
    [InlineData(10_001, 0, 1, 0, Frequency.Annual, "contracts")]
    [InlineData(0, 0, 1, 0, Frequency.Annual, "contracts")]
    [InlineData(10, 1000, 1, 50, Frequency.Annual, null)]
    [InlineData(10, 1001, 1, 0, Frequency.Annual, "scenarios")]
    [InlineData(10, 0, 1, 51, Frequency.Annual, "keyYears")]
    [InlineData(1001, 1000, 1, 0, Frequency.Annual, "scenarios")]
    [InlineData(1001, 0, 1000, 0, Frequency.Annual, null)]
    [InlineData(1001, 0, 1001, 0, Frequency.Annual, "contracts")]
    [InlineData(101, 0, 100, 0, Frequency.Monthly, null)]
    [InlineData(101, 0, 101, 0, Frequency.Monthly, "contracts")]
    public async Task Each_limit_is_served_at_its_edge_and_refused_past_it(
        int contracts,
        int scenarios,
        int groups,
        int keyYears,
        Frequency frequency,
        string? refused
    )
    {
        ValuationRequest request = Book(contracts, groups);
        request.Scenarios.AddRange(
            Enumerable.Range(0, scenarios).Select(i => new ValuationScenario { RateShift = i / 1e5 })
        );
        request.KeyYears.AddRange(Enumerable.Range(0, keyYears).Select(years => (double)years));
        request.CashFlowFrequency = frequency;
        Task<ValuationResponse> call = new Valuations(Bases()).ValuationAsync(request, Token);

        if (refused is null)
            Assert.Equal((contracts, groups), ((await call).Total.Contracts, (await call).Groups.Count));
        else
            Assert.Equal(refused, Assert.Single(await FaultsAsync(() => call)).Field);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(37)]
    public async Task A_jobs_summary_is_the_calls_answer_however_its_chunks_are_cut(int rowsPerChunk)
    {
        ValuationRequest request = Book(contracts: 150, groups: 4);
        request.Contracts[40].ClearIncome();
        request.Contracts[41].Id = "Müller";
        request.Scenarios.Add(new ValuationScenario { Name = "up", RateShift = 0.01 });
        request.KeyYears.Add([3, 12]);
        var job = new SubmitJobRequest { Valuation = request };
        JobPlan plan = await new Planner(Bases(), new JobLimits(MaxCells: 1)).AdmitAsync(job, Token);
        BulkQuote[][] chunks = [.. request.Contracts.Chunk(rowsPerChunk)];
        byte[][] inputs = Array.ConvertAll(chunks, rows => new Bulk { Quotes = { rows } }.ToByteArray());
        ResultBlock Run(byte[] input, int chunk) =>
            plan.With(input).Run(chunk * rowsPerChunk, chunks[chunk].Length, Token).Block;

        ResultBlock[] stored = [.. inputs.Select(Run)];
        ResultBlock[] results = [.. stored.Zip(inputs, (block, input) => Planner.Complete(job, block, input))];
        ValuationResponse answer = await new Valuations(Bases()).ValuationAsync(request, Token);

        Assert.Equal(
            ["id", "status", "value", "duration", "value: up", "error"],
            results[0].Columns.Select(column => column.Name)
        );
        Assert.Equal(answer.Rows.Select(row => row.Id), results.SelectMany(block => block.Columns[0].Texts));
        Assert.Equal(answer.Rows.Select(row => row.Value), results.SelectMany(block => block.Columns[2].Numbers));
        Assert.Equal(answer.Rows.Select(row => row.Error), results.SelectMany(block => block.Columns[5].Texts));
        Assert.True(results[40 / rowsPerChunk].Columns[4].Absent[40 % rowsPerChunk]);
        answer.Rows.Clear();
        Assert.Equal(answer, (await plan.SummarizeAsync(stored.ToAsyncEnumerable(), Token))!.Valuation);
    }

    private static ValuationRequest Book(int contracts, int groups)
    {
        var request = Message<ValuationRequest>($$"""{ {{PaperBasis}} }""");
        for (int i = 0; i < contracts; i++)
        {
            var contract = new Contract
            {
                Annuitant = new Life { Age = 60 + i % 300 / 9.0 },
                CashRefund = new(),
            };
            request.Contracts.Add(
                new BulkQuote
                {
                    Contract = contract,
                    Income = 1000 + 97.3 * i,
                    Premium = 90_000,
                    Group = $"{i % groups}",
                }
            );
        }

        return request;
    }

    private static Task<ValuationResponse> ValueAsync(string json) =>
        new Valuations(Bases()).ValuationAsync(Message<ValuationRequest>(json), Token);
}
