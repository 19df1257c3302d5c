using System.IO.Compression;

namespace PricingGrid.Web.Tests;

public sealed class RateSheetTests(Site site)
{
    [Fact]
    public async Task A_sheet_on_a_saved_basis_shows_its_change_and_is_downloaded_as_a_workbook()
    {
        await SaveAsync("this-week", loading: 0);
        await SaveAsync("week-before", loading: 1);
        await using Visit visit = await site.VisitAsync(
            "view=sheet",
            new()
            {
                ViewportSize = new() { Width = 340, Height = 700 },
            }
        );

        await visit["[name=savedBasis]"].SelectOptionAsync("this-week");
        await visit["[name=sheetPrevious]"].SelectOptionAsync("week-before");
        await visit["[name=spread]"].FillAsync("0");
        await visit["[name=sheetAges]"].FillAsync("65, 100");
        await visit.Button("Make the sheet").ClickAsync();

        // The payments are those of the illustrative quote at 65, and a loading of 100% halved the first.
        await Expect(visit["[name=mortality]"]).ToBeHiddenAsync();
        await Expect(visit["#sheet h2"])
            .ToHaveTextAsync(["Annuity rates", "Man", "Woman", "Couple of the same age, 100% to the survivor"]);
        ILocator man = visit["#sheet table"].First.Locator("tbody tr").First.Locator("td");
        await Expect(man.Nth(1)).ToHaveTextAsync("608.63 +304.32");
        await Expect(man.Nth(4)).ToContainTextAsync("560.86");
        Assert.True(await visit.Page.EvaluateAsync<bool>("document.documentElement.scrollWidth <= innerWidth"));

        IDownload download = await visit.Page.RunAndWaitForDownloadAsync(() =>
            visit.Button("Download the workbook").ClickAsync()
        );
        await using ZipArchive workbook = await ZipFile.OpenReadAsync(await download.PathAsync(), Token);
        using var rates = new StreamReader(await workbook.GetEntry("xl/worksheets/sheet1.xml")!.OpenAsync(Token));
        Assert.Equal("rate-sheet.xlsx", download.SuggestedFilename);
        Assert.Contains("<v>608.6300", await rates.ReadToEndAsync(Token));
    }

    [Fact]
    public async Task A_wrong_product_is_marked_and_a_changed_form_takes_the_old_sheet_away()
    {
        await using Visit visit = await site.VisitAsync("view=sheet&rate=2&loading=15&sheetAges=100");
        visit.Provoked = 400;
        await visit.Button("Make the sheet").ClickAsync();
        await Expect(visit["#sheet table"].First).ToContainTextAsync("not viable");

        await visit["[name=sheetProducts]"].FillAsync("life, <b>gold</b>");
        await Expect(visit["#sheet table"]).ToHaveCountAsync(0);
        await visit.Button("Make the sheet").ClickAsync();

        await Expect(visit["#sheetProducts-fault"]).ToContainTextAsync("\"<b>gold</b>\" is not a product");
    }

    private Task SaveAsync(string name, double loading) =>
        site.SaveBasisAsync(
            name,
            $$"""{ "mortality": { "gompertz": { "modalAge": 90, "dispersion": 10 } }, "interest": { "force": 0.04 }, "loading": {{loading}} }"""
        );
}
