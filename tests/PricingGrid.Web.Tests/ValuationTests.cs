using System.IO.Compression;

namespace PricingGrid.Web.Tests;

public sealed class ValuationTests(Site site)
{
    // With no interest and q = 1/2 until certain death at 67, a yearly income in advance is worth 1.75 at 65 and 1.5 at 66.
    private const string Census = """
        Member ID,Plan,Alter Mitglied,Annual Pension,Frequency,Timing
        007,<b>North</b>,65,1000,annual,advance
        008,South,66,2000,annual,advance
        009,South,old,4000,annual,advance
        """;

    [Fact]
    public async Task A_census_is_valued_with_its_groups_scenarios_cash_flows_and_bad_rows_and_gives_a_report()
    {
        await using Visit visit = await site.VisitAsync(
            "view=value&mortality=table&rate=0&groupBy=Plan",
            new()
            {
                ViewportSize = new() { Width = 340, Height = 700 },
            }
        );
        await visit["#table-upload input"].SetInputFilesAsync(Csv("halves.csv", "age,qx\n65,0.5\n66,0.5\n67,1\n"));
        await Expect(visit["[name=table] option:checked"]).ToContainTextAsync("halves");
        await visit["#value #book-choices summary"].ClickAsync();
        await visit["#book-map"].FillAsync("Alter Mitglied=age");
        await visit["#value-choices summary"].ClickAsync();
        await visit["#value-longevity"]
            .FillAsync("""{ "leeCarter": { "firstAge": 65, "sensitivities": [1], "volatility": 0 } }""");

        await visit.Field("Or choose a census").SetInputFilesAsync(Csv("census.csv", Census));

        await Expect(visit["#valuation .problem"]).ToContainTextAsync("1 of 3 rows could not be valued");
        await Expect(visit["#valuation .figures"]).ToContainTextAsync("4,750.00");
        await Expect(visit["#valuation tr:has-text('<b>North</b>')"]).ToContainTextAsync("1,750.00");
        await Expect(visit["#valuation tr:has-text('mortality 80%')"]).ToContainTextAsync("5,160.00");
        await Expect(visit["#valuation tr:has-text('Percentile at 99.5%')"]).ToContainTextAsync("4,750.00");
        await Expect(visit["#valuation tr:has-text('009')"]).ToContainTextAsync("\"old\"");
        Assert.Equal(3, Assert.Single(await visit.SeriesAsync("#valuation")).Length);
        Assert.True(await visit.Page.EvaluateAsync<bool>("document.documentElement.scrollWidth <= innerWidth"));

        IDownload download = await visit.Page.RunAndWaitForDownloadAsync(() =>
            visit.Button("Download the report").ClickAsync()
        );
        await using ZipArchive workbook = await ZipFile.OpenReadAsync(await download.PathAsync(), Token);
        using var summary = new StreamReader(await workbook.GetEntry("xl/worksheets/sheet1.xml")!.OpenAsync(Token));
        Assert.Contains("<v>4750</v>", await summary.ReadToEndAsync(Token));

        await visit["[name=stress]"].SelectOptionAsync("no");
        await visit["[name=rate]"].FillAsync("100");
        await visit["[name=interest]"].SelectOptionAsync("effective");
        await visit.Button("Value census.csv again").ClickAsync();

        // 3000 + 1500 / 2 + 250 / 4.
        await Expect(visit["#valuation .figures"]).ToContainTextAsync("3,812.50");
        await Expect(visit["#valuation tr:has-text('mortality 80%')"]).ToHaveCountAsync(0);
    }
}
