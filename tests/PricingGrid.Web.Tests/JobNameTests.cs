namespace PricingGrid.Web.Tests;

public sealed class JobNameTests(Site site)
{
    private const string Book = "age,income\n65,1000\n";

    [Fact]
    public async Task A_book_is_listed_under_the_name_that_was_typed_or_else_its_files()
    {
        await using Visit visit = await site.VisitAsync("view=jobs");
        string longName = new('x', 220);

        await visit.Field("Or choose a book").SetInputFilesAsync(Csv($"{longName}.csv", Book));
        await Expect(visit["#job h2"].First).ToHaveTextAsync($"{longName[..199]}…");

        await visit.Field("Name of the job").FillAsync("<b>March</b> book");
        await visit.Field("Or choose a book").SetInputFilesAsync(Csv("march.csv", Book));
        await Expect(visit["#job h2"].First).ToHaveTextAsync("<b>March</b> book");

        await visit.Page.ReloadAsync();
        await visit.Button("<b>March</b> book").ClickAsync();
        await Expect(visit["#job h2"].First).ToHaveTextAsync("<b>March</b> book");
        await Expect(visit["#job .figures"]).ToContainTextAsync("1,000.00");
    }

    [Fact]
    public async Task A_valuation_a_rate_sheet_and_a_sweep_are_listed_by_name()
    {
        await site.SaveBasisAsync(
            "for-names",
            """{ "mortality": { "gompertz": { "modalAge": 90, "dispersion": 10 } }, "interest": { "force": 0.04 } }"""
        );
        await using Visit visit = await site.VisitAsync(
            "view=value&savedBasis=for-names&stress=no&sheetAges=65&measure=CONVEXITY&xCount=3&y=none"
        );

        async Task IsListedAsync(string name)
        {
            await visit["[data-view=jobs]"].ClickAsync();
            await Expect(visit["#job-list"]).ToContainTextAsync(name);
        }

        await visit.Field("Name of the valuation").FillAsync("Plan A at year end");
        await visit.Field("Or choose a census").SetInputFilesAsync(Csv("census.csv", Book));
        await Expect(visit["#valuation h2"].First).ToHaveTextAsync("Plan A at year end");
        await IsListedAsync("Plan A at year end");

        await visit["[data-view=sheet]"].ClickAsync();
        await visit.Button("Make the sheet").ClickAsync();
        await Expect(visit["#sheet table"].First).ToBeVisibleAsync();
        await IsListedAsync("Rate sheet on for-names");

        await visit["[data-view=explore]"].ClickAsync();
        await visit.SeriesAsync("#plots");
        await IsListedAsync("Convexity by age: Cash refund");
    }
}
