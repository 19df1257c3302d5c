namespace PricingGrid.Engine.Tests;

public sealed class SweepTests
{
    private const string Couple = $$"""
        { "contract": { "annuitant": { "age": 65 }, "joint": { "partner": { "age": 62 }, "partnerShare": 0.5 }, "cashRefund": {} }, {{PaperBasis}}, "premium": 1000 }
        """;

    private const string Bequest =
        $$"""{ "contract": { "annuitant": { "age": 65 }, "decreasingBequest": { "years": 10 } }, {{PaperBasis}} }""";

    private static readonly BasisReader Reader = Bases();

    [Theory]
    [InlineData(Couple, "AGE", 70, "\"age\": 65", "\"age\": 70")]
    [InlineData(Couple, "PARTNER_AGE", 50, "\"age\": 62", "\"age\": 50")]
    [InlineData(Couple, "FORCE", 0.05, "\"force\": 0.02", "\"force\": 0.05")]
    [InlineData(Couple, "EFFECTIVE_RATE", 0.05, "\"force\": 0.02", "\"effective\": 0.05")]
    [InlineData(Couple, "RATE_SHIFT", 0.02, "\"force\": 0.02", "\"force\": 0.04")]
    [InlineData(Couple, "LOADING", 0.1, "\"interest\"", "\"loading\": 0.1, \"interest\"")]
    [InlineData(Couple, "MODAL_AGE", 85, "\"modalAge\": 90", "\"modalAge\": 85")]
    [InlineData(Couple, "DISPERSION", 8, "\"dispersion\": 10", "\"dispersion\": 8")]
    [InlineData(Couple, "MORTALITY_MULTIPLIER", 2, "\"age\"", "\"mortalityMultiplier\": 2, \"age\"")]
    [InlineData(Couple, "DEFERRAL_YEARS", 2.5, "\"joint\"", "\"payments\": { \"deferralYears\": 2.5 }, \"joint\"")]
    [InlineData(Couple, "REFUND_SHARE", 0.5, "\"cashRefund\": {}", "\"cashRefund\": { \"share\": 0.5 }")]
    [InlineData(Bequest, "CERTAIN_YEARS", 5, "\"annuitant\"", "\"payments\": { \"certainYears\": 5 }, \"annuitant\"")]
    [InlineData(Bequest, "BEQUEST_YEARS", 25, "\"years\": 10", "\"years\": 25")]
    public async Task A_cell_is_the_quote_with_its_parameter_changed(
        string quote,
        string parameter,
        double value,
        string before,
        string after
    )
    {
        ResultBlock block = await RunAsync(
            $$"""{ "quote": {{quote}}, "axes": [{ "parameter": "PARAMETER_{{parameter}}", "values": [{{value}}] }] }"""
        );

        QuoteResponse expected = await new Quotes(Reader).QuoteAsync(
            Message<QuoteRequest>(quote.Replace(before, after)),
            Token
        );
        Assert.Equal([parameter.ToLowerInvariant(), "viable", "price"], block.Columns.Select(column => column.Name));
        Assert.Equal(expected.Price, block.Columns[2].Numbers.Single());
    }

    [Fact]
    public async Task Every_single_number_of_a_quote_its_sensitivities_and_its_viability_is_a_measure()
    {
        var quotes = new Quotes(Reader);
        Google.Protobuf.IMessage[] answers =
        [
            await quotes.QuoteAsync(Message<QuoteRequest>(Couple), Token),
            await quotes.SensitivitiesAsync(Message<SensitivitiesRequest>(Couple), Token),
            await quotes.ViabilityAsync(Message<ViabilityRequest>(Couple), Token),
        ];

        foreach (
            var (answer, field) in answers.SelectMany(answer =>
                answer
                    .Descriptor.Fields.InDeclarationOrder()
                    .Where(field => field.HasPresence)
                    .Select(field => (answer, field))
            )
        )
        {
            ResultColumn column = (
                await RunAsync(
                    $$"""
                    { "quote": {{Couple}}, "axes": [{ "parameter": "PARAMETER_AGE", "values": [65] }], "measures": ["MEASURE_{{field.Name.ToUpperInvariant()}}"] }
                    """
                )
            ).Columns[^1];
            Assert.Equal(
                (field.Name, field.Accessor.GetValue(answer), !field.Accessor.HasValue(answer)),
                (column.Name, column.Numbers[0], column.Absent is [true])
            );
        }
    }

    [Fact]
    public async Task Both_ends_are_included_the_last_axis_varies_fastest_and_an_axis_supplies_its_field()
    {
        ResultBlock block = await RunAsync(
            $$"""
            { "quote": { "contract": {}, "basis": { {{PaperMortality}} } },
              "axes": [{ "parameter": "PARAMETER_AGE", "values": [70, 60] }, { "parameter": "PARAMETER_FORCE", "from": 0.01, "to": 0.07, "count": 4 }] }
            """
        );

        Assert.Equal([70, 70, 70, 70, 60, 60, 60, 60], block.Columns[0].Numbers);
        Assert.Equal([0.01, 0.03, 0.05, 0.07, 0.01, 0.03, 0.05, 0.07], block.Columns[1].Numbers);
    }

