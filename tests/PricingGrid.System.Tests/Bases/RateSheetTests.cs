using System.Net;
using System.Text;
using System.Text.Json.Nodes;
using PricingGrid.Api;

namespace PricingGrid.SystemTests;

public sealed class RateSheetTests(SharedServer shared) : IDisposable
{
    private const string BySex = """
        { "maleMortality": { "gompertz": { "modalAge": 86, "dispersion": 10 } },
          "femaleMortality": { "gompertz": { "modalAge": 91, "dispersion": 9 } },
          "interest": { "force": 0.02 }, "loading": 0.15, "expenses": { "upfront": 300 } }
        """;

    private readonly Server server = shared.Server;
    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public async Task From_an_empty_folder_one_command_writes_a_workbook_whose_cells_equal_single_quotes()
    {
        DateOnly day = DateOnly.FromDateTime(DateTime.UtcNow).AddDays(-2);
        await using Mirror mirror = await Mirror.StartAsync();
        mirror.AddAnnuityTables();
        mirror.AddCurves((day.AddDays(-9), 1), (day.AddDays(-8), 4.25), (day.AddDays(-6), 9), (day, 4.5));
        const string Arguments =
            "rate-sheet --basis us-annuity --spread 1.2% --premium-share 3% --ages 55:85:5 --compare last-week";

        await using var run = Child.PricingGrid(
            [.. Arguments.Split(' '), "--out", folder["sheet.xlsx"], "--data", folder["data"]],
            mirror.Variables
        );

        Assert.True(await run.ExitCodeAsync() == 0, run.Errors);
        List<List<object?[]>> sheets = Workbooks.Sheets(await File.ReadAllBytesAsync(folder["sheet.xlsx"], Token));
        Basis now = await AnnuityBasisAsync(mirror, day, parYield: 0.045);
        Basis before = await AnnuityBasisAsync(mirror, day.AddDays(-8), parYield: 0.0425);
        object?[][] rows = [.. sheets[0].Where(row => row[0] is double)];
        Assert.Equal(21, rows.Length);
        string[] lives = ["male", "female", "joint"];
        string[] products = ["life", "10 certain", "20 certain", "cash refund", "instalment refund"];
        foreach ((int index, object?[] row) in rows.Index())
        {
            Assert.Equal(55.0 + 5 * (index % 7), row[0]);
            foreach ((int column, string product) in products.Index())
            {
                Contract contract = ContractOf((double)row[0]!, lives[index / 7], product, deferral: 0);
                double payment = (await QuoteAsync(contract, now, 100_000)).Payment;
                Assert.Equal(payment, row[1 + 2 * column]);
                Assert.Equal(payment - (await QuoteAsync(contract, before, 100_000)).Payment, row[2 + 2 * column]);
            }
        }

        string statement = string.Join('\n', sheets[1].Select(row => $"{row[0]} {row[1]}"));
        Assert.Contains("Made-up table 2581: table 2581 of the Society of Actuaries", statement);
        Assert.Contains("plus a spread of 1.2%", statement);
        Assert.Contains($"Valued on {day.AddDays(-8):O}", statement);
        Assert.Contains($"PricingGrid {EngineVersion.Current}", statement);
    }

    [Fact]
    public async Task Last_weeks_sheet_at_a_hurdle_rate_holds_its_reserves_on_last_weeks_curve()
    {
        DateOnly day = DateOnly.FromDateTime(DateTime.UtcNow).AddDays(-2);
        await using Mirror mirror = await Mirror.StartAsync();
        mirror.AddAnnuityTables();
        mirror.AddCurves((day.AddDays(-8), 3.5), (day, 4.5));

        async Task<object?[]> RowAsync(params string[] more)
        {
            const string Arguments =
                "rate-sheet --basis us-annuity --reserve-basis us-annuity --hurdle-rate 10% --ages 65 --lives m --products life";
            await using var run = Child.PricingGrid(
                [.. Arguments.Split(' '), .. more, "--out", folder["sheet.xlsx"], "--data", folder["data"]],
                mirror.Variables
            );
            Assert.True(await run.ExitCodeAsync() == 0, run.Errors);
            return Workbooks
                .Sheets(await File.ReadAllBytesAsync(folder["sheet.xlsx"], Token))[0]
                .Single(row => row[0] is double);
        }

        object?[] compared = await RowAsync("--compare", "last-week");
        object?[] lastWeek = await RowAsync("--date", $"{day.AddDays(-8):O}");

        Assert.Equal((double)compared[1]! - (double)lastWeek[1]!, compared[2]);
    }

