using PricingGrid.Formats;

namespace PricingGrid.SystemTests;

/// <summary>The workbooks of the commands that run no job.</summary>
public sealed class WorkbookCommandTests : IDisposable
{
    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public async Task A_quotes_workbook_has_the_papers_price_and_its_basis()
    {
        var sheets = await RunAsync("quote", "--age", "65", "--force", "2%", "--frequency", "continuous");

        Assert.Equal(["cash refund", "ok"], sheets[0][^1][..2]);
        Assert.Equal(19.54472, (double)sheets[0][^1][2]!, 5e-6);
        Assert.Contains(sheets[1], row => row is ["Interest", "a force of 2%, compounded continuously"]);
    }

    [Fact]
    public async Task A_calls_workbook_has_the_papers_price_and_its_request()
    {
        var sheets = await RunAsync("call", "quote", folder.Write("quote.json", PaperQuote));

        Assert.Equal(19.54472, (double)sheets[0].Single(row => row[0] is "price")[1]!, 5e-6);
        Assert.Null(sheets[0].Single(row => row[0] is "payment")[1]);
        Assert.Equal(
            Message<QuoteRequest>(PaperQuote),
            Message<QuoteRequest>($"{sheets[1].Single(row => row[0] is "Request")[1]}")
        );
    }

    [Fact]
    public async Task A_fits_workbook_gives_back_the_model_that_made_the_deaths()
    {
        double Level(int year) => -4 - 0.02 * (year - 2000) + 0.01 * (year % 2);
        double Slope(int year) => 0.1 + 0.001 * (year % 3);
        string Row(int age, int year)
        {
            // Of a million lives at the start of the year, those who die live half of it.
            double deaths = 1e6 / (1 + Math.Exp(-(Level(year) + Slope(year) * (age - 62))));
            return $"{year},{age},{deaths:F6},{1e6 - deaths / 2:F6}";
        }

        IEnumerable<string> rows =
            from year in Enumerable.Range(2000, 6)
            from age in Enumerable.Range(60, 5)
            select Row(age, year);
        string file = folder.Write("deaths.csv", string.Join('\n', rows.Prepend("year,age,deaths,exposure")));

        var sheets = await RunAsync("fit", file, "--model", "cbd");

        Assert.Equal(["year", "level", "slope"], sheets[1][0]);
        Assert.Equal(2003.0, sheets[1][4][0]);
        Assert.Equal(Level(2003), (double)sheets[1][4][1]!, 1e-6);
        Assert.Equal(Slope(2003), (double)sheets[1][4][2]!, 1e-6);
    }

    [Fact]
    public void A_list_within_a_list_numbers_its_outer_row()
    {
        var answer = Message<ValuationResponse>(
            """{ "groups": [{ "name": "a" }, { "name": "b", "cashFlows": [{ "income": 5 }, { "expenses": 7 }] }], "warnings": ["w"] }"""
        );

        TableSheet[] sheets = [.. AnswerSheets.Of(answer)];

        Assert.Equal(["answer", "groups", "groups.cashFlows"], sheets.Select(sheet => sheet.Name));
        Assert.Equal(
            [
                ["warnings 1", "w"],
            ],
            sheets[0].Rows
        );
        Assert.Equal(["groups #", "#", "income", "deathBenefit", "expenses"], sheets[2].Headings);
        Assert.Equal(
            [
                [2, 1, 5.0, null, null],
                [2, 2, null, null, 7.0],
            ],
            sheets[2].Rows
        );
    }

    private async Task<List<List<object?[]>>> RunAsync(params string[] arguments)
    {
        await Rpcs.CommandAsync([.. arguments, "--data", folder["data"], "--out", folder["out.xlsx"]]);
        return Workbooks.Sheets(await File.ReadAllBytesAsync(folder["out.xlsx"], Token));
    }
}
