using Google.Protobuf;

namespace PricingGrid.Engine.Tests;

public sealed class BulkTests
{
    private const string PaperContract =
        """ "contract": { "annuitant": { "age": 65 }, "payments": { "frequency": "FREQUENCY_CONTINUOUS" }, "cashRefund": {} } """;

    [Fact]
    public async Task A_bad_row_fails_alone_with_its_number_and_every_cause()
    {
        (JobPlan plan, ResultBlock block) = await RunAsync(
            offset: 100,
            $$"""
            { {{PaperBasis}}, "measures": ["MEASURE_DURATION", "MEASURE_PRICE"], "quotes": [
                { "id": "a", {{PaperContract}}, "premium": 100000 },
                { "id": "b", "contract": { "annuitant": { "age": 200 } }, "premium": -1 },
                { "id": "c", "contract": { "annuitant": { "birthDate": "1961-03-15" } } },
                { "id": "d", "contract": { "annuitant": { "age": 65 }, "payments": { "certainYears": 5 }, "instalmentRefund": {} } },
                { "id": "e", {{PaperContract}}, "income": 1000 } ] }
            """
        );

        Assert.Equal(
            ["id", "status", "price", "income", "payment", "premium", "duration", "error"],
            block.Columns.Select(column => column.Name)
        );
        Assert.Equal(["ok", "error", "error", "error", "ok"], block.Columns[1].Texts);
        Assert.Equal([false, true, true, true, false], block.Columns[2].Absent);
        Assert.Matches(
            "^Row 102, contract.annuitant.age: 200 is not allowed.* Row 102, premium: -1 is not allowed",
            block.Columns[^1].Texts[1]
        );
        Assert.StartsWith("Row 103, basis.valuationDate: It is required", block.Columns[^1].Texts[2]);
        Assert.StartsWith("Row 104, contract.payments.certainYears:", block.Columns[^1].Texts[3]);

        // Milevsky and Salisbury's price is 19.54472.
        BookTotals totals = (await plan.SummarizeAsync(new[] { block }.ToAsyncEnumerable(), Token))!.Book;
        Assert.Equal((2, 0, 3), (totals.Ok, totals.NotViable, totals.Error));
        Assert.Equal(100_000 + 19_544.72, totals.Premium, tolerance: 0.005);
        Assert.Equal(100_000 / 19.54472 + 1000, totals.Income, tolerance: 0.005);
    }

    [Fact]
    public async Task A_row_with_no_price_keeps_its_premium_and_adds_nothing_to_the_totals()
    {
        // With a loading and no interest, a refund of the whole premium leaves nothing to pay the loading.
        (JobPlan plan, ResultBlock block) = await RunAsync(
            offset: 0,
            $$"""
            { "basis": { {{PaperMortality}}, "interest": { "force": 0 }, "loading": 0.15 }, "quotes": [{ {{PaperContract}}, "premium": 500 }] }
            """
        );

        Assert.Equal(
            ("not_viable", true, 500, ""),
            (
                block.Columns[1].Texts[0],
                block.Columns[3].Absent[0],
                block.Columns[5].Numbers[0],
                block.Columns[6].Texts[0]
            )
        );
        Assert.Equal(
            new BookTotals { NotViable = 1 },
            (await plan.SummarizeAsync(new[] { block }.ToAsyncEnumerable(), Token))!.Book
        );
    }

    [Fact]
    public async Task A_books_columns_keep_their_places_and_name_the_faults()
    {
        (_, ResultBlock block) = await RunAsync(
            offset: 0,
            $$"""
            { {{PaperBasis}},
              "columns": [{ "heading": "PRICE", "field": "price" }, { "heading": "Age", "field": "contract.annuitant.age" }, { "heading": "note" }],
              "quotes": [{ "row": 7, "cells": ["1", "200"], "contract": { "annuitant": { "age": 200 } } },
                         { "row": 9, "cells": ["1", "x", "n"], "contract": { "annuitant": {} }, "faults": [{ "field": "contract.annuitant.age", "description": "Unread." }] }] }
            """
        );

        Assert.Equal(
            ["PRICE", "Age", "note", "status", "income", "payment", "premium", "error"],
            block.Columns.Select(column => column.Name)
        );
        Assert.Equal(["", "n"], block.Columns[2].Texts);
        Assert.Equal(
            ["Row 7, column Age: 200 is not allowed; it must be from 0 to 130.", "Row 9, column Age: Unread."],
            block.Columns[^1].Texts
        );
    }

