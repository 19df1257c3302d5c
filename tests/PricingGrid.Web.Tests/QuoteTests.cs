using System.Text.RegularExpressions;

namespace PricingGrid.Web.Tests;

public sealed class QuoteTests(Site site)
{
    [Fact]
    public async Task A_quote_shows_the_papers_price_and_what_heirs_get()
    {
        await using Visit visit = await site.VisitAsync("rate=2");
        await visit["[name=frequency]"].SelectOptionAsync("CONTINUOUS");

        // The paper's 19.54472, and 100,000 divided by it.
        await Expect(visit.Card("Cash refund")).ToContainTextAsync("19.5447");
        await Expect(visit.Card("Cash refund")).ToContainTextAsync("5,116.47");
        Assert.Equal(
            100_000 - 10 * 100_000 / 19.54472,
            (await visit.SeriesAsync("#heirs"))[1][10][1]!.Value,
            tolerance: 0.05
        );
        await Expect(visit["#requests pre"])
            .ToContainTextAsync(new Regex("POST /v1/quote.*FREQUENCY_CONTINUOUS", RegexOptions.Singleline));
    }

    [Fact]
    public async Task The_headline_is_the_payment_and_a_certain_period_is_a_product_with_its_own_name()
    {
        await using Visit visit = await site.VisitAsync("certain=10&y=none&xCount=3");
        Func<double, double> survival = PlainSums.Gompertz(65);
        double lifeOnly = 100_000 / PlainSums.Monthly(survival, 0.04);
        double certain = 100_000 / PlainSums.Monthly(t => t <= 10 ? 1 : survival(t), 0.04);

        await Expect(visit.Card("Life only").Locator(".headline")).ToHaveTextAsync($"{lifeOnly:N2} a month");
        await Expect(visit.Card("Life, 10 years certain").Locator(".headline"))
            .ToHaveTextAsync($"{certain:N2} a month");
        await Expect(visit.Card("Cash refund").Locator(".headline")).ToContainTextAsync("a month");
        double?[][] heirs = (await visit.SeriesAsync("#heirs"))[1];
        Assert.Equal(72 * certain, heirs[4][1]!.Value, tolerance: 0.01);
        Assert.Equal(0, heirs[10][1]);

        await visit["[data-view=explore]"].ClickAsync();
        await Expect(visit["#plots figcaption"]).ToHaveTextAsync("Cash refund");
        await Expect(visit["[name=certain]"]).ToBeHiddenAsync();
        await visit["[name=product]"].SelectOptionAsync("life");
        await visit.Button("Run the sweep").ClickAsync();
        await Expect(visit["#plots figcaption"]).ToHaveTextAsync("Life, 10 years certain");
    }

    [Fact]
    public async Task Heirs_get_the_rest_of_a_rising_certain_period_only_once_it_has_started()
    {
        await using Visit visit = await site.VisitAsync(
            "certain=3&deferral=2&escalation=10&frequency=ANNUAL&timing=ADVANCE"
        );
        Func<double, double> survival = PlainSums.Gompertz(65);
        double price = Enumerable
            .Range(2, 70)
            .Sum(year => survival(year < 5 ? 2 : year) * Math.Pow(1.1, year - 2) * Math.Exp(-0.04 * year));

        // The payments are 1, 1.1 and 1.21, and one that is due on the day of death has been received.
        double?[][] heirs = (await visit.SeriesAsync("#heirs"))[1];
        Assert.Equal(
            [0, 0, 2.31, 1.21, 0],
            heirs.Take(5).Select(point => Math.Round(point[1]!.Value * price / 100_000, 4))
        );
    }

    [Fact]
    public async Task A_bad_age_shows_its_error_beside_its_field_and_no_price()
    {
        await using Visit visit = await site.VisitAsync();
        visit.Provoked = 400;
        await Expect(visit.Card("Life only")).ToBeVisibleAsync();

        await visit.Field("Age").FillAsync("650");
        await Expect(visit.Field("Age")).ToHaveAccessibleDescriptionAsync(new Regex("650.*130"));
        await Expect(visit["article"]).ToHaveCountAsync(0);

        await visit.Field("Age").FillAsync("65");
        await visit.Field("Loading, %").FillAsync("");
        await Expect(visit.Field("Loading, %")).ToHaveAccessibleDescriptionAsync("Enter a percentage from -50 to 200.");
        await Expect(visit[".fault"]).ToHaveCountAsync(1);
        await Expect(visit["article"]).ToHaveCountAsync(0);
    }

    [Fact]
    public async Task A_product_with_no_price_says_how_far_past_the_edge_it_is()
    {
        await using Visit visit = await site.VisitAsync("frequency=CONTINUOUS&rate=2&loading=15");
        await visit.Field("Age").FillAsync("90");

        await Expect(visit.Card("Cash refund"))
            .ToContainTextAsync(new Regex(@"No price.*Oldest age87\.12\.9 years past"));
        await Expect(visit.Card("Life only")).ToContainTextAsync("a year");
    }