    [Fact]
    public async Task Each_row_of_the_csv_equals_its_quote_and_has_no_payment_where_that_has_none()
    {
        Job job = await SubmitAsync(
            $$"""{ "basis": {{BySex}}, "ages": [60, 97.5], "deferralYears": [0, 2], "premium": 250000, "products": ["Life only", "15 years certain", "cash-refund"] }"""
        );

        string[] lines = (await server.CsvAsync(job)).TrimEnd().Split('\n');

        Assert.Equal("age,lives,product,deferral_years,payment", lines[0]);
        Assert.Equal(2 * 3 * 3 * 2, lines.Skip(1).Distinct().Count());
        Assert.Contains("97.5,male,cash refund,0,", lines);
        foreach (string[] cells in lines.Skip(1).Select(line => line.Split(',')))
        {
            Contract contract = ContractOf(double.Parse(cells[0]), cells[1], cells[2], double.Parse(cells[3]));
            QuoteResponse quote = await QuoteAsync(contract, Message<Basis>(BySex), 250_000);
            Assert.Equal(quote.Viable ? $"{quote.Payment:R}" : "", cells[4]);
        }
    }

    [Fact]
    public async Task The_workbook_tells_a_price_that_does_not_exist_from_a_product_that_is_not_offered()
    {
        Job job = await SubmitAsync(
            $$"""{ "basis": {{BySex}}, "ages": [100], "title": "=1+1", "contract": { "joint": { "partnerShare": 0.5 } } }"""
        );
        job = await server.WaitAsync(job);

        List<object?[]> rates = Workbooks.Sheets(
            await server.Http.GetByteArrayAsync($"/v1/jobs/{job.Id}/rate-sheet.xlsx", Token)
        )[0];

        Assert.Equal("=1+1", rates[0][0]);
        object?[][] manWomanAndCouple = [.. rates.Where(row => row[0] is double)];
        Assert.Equal("not viable", manWomanAndCouple[0][4]);
        Assert.IsType<double>(manWomanAndCouple[0][5]);
        Assert.Equal("not offered", manWomanAndCouple[2][5]);
        Assert.Contains(job.Warnings, warning =>
            warning.StartsWith("Where instalment refund is not offered", StringComparison.Ordinal)
        );
    }

    [Fact]
    public async Task A_start_age_gives_each_age_its_own_deferral()
    {
        Job job = await SubmitAsync(
            $$"""{ "basis": {{BySex}}, "ages": [55, 70], "lives": ["SHEET_LIVES_FEMALE"], "products": ["life"], "contract": { "payments": { "startAge": 65 } } }"""
        );

        Assert.Matches(@"\n55,female,life,10,\d.*\n70,female,life,0,\d", await server.CsvAsync(job));
    }

    [Theory]
    [InlineData(""" "products": ["ten certain"] """, "rateSheet.products[0]: ")]
    [InlineData(""" "products": ["-10 certain"] """, "rateSheet.products[0]: ")]
    [InlineData(""" "products": ["life", "life only"] """, "life is given twice")]
    [InlineData(""" "products": ["500 certain"] """, "500 certain cannot be priced")]
    [InlineData(""" "products": ["lump sum"] """, "needs the amount")]
    [InlineData(""" "ages": [65, 650] """, "rateSheet.ages[1]: ")]
    [InlineData(""" "contract": { "annuitant": { "sex": "SEX_MALE" } } """, "rateSheet.contract.annuitant: ")]
    [InlineData(""" "contract": { "cashRefund": {} } """, "would be ignored")]
    [InlineData(""" "contract": { "payments": { "frequency": "FREQUENCY_CONTINUOUS" } } """, "payments.frequency")]
    [InlineData(""" "contract": { "payments": { "startAge": 65 } }, "deferralYears": [5] """, "Give only one")]
    [InlineData(""" "contract": { "payments": { "termYears": -1 } } """, "rateSheet.contract.payments.termYears")]
    [InlineData(
        """ "contract": { "joint": { "partnerShare": 0.5 } }, "lives": ["SHEET_LIVES_MALE"] """,
        "only to a sheet with couples"
    )]
    [InlineData(""" "previousBasis": { "id": "nobody-saved-this" } """, "rateSheet.previousBasis.id: ")]
    [InlineData(""" "previousBasis": { "loading": 9 } """, "rateSheet.previousBasis.loading: ")]
    public async Task A_term_that_the_sheet_cannot_honour_is_refused_by_its_field(string fields, string cause)
    {
        (HttpStatusCode status, JsonNode answer) = await server.PostAsync(
            "jobs",
            $$"""{ "rateSheet": { "basis": {{BySex}}, {{fields}} } }"""
        );

        Assert.Equal(HttpStatusCode.BadRequest, status);
        Assert.Contains(cause, (string?)answer["message"]);
    }