    [Theory]
    [InlineData(0, 1, 2)]
    [InlineData(1, 0, 2)]
    [InlineData(2, 1, 0)]
    public async Task A_cell_does_not_depend_on_how_the_grid_is_cut(int first, int second, int third)
    {
        string[] axes =
        [
            """{ "parameter": "PARAMETER_AGE", "from": 55, "to": 95, "count": 5 }""",
            """{ "parameter": "PARAMETER_RATE_SHIFT", "from": -0.03, "to": 0.01, "count": 7 }""",
            """{ "parameter": "PARAMETER_LOADING", "values": [0, 0.1, 0.3] }""",
        ];
        (SubmitJobRequest request, JobPlan plan) = await PlanAsync(
            $$"""
            { "quote": {{Couple}}, "measures": ["MEASURE_PRICE", "MEASURE_DURATION"], "axes": [{{axes[first]}}, {{axes[
                second
            ]}}, {{axes[third]}}] }
            """
        );
        IEnumerable<string> Rows(int size) =>
            from chunk in Enumerable.Range(0, 105 / size)
            let block = Planner.Complete(request, plan.Run(chunk * size, size, Token).Block)
            from row in Enumerable.Range(0, size)
            select string.Join(
                ',',
                block.Columns.Select(column =>
                    column.Flags.Count > 0 ? $"{column.Flags[row]}" : $"{column.Numbers[row]}"
                )
            );

        Assert.Equal(Rows(105), Rows(21));
        Assert.Equal(Rows(105), Rows(5));
        Assert.Equal(Rows(105), Rows(1));
    }

    [Fact]
    public async Task A_cell_whose_quote_is_refused_is_not_viable_and_is_warned_of()
    {
        (_, JobPlan plan) = await PlanAsync(
            $$"""{ "quote": {{Bequest}}, "axes": [{ "parameter": "PARAMETER_DEFERRAL_YEARS", "values": [100, 0] }] }"""
        );

        (ResultBlock block, string? warning) = plan.Run(0, 2, Token);

        Assert.Equal([false, true], block.Columns[0].Flags);
        Assert.Equal([true, false], block.Columns[1].Absent);
        Assert.Contains("deferralYears", warning);
    }

    [Theory]
    [InlineData("", "sweep.axes", "at least one")]
    [InlineData("""{ "values": [1] }""", "sweep.axes[0].parameter", "PARAMETER_AGE")]
    [InlineData("""{ "parameter": "PARAMETER_AGE" }""", "sweep.axes[0]", "either")]
    [InlineData(
        """{ "parameter": "PARAMETER_AGE", "from": 1, "to": 2, "count": 2, "values": [1] }""",
        "sweep.axes[0]",
        "either"
    )]
    [InlineData(
        """{ "parameter": "PARAMETER_AGE", "from": 60, "to": 70, "count": 1 }""",
        "sweep.axes[0].count",
        "at least 2"
    )]
    [InlineData("""{ "parameter": "PARAMETER_AGE", "to": 70, "count": 2 }""", "sweep.axes[0].from", "required")]
    [InlineData("""{ "parameter": "PARAMETER_FORCE", "values": [0.01, 2] }""", "sweep.axes[0].values[1]", "write 0.02")]
    [InlineData(
        """{ "parameter": "PARAMETER_REFUND_SHARE", "values": [1] }""",
        "sweep.axes[0].parameter",
        "cashRefund"
    )]
    [InlineData(
        """{ "parameter": "PARAMETER_CERTAIN_YEARS", "from": 0, "to": 1, "count": 11 }""",
        "sweep.axes[0]",
        "whole number"
    )]
    [InlineData(
        """{ "parameter": "PARAMETER_FORCE", "values": [0] }, { "parameter": "PARAMETER_RATE_SHIFT", "values": [0] }""",
        "sweep.axes[1].parameter",
        "interest"
    )]
    [InlineData(
        """{ "parameter": "PARAMETER_AGE", "from": 0, "to": 1, "count": 2000000000 }, { "parameter": "PARAMETER_FORCE", "from": 0, "to": 1, "count": 2000000000 }""",
        "sweep.axes",
        "may have 1,000."
    )]
    public async Task A_bad_axis_is_refused_before_any_work(string axes, string field, string cause)
    {
        Violation fault = Assert.Single(
            await FaultsAsync(() => PlanAsync($$"""{ "quote": {{Bequest}}, "axes": [{{axes}}] }"""))
        );

        Assert.Equal(field, fault.Field);
        Assert.Contains(cause, fault.Description);
    }

    private static async Task<(SubmitJobRequest, JobPlan)> PlanAsync(string json)
    {
        var request = new SubmitJobRequest { Sweep = Message<Sweep>(json) };
        return (
            request,
            await SweepReader.ReadAsync(request.Sweep, Reader, maxCells: 1000, Field.Root()["sweep"], Token)
        );
    }

    private static async Task<ResultBlock> RunAsync(string json)
    {
        (SubmitJobRequest request, JobPlan plan) = await PlanAsync(json);
        return Planner.Complete(request, plan.Run(0, (int)plan.Rows, Token).Block);
    }
}
