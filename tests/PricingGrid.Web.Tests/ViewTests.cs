using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace PricingGrid.Web.Tests;

public sealed class ViewTests(Site site)
{
    [Fact]
    public async Task A_million_cells_are_drawn_from_a_few_with_the_frontier_in_its_place()
    {
        await using Visit visit = await site.VisitAsync(
            "view=explore&rate=2&frequency=CONTINUOUS&loading=15&xCount=1001&yCount=1001"
        );
        IResponse plot = await visit.Page.RunAndWaitForResponseAsync(
            () => visit.Button("Run the sweep").ClickAsync(),
            "**/plot"
        );

        double?[][][] series = await visit.SeriesAsync("#plots");
        Assert.Equal(201 * 201, series.Sum(cells => cells.Length));
        Assert.InRange((await plot.BodyAsync()).Length, 1, 2_000_000);
        await Expect(visit["#plots"]).ToContainTextAsync("40,401 of the 1,002,001 cells");

        // At 2%, the 81st row, the price ceases to exist at 87.10, and the next cell drawn is at 87.25.
        Assert.Equal(87.25, 50 + series[1].Where(cell => cell[1] == 80).Min(cell => cell[0]) / 4);
    }

    [Fact]
    public async Task The_presets_draw_the_papers_four_figures()
    {
        await using Visit visit = await site.VisitAsync("view=explore&y=none&rate=7");
        await visit.SeriesAsync("#plots");

        await visit.Button("Figure 1").ClickAsync();
        Assert.Equal(
            19.54472,
            (await visit.SeriesAsync("#plots"))[1].Single(point => point[0] == 0.02)[1]!.Value,
            tolerance: 1e-5
        );

        // With the loading, the cash refund's price turns up at 76.71 and ceases to exist at 87.10. The ages are 0.2 apart.
        await visit.Button("Figure 2").ClickAsync();
        double?[][] prices = [.. (await visit.SeriesAsync("#plots", 1))[1].Where(point => point[1] is not null)];
        Assert.Equal((76.8, 87), (prices.MinBy(point => point[1])![0], prices[^1][0]));

        await visit.Button("Figure 3").ClickAsync();
        Assert.Equal(76.8, (await visit.SeriesAsync("#plots", 1))[1].First(point => point[1] > 0)[0]);

        await visit.Button("Figure 4").ClickAsync();
        double?[][][] durations = await visit.SeriesAsync("#plots");
        Assert.All(durations[0].Zip(durations[1]), pair => Assert.True(pair.First[1] < pair.Second[1]));
    }

    [Fact]
    public async Task A_book_goes_in_and_its_result_comes_out()
    {
        await using Visit visit = await site.VisitAsync("view=jobs&rate=2&loading=15");
        await visit
            .Field("Or choose a book")
            .SetInputFilesAsync(
                Csv(
                    "book.csv",
                    """
                    ID,Age,Product,Frequency,Premium
                    good,65,cash refund,continuous,100000
                    <b>typo</b>,650,life,monthly,100000
                    late,95,cash refund,monthly,100000
                    """
                )
            );

        await Expect(visit["#job tbody tr"])
            .ToHaveTextAsync([new Regex("<b>typo</b>.*650"), new Regex("late.*Not viable")]);
        IDownload download = await visit.Page.RunAndWaitForDownloadAsync(() =>
            visit.Button("Download the result").ClickAsync()
        );
        string[] rows = await File.ReadAllLinesAsync(await download.PathAsync(), Token);
        int status = Array.IndexOf(rows[0].Split(','), "status");
        Assert.Equal(["ok", "error", "not_viable"], rows[1..].Select(row => row.Split(',')[status]));
    }

    [Fact]
    public async Task A_refused_book_is_read_once_its_columns_are_named_and_the_page_shows_how()
    {
        await using Visit visit = await site.VisitAsync("view=jobs");
        visit.Provoked = 400;
        await visit
            .Field("Or choose a book")
            .SetInputFilesAsync(Csv("census.csv", "Alder,Annual Pension,<b>Bridge</b>\n65,1000,200"));
        await Expect(visit["#book-upload .problem"]).ToContainTextAsync("\"Alder\"");

        await visit["#book-map"].FillAsync("Alder=age");
        await visit.Button("Try again").ClickAsync();
        await Expect(visit["#book-upload .problem"]).ToContainTextAsync("\"<b>Bridge</b>\" seems to state a term");

        await visit["#book-ignore"].FillAsync("<b>Bridge</b>");
        await visit.Button("Try again").ClickAsync();
        await Expect(visit["#job .columns div"])
            .ToHaveTextAsync(["Alderage", "Annual Pensionincome", "<b>Bridge</b>not used"]);

        await visit["#book-set"].FillAsync("mortality_multiplier=100");
        await visit.Button("Price census.csv again").ClickAsync();
        await Expect(visit["#job"]).ToContainTextAsync("In 1 row (row 2), a mortality multiplier");
    }

    [Fact]
    public async Task A_job_is_cancelled_from_the_list()
    {
        await using Visit visit = await site.VisitAsync("view=jobs");
        string sweep = PaperSweep(
            $"{Even("AGE", 50, 90, 9999)}, {Even("FORCE", 0.01, 0.05, 9999)}",
            measures: "\"MEASURE_MAX_LOADING\""
        );
        using HttpResponseMessage submitted = await site.Http.PostAsync(
            "/v1/jobs",
            new StringContent($$"""{ "sweep": {{sweep}} }""", null, "application/json"),
            Token
        );
        await visit.Page.ReloadAsync();

        await visit["#job-list tr:has-text('99,980,001') button"].ClickAsync();
        await visit["#job"].GetByText("Cancel", new() { Exact = true }).ClickAsync();
        await Expect(visit["#job"]).ToContainTextAsync("Cancelled");
    }

    [Fact]
    public async Task Every_calculation_runs_from_its_example_with_a_chart_of_its_years()
    {
        JsonArray examples = JsonNode.Parse(await site.Http.GetStringAsync("/v1/examples", Token))![
            "examples"
        ]!.AsArray();
        await using Visit visit = await site.VisitAsync("view=calculations&example=duration-grid");
        Assert.Equal(5, (await visit.SeriesAsync("#answer")).Length);

        int charted = 0;
        foreach (JsonNode? example in examples.Where(each => $"{each!["route"]}".Length > 0))
        {
            IResponse answer = await visit.Page.RunAndWaitForResponseAsync(
                () => visit["[name=example]"].SelectOptionAsync($"{example!["name"]}"),
                $"**/v1/{example!["route"]}"
            );
            await Expect(visit["#answer dd, #answer td"].First).ToBeVisibleAsync();
            if (JsonNode.Parse(await answer.TextAsync())!["years"] is JsonArray { Count: > 0 } years)
            {
                Assert.Equal(years.Count, (await visit.SeriesAsync("#answer"))[0].Length);
                charted++;
            }
        }

        Assert.True(charted >= 3);
    }

    [Fact]
    public async Task The_page_may_load_only_its_own_files()
    {
        using HttpResponseMessage page = await site.Http.GetAsync("/", Token);
        string policy = page.Headers.GetValues("Content-Security-Policy").Single();

        Assert.StartsWith("default-src 'none'; script-src 'self'; style-src 'self';", policy);
        Assert.DoesNotMatch(@"unsafe|\*|http|data:", policy);
    }
}
