using System.Net;
using System.Text.Json.Nodes;
using System.Xml.Linq;
using SkiaSharp;

namespace PricingGrid.Web.Tests;

public sealed class PlotTests(Site site)
{
    [Theory]
    [InlineData(3)]
    [InlineData(50)]
    public async Task A_plot_holds_the_sweeps_own_cells_on_rising_axes(int points)
    {
        string id = await RunAsync(
            PaperSweep(
                $$"""{ "parameter": "PARAMETER_FORCE", "values": [0.03, 0.001, 0.02, 0.01] }, {{Even("MODAL_AGE", 88, 88, 1)}}, {{Even("AGE", 95, 55, 41)}}""",
                loading: 0.15,
                measures: "\"MEASURE_PRICE\", \"MEASURE_DURATION\""
            )
        );
        JsonNode plot = await GetAsync($"jobs/{id}/plot?measure=MEASURE_DURATION&maxPoints={points}");
        Dictionary<(double Age, double Force), string[]> cells = (
            await site.Http.GetStringAsync($"/v1/jobs/{id}/results.csv", Token)
        )
            .Split('\n', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries)
            .Skip(1)
            .Select(row => row.Split(','))
            .ToDictionary(row => (double.Parse(row[2]), double.Parse(row[0])));

        double[] ages = Values<double>(plot["x"]!["values"]),
            forces = Values<double>(plot["y"]!["values"]);
        Assert.Equal(points == 3 ? [55, 75, 95] : Enumerable.Range(55, 41).Select(age => (double)age), ages);
        Assert.Equal(points == 3 ? [0.001, 0.01, 0.03] : [0.001, 0.01, 0.02, 0.03], forces);
        string[][] expected = [.. forces.SelectMany(force => ages.Select(age => cells[(age, force)]))];
        Assert.Equal(expected.Select(row => row[3] == "true"), Values<bool>(plot["viable"]));
        Assert.Equal(expected.Select(row => row[5] == ""), Values<bool>(plot["absent"]));
        Assert.Equal(expected.Select(row => row[5] == "" ? 0 : double.Parse(row[5])), Values<double>(plot["numbers"]));
    }

    [Theory]
    [InlineData("maxPoints=100000", "from 2 to 501")]
    [InlineData("measure=MEASURE_DURATION", "it gives MEASURE_PRICE")]
    public async Task A_plot_that_cannot_be_given_is_refused(string query, string reason)
    {
        using HttpResponseMessage refusal = await site.Http.GetAsync(
            $"/v1/jobs/{await RunAsync(PaperSweep(Even("AGE", 60, 70, 3)))}/plot?{query}",
            Token
        );

        Assert.Equal(HttpStatusCode.BadRequest, refusal.StatusCode);
        Assert.Contains(reason, await refusal.Content.ReadAsStringAsync(Token));
    }

    [Fact]
    public async Task The_command_draws_a_heat_map_that_is_grey_where_no_price_exists()
    {
        string path = await DrawAsync(
            "frontier.png",
            PaperSweep($"{Even("AGE", 50, 100, 51)}, {Even("FORCE", 0, 0.05, 51)}", loading: 0.15)
        );

        using var picture = SKBitmap.Decode(path);
        SKColor oldAndLow = picture.GetPixel(650, 430),
            youngAndHigh = picture.GetPixel(200, 100);
        Assert.Equal(SKColor.Parse("#c9ced6"), oldAndLow);
        Assert.True(youngAndHigh.Blue > youngAndHigh.Green + 30, $"A low price is violet, not {youngAndHigh}.");
    }

    [Theory]
    [InlineData(55, false)]
    [InlineData(100, true)]
    public async Task The_command_draws_a_heat_map_that_is_all_priced_or_all_grey(int age, bool isGrey)
    {
        string path = await DrawAsync(
            $"{age}.png",
            PaperSweep($"{Even("AGE", age, age + 6, 7)}, {Even("FORCE", 0.02, 0.03, 7)}", loading: 0.15)
        );

        using var picture = SKBitmap.Decode(path);
        Assert.Equal(isGrey, picture.GetPixel(400, 280) == SKColor.Parse("#c9ced6"));
    }

    [Fact]
    public async Task The_command_labels_its_lines_in_the_typeface_that_it_brings()
    {
        string path = await DrawAsync("lines.svg", PaperSweep(Even("AGE", 55, 95, 41), loading: 0.15));

        XElement[] texts = [.. XDocument.Load(path).Descendants().Where(element => element.Name.LocalName == "text")];
        Assert.Superset(
            new HashSet<string> { "Age", "Price of 1 a year", "No price exists" },
            texts.Select(text => text.Value.Trim()).ToHashSet()
        );
        Assert.All(texts, text => Assert.StartsWith("Inter,", text.Attribute("font-family")!.Value));
    }

    [Theory]
    [InlineData("plot.gif", 1, ".svg or .png")]
    [InlineData("plot.svg", 3, "one or two axes")]
    public async Task The_command_refuses_what_it_cannot_draw_before_it_starts_a_job(
        string name,
        int axes,
        string reason
    )
    {
        string path = Path.Combine(site.Folder.FullName, name);
        string[] all = [Even("AGE", 60, 70, 2), Even("FORCE", 0.01, 0.02, 2), Even("LOADING", 0, 0.1, 2)];
        await using Child command = Sweep(path, PaperSweep(string.Join(',', all[..axes])));

        Assert.Equal(2, await command.ExitCodeAsync());
        Assert.Contains(reason, command.Errors);
        Assert.DoesNotContain("Job ", command.Errors);
        Assert.False(File.Exists(path));
    }

    private static T[] Values<T>(JsonNode? list) => [.. list!.AsArray().GetValues<T>()];

    private Child Sweep(string path, string sweep) =>
        Child.PricingGrid(["sweep", "-", "--plot", path, "--server", site.GrpcAddress], input: sweep);

    private async Task<string> DrawAsync(string name, string sweep)
    {
        string path = Path.Combine(site.Folder.FullName, name);
        await using Child command = Sweep(path, sweep);
        Assert.True(await command.ExitCodeAsync() == 0, command.Errors);
        return path;
    }

    private async Task<JsonNode> GetAsync(string route) =>
        JsonNode.Parse(await site.Http.GetStringAsync($"/v1/{route}", Token))!;

    private async Task<string> RunAsync(string sweep)
    {
        using HttpResponseMessage job = await site.Http.PostAsync(
            "/v1/jobs",
            new StringContent($$"""{ "sweep": {{sweep}} }""", null, "application/json"),
            Token
        );
        string id = JsonNode.Parse(await job.Content.ReadAsStringAsync(Token))!["id"]!.ToString();
        await UntilAsync(async () => (await GetAsync($"jobs/{id}"))["state"]!.ToString() == "JOB_STATE_SUCCEEDED");
        return id;
    }
}