    [Fact]
    public async Task The_terminal_shows_the_change_from_a_saved_basis_and_says_when_it_is_an_illustration()
    {
        const string Basis =
            """{ "mortality": { "gompertz": { "modalAge": 90, "dispersion": 10 } }, "interest": { "force": 0.04 }, "loading": 1 }""";
        await server.PostAsync("bases", $$"""{ "name": "last-week", "basis": {{Basis}} }""");

        string output = await Rpcs.CommandAsync([
            .. "rate-sheet --ages 65 --lives f --products life --compare last-week --server".Split(' '),
            server.GrpcAddress,
        ]);

        // The payment is that of the illustrative quote, 100,000 ÷ 13.6920 ÷ 12, and a loading of 100% halved it.
        Assert.Matches(@"For illustration only(.|\n)*Woman\n.*life only *\n +65 +608\.63 \(\+304\.32\)", output);
    }

    [Fact]
    public async Task A_sheet_for_one_sex_shows_no_change_against_its_own_basis()
    {
        await server.PostAsync("bases", $$"""{ "name": "by-sex", "basis": {{BySex}} }""");

        string output = await Rpcs.CommandAsync([
            .. "rate-sheet --ages 65 --lives f --products life --basis by-sex --compare by-sex --server".Split(' '),
            server.GrpcAddress,
        ]);

        Assert.Contains("Mortality:", output);
        Assert.DoesNotContain("Previous:", output);
    }

    [Fact]
    public async Task A_books_workbook_states_its_basis_and_is_still_read_as_a_book()
    {
        string[] flags = ["--basis", folder.Write("basis.json", BySex), "--server", server.GrpcAddress];
        string book = folder.Write("book.csv", "id,age,sex,premium\na,65,F,100000\n");

        await Rpcs.CommandAsync(["bulk", book, "--out", folder["priced.xlsx"], .. flags]);
        string again = await Rpcs.CommandAsync([
            "bulk",
            folder["priced.xlsx"],
            "--ignore",
            "income",
            "--out",
            "-",
            .. flags,
        ]);

        List<object?[]> statement = Workbooks.Sheets(await File.ReadAllBytesAsync(folder["priced.xlsx"], Token))[1];
        Assert.Contains(["Mortality", "female life on Gompertz, modal age 91, dispersion 9"], statement);
        Assert.Contains(["Engine", $"PricingGrid {EngineVersion.Current}"], statement);
        Assert.Matches(@"\na,65,F,100000,ok,", again);
    }

    private static Contract ContractOf(double age, string lives, string product, double deferral)
    {
        var contract = new Contract
        {
            Annuitant = new Life { Age = age, Sex = lives == "female" ? Sex.Female : Sex.Male },
            Joint =
                lives == "joint"
                    ? new Joint
                    {
                        Partner = new Life { Age = age, Sex = Sex.Female },
                    }
                    : null,
            Payments = new Payments { DeferralYears = deferral },
        };
        if (product.Split(' ') is [var years, "certain"])
            contract.Payments.CertainYears = double.Parse(years);
        if (product == "cash refund")
            contract.CashRefund = new();
        if (product == "instalment refund")
            contract.InstalmentRefund = new();
        return contract;
    }

    /// <summary>What <c>us-annuity</c> should mean, written out field by field on the mirror's files.</summary>
    private async Task<Basis> AnnuityBasisAsync(Mirror mirror, DateOnly day, double parYield)
    {
        async Task<string> IdAsync(int number)
        {
            string content = Convert.ToBase64String(Encoding.UTF8.GetBytes(mirror.Files[$"/t{number}.xml"]));
            return (string)(await server.PostAsync("tables", $$"""{ "content": "{{content}}" }""")).Body["id"]!;
        }

        async Task<string> ImprovedAsync(int table, int scale) =>
            $$"""{ "table": { "id": "{{await IdAsync(table)}}", "improvement": { "scaleId": "{{await IdAsync(scale)}}", "baseYear": 2012 } } }""";

        string points = string.Join(
            ", ",
            "0.5 1 10 30".Split(' ').Select(years => $$"""{ "years": {{years}}, "rate": {{parYield}} }""")
        );
        return Message<Basis>(
            $$"""
            { "maleMortality": {{await ImprovedAsync(2581, 2583)}}, "femaleMortality": {{await ImprovedAsync(
                2582,
                2584
            )}},
              "interest": { "curve": { "kind": "CURVE_KIND_PAR_SEMIANNUAL", "points": [{{points}}] }, "spread": 0.012 },
              "expenses": { "premiumShare": 0.03 }, "valuationDate": "{{day:O}}" }
            """
        );
    }

    private async Task<QuoteResponse> QuoteAsync(Contract contract, Basis basis, double premium) =>
        await server.Pricing.QuoteAsync(
            new QuoteRequest
            {
                Contract = contract,
                Basis = basis,
                Premium = premium,
            },
            cancellationToken: Token
        );

    private async Task<Job> SubmitAsync(string sheet) =>
        (
            await server.Jobs.SubmitJobAsync(
                new SubmitJobRequest { RateSheet = Message<RateSheet>(sheet) },
                cancellationToken: Token
            )
        ).Job;
}