    [Fact]
    public async Task The_address_holds_the_basis_and_the_view_but_no_person()
    {
        await using Visit visit = await site.VisitAsync();
        await visit["[name=lives]"].SelectOptionAsync("2");
        await visit["[name=sex]"].SelectOptionAsync("SEX_FEMALE");
        foreach (
            (string label, string value) in new[]
            {
                ("Age", "71"),
                ("Partner’s age", "68"),
                ("Premium", "123456"),
                ("Rate, %", "3.5"),
            }
        )
            await visit.Field(label).FillAsync(value);
        await visit.Button("Jobs").PressAsync("Enter");
        await Expect(visit.Page).ToHaveURLAsync(new Regex(@"/#view=jobs&rate=3\.5$"));

        await visit.Page.ReloadAsync();
        await Expect(visit["#jobs"]).ToBeVisibleAsync();
        await Expect(visit.Field("Rate, %")).ToHaveValueAsync("3.5");
    }

    [Fact]
    public async Task A_table_named_with_html_is_shown_as_typed_and_priced()
    {
        const string Name = "<img src=x onerror=alert(1)><b>table";
        await using Visit visit = await site.VisitAsync("mortality=table&frequency=ANNUAL&timing=ADVANCE&rate=0");
        string rates = string.Concat(Enumerable.Range(60, 8).Select(age => $"{age},{(age < 67 ? 0.5 : 1)}\n"));
        await visit["#table-upload input"].SetInputFilesAsync(Csv($"{Name}.csv", $"age,qx\n{rates}"));

        await Expect(visit["[name=table] option:checked"]).ToContainTextAsync(Name);
        await Expect(visit["#table-upload"]).ToContainTextAsync(Name);
        await Expect(visit["main img, main b"]).ToHaveCountAsync(0);

        // With no interest, 1 + 1/2 + 1/4.
        await Expect(visit.Card("Life only")).ToContainTextAsync("1.7500");
    }

    [Fact]
    public async Task A_file_of_several_tables_asks_which_one()
    {
        await using Visit visit = await site.VisitAsync("mortality=table&frequency=ANNUAL&timing=ADVANCE&rate=0");
        visit.Provoked = 400;
        await visit["#table-upload input"]
            .SetInputFilesAsync(Csv("both.csv", "age,male qx,female qx\n64,0.3,0.1\n65,0.4,0.2\n66,1,1\n"));
        await visit["#table-upload"].GetByLabel("Sex").FillAsync("female");
        await visit.Button("Try again").ClickAsync();

        await Expect(visit.Card("Life only")).ToContainTextAsync("1.8000");
    }

    [Fact]
    public async Task An_upload_shows_what_was_read_and_can_be_read_in_another_way()
    {
        await using Visit visit = await site.VisitAsync("mortality=table&frequency=ANNUAL&timing=ADVANCE&rate=0");
        await visit["#table-upload input"]
            .SetInputFilesAsync(Csv("two.csv", "age,qx,loaded\n64,0.1,0.3\n65,0.2,0.4\n66,1,1\n"));
        await Expect(visit["#table-upload"]).ToContainTextAsync("death rates as fractions from column B (qx)");
        await Expect(visit["#table-upload"]).ToContainTextAsync("age 65: 0.2");

        await visit["#table-upload summary"].ClickAsync();
        await visit["#table-upload"].GetByLabel("Column", new() { Exact = true }).FillAsync("C");
        await visit.Button("Read again").ClickAsync();
        await visit.Button("For everyone").ClickAsync();

        // With no interest, 1 + 0.6.
        await Expect(visit.Card("Life only")).ToContainTextAsync("1.6000");
    }

    [Fact]
    public async Task A_service_that_wants_a_key_is_sent_the_one_entered()
    {
        await using Visit visit = await site.VisitAsync(prepare: page =>
            page.RouteAsync("**/v1/**", route =>
                route.Request.Headers.GetValueOrDefault("authorization") == "Bearer right"
                    ? route.ContinueAsync(
                        new() { Headers = route.Request.Headers.Where(header => header.Key != "authorization") }
                    )
                    : route.FulfillAsync(new() { Status = 401 })
            )
        );
        visit.Provoked = 401;

        await visit["#key"].FillAsync("wrong");
        await visit["#key"].PressAsync("Enter");
        await Expect(visit["#access"]).ToContainTextAsync("not accepted");
        await visit["#key"].FillAsync("right");
        await visit["#key"].PressAsync("Enter");

        await Expect(visit.Card("Life only")).ToContainTextAsync("a year");
        await Expect(visit["#access"]).ToBeHiddenAsync();
        await Expect(visit["#requests"]).Not.ToContainTextAsync("right");
    }
}