    [Fact]
    public async Task The_fields_of_a_contract_in_force_are_not_ignored_in_a_price()
    {
        (_, ResultBlock block) = await RunAsync(
            offset: 0,
            $$"""
            { {{PaperBasis}}, "quotes": [
                { {{PaperContract}}, "issueDate": "2019-07-01" }, { {{PaperContract}}, "received": 100 },
                { {{PaperContract}}, "count": 2 }, { {{PaperContract}}, "count": 1, "group": "north" } ] }
            """
        );

        Assert.Equal(["error", "error", "error", "ok"], block.Columns[1].Texts);
        Assert.StartsWith("Row 3, count: It applies only to a valuation.", block.Columns[^1].Texts[2]);
    }

    [Fact]
    public async Task Totals_keep_the_cents_that_a_plain_sum_drops()
    {
        string cents = string.Concat(Enumerable.Repeat($$""", { {{PaperContract}}, "premium": 0.01 }""", 100));
        (JobPlan plan, ResultBlock block) = await RunAsync(
            offset: 0,
            $$"""{ {{PaperBasis}}, "quotes": [{ {{PaperContract}}, "premium": 1e15 } {{cents}}] }"""
        );

        Assert.Equal(1e15 + 1, (await plan.SummarizeAsync(new[] { block }.ToAsyncEnumerable(), Token))!.Book.Premium);
    }

    [Theory]
    [InlineData("")]
    [InlineData(""" , "loading": 0.05, "expenses": { "premiumShare": 0.02 } """)]
    [InlineData(""" , "expenses": { "upfront": 300 } """)]
    [InlineData(""" , "expenses": { "perYear": 40 } """)]
    public async Task A_contract_that_a_book_repeats_has_the_figures_that_it_has_alone(string margins)
    {
        string[] lives = [""" "age": 65 """, """ "age": 65.01 """, """ "age": 65, "mortalityMultiplier": 1.5 """];
        string[] terms =
        [
            "",
            """ , "cashRefund": {} """,
            """ , "cashRefund": { "share": 0.5 } """,
            """ , "instalmentRefund": {} """,
            """ , "decreasingBequest": { "years": 10 } """,
            """ , "lumpSum": { "amount": 5000 } """,
            """ , "joint": { "partner": { "age": 60 } } """,
            """ , "payments": { "escalation": { "steps": { "factors": [1, 2, 1] } } } """,
            """ , "payments": { "escalation": { "steps": { "factors": [1, 1, 1] } } } """,
        ];
        var random = new Random(1);
        string AnyOf(params string[] choices) => choices[random.Next(choices.Length)];
        string Quote(int _) =>
            $$"""
                { "contract": { "annuitant": { {{AnyOf(lives)}} } {{AnyOf(terms)}} }, "{{AnyOf(
                    "premium",
                    "income"
                )}}": {{random.Next(20_000, 90_000)}} }
                """;
        async Task<ResultBlock> PriceAsync(params string[] quotes) =>
            (
                await RunAsync(
                    offset: 0,
                    $$"""
                    { "basis": { {{PaperMortality}}, "interest": { "force": 0.03 } {{margins}} },
                      "measures": ["MEASURE_DURATION", "MEASURE_RESERVE"], "quotes": [{{string.Join(',', quotes)}}] }
                    """
                )
            ).Block;
        static double[] FiguresOf(ResultBlock block, int row) =>
            [.. block.Columns.Where(column => column.Numbers.Count > 0).Select(column => column.Numbers[row])];

        string[] book = [.. Enumerable.Range(0, 120).Select(Quote)];
        ResultBlock together = await PriceAsync(book);

        Assert.All(together.Columns[1].Texts, status => Assert.Equal("ok", status));
        foreach ((int row, string quote) in book.Index())
            Assert.Equal(FiguresOf(await PriceAsync(quote), 0), FiguresOf(together, row));
    }

    private static async Task<(JobPlan Plan, ResultBlock Block)> RunAsync(long offset, string json)
    {
        var bulk = Message<Bulk>(json);
        JobPlan plan = await new Planner(Bases(), new JobLimits(MaxCells: 1)).AdmitAsync(
            new SubmitJobRequest { Bulk = bulk },
            Token
        );
        return (
            plan,
            plan.With(new Bulk { Quotes = { bulk.Quotes } }.ToByteArray()).Run(offset, bulk.Quotes.Count, Token).Block
        );
    }
}
