using System.Text.Json.Nodes;

namespace PricingGrid.SystemTests;

/// <summary>Bases as a user names them on the command line.</summary>
public sealed class BasisCommandTests : IDisposable
{
    private const string OnePayment = "--age 100 --frequency annual";

    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public async Task A_file_with_paths_is_saved_listed_shown_and_priced_by_name_with_flags_beside_it()
    {
        Directory.CreateDirectory(folder["bases"]);
        folder.Write("both.csv", "age,male qx,female qx\n100,0.5,0.25\n101,1,1\n");
        folder.Write("bases/curves.csv", "years,low,high\n1,10%,25%\n2,10%,25%\n");
        string file = folder.Write(
            "bases/own.json",
            """
            { "mortality": { "table": { "id": "../both.csv" } }, "loading": 0.1,
              "interest": { "curveId": "curves.csv?column=high&kind=zero_effective" } }
            """
        );

        string id = await OutputAsync($"basis create own --basis {file} --premium-share 50%");
        File.Delete(folder["both.csv"]);

        Assert.Matches($"own +{id}", await OutputAsync("basis list"));
        Assert.Matches("female life on both.csv(.|\n)*Loading: +10%", await OutputAsync("basis show own"));

        // One payment, if the life lasts a year, at 25%; and half of the premium goes in expenses.
        JsonNode quote = JsonNode.Parse(
            await OutputAsync($"quote --basis own --loading 0 --sex F {OnePayment} --json")
        )!;
        Assert.Equal(0.75 / 1.25 / 0.5, (double)quote["products"]![0]!["quote"]!["price"]!, precision: 12);
        string book = folder.Write("book.csv", "age,sex,frequency\n100,M,annual\n");
        string[] rows = (await OutputAsync($"bulk {book} --basis own --rate 0 --out -")).Split('\n');
        Assert.Equal(1.1 * 0.5 / 0.5, Cell(rows, "price"), precision: 12);
    }

    [Fact]
    public async Task A_recipe_is_downloaded_valued_on_its_curves_date_and_then_works_offline()
    {
        DateOnly day = DateOnly.FromDateTime(DateTime.UtcNow).AddDays(-3);
        await using Mirror mirror = await Mirror.StartAsync();
        mirror.AddAnnuityTables();
        mirror.AddTable(2581, "Annuitant Mortality", 100, [0.25, 1]);
        mirror.AddCurves((day.AddDays(-1), 9), (day, 4));

        string online = await OutputAsync($"quote --basis us-annuity --sex M {OnePayment} --csv", mirror.Variables);
        mirror.Fault = context => Task.Run(context.Abort);
        string offline = await OutputAsync("quote --basis us-annuity --sex F --age 65 --date latest", mirror.Variables);

        Assert.Contains("female life on Made-up table 2582, improved from 2012 by Made-up table 2584", offline);
        Assert.EndsWith($"Valued on: {day:O}", offline);

        // The scale is 0 at 100, and a par yield of 4% discounts by 1.02 each half year.
        Assert.Equal(0.75 / 1.02 / 1.02, Cell(online.Split('\n'), "price"), precision: 12);
    }

    [Fact]
    public async Task A_quote_names_the_flag_or_the_file_whose_value_is_refused()
    {
        string file = folder.Write(
            "own.json",
            """{ "mortality": { "exponential": { "force": 0.1 } }, "interest": { "force": 7 } }"""
        );

        await using var run = Child.PricingGrid([
            "quote",
            "--age",
            "65",
            "--basis",
            file,
            "--spread",
            "120",
            "--data",
            folder["data"],
        ]);

        Assert.Equal(2, await run.ExitCodeAsync());
        Assert.Contains($"{file}: interest.force: 7 is not allowed", run.Errors);
        Assert.Contains("--spread: 120 is not allowed", run.Errors);
    }

    [Theory]
    [InlineData("quote --age 65 --basis us-anuity", "Did you mean us-annuity?")]
    [InlineData("bulk book.csv --out - --rate 4%", "--basis: It is required")]
    public async Task A_basis_that_is_not_there_is_bad_input(string arguments, string cause)
    {
        await using var run = Child.PricingGrid([.. arguments.Split(' '), "--data", folder["data"]]);

        Assert.Equal(2, await run.ExitCodeAsync());
        Assert.Contains(cause, run.Errors);
    }

    private static double Cell(string[] rows, string column) =>
        double.Parse(rows[1].Split(',')[Array.IndexOf(rows[0].Split(','), column)]);

    private async Task<string> OutputAsync(string arguments, Dictionary<string, string>? variables = null)
    {
        await using var run = Child.PricingGrid([.. arguments.Split(' '), "--data", folder["data"]], variables);
        Assert.True(await run.ExitCodeAsync() == 0, run.Errors);
        return run.Output;
    }
}
