namespace PricingGrid.Web.Tests;

public sealed class NowOrLaterTests(Site site)
{
    [Theory]
    [InlineData(0)]
    [InlineData(2)]
    public async Task Buying_today_deferring_and_waiting_match_plain_sums(int risePercent)
    {
        double Rise(double years) => Math.Pow(1 + risePercent / 100.0, Math.Ceiling(years - 1e-9) - 1);
        double Price(double age, double force = 0.04, int deferral = 0) =>
            1.05 * PlainSums.Monthly(t => PlainSums.Gompertz(age)(t) * Rise(t - deferral), force, deferral);
        double today = 100_000 / Price(65);
        double deferred = 100_000 / Price(65, deferral: 10);
        double SavingsLeft(double rate) =>
            Enumerable
                .Range(1, 120)
                .Aggregate(100_000.0, (left, month) =>
                    left * Math.Pow(1 + rate, 1 / 12.0) - today * Rise(month / 12.0)
                );
        double untouched = 100_000 * Math.Pow(1.03, 10);

        await using Visit visit = await site.VisitAsync(
            $"view=later&wait=10&savingsReturn=3&loading=5&escalation={risePercent}"
        );

        await Expect(visit["#later .card strong"])
            .ToHaveTextAsync([
                $"{today:N2}",
                $"{SavingsLeft(0.03) / Price(75):N2}",
                $"{deferred:N2}",
                $"{untouched / Price(75):N2}",
            ]);
        await Expect(visit.Card("Wait, drawing nothing").Locator("dd"))
            .ToHaveTextAsync([
                $"{untouched:N2}",
                $"{untouched / Price(75, 0.03):N2}",
                $"{untouched / Price(75, 0.05):N2}",
            ]);

        double toMatchToday = PlainSums.Root(rate => SavingsLeft(rate) - today * Rise(11) * Price(75));
        double toMatchDeferred = Math.Pow(deferred * Price(75) / 100_000, 0.1) - 1;
        double Paid(int months) => Enumerable.Range(1, months).Sum(month => Rise(month / 12.0));
        int catchUp = Enumerable.Range(121, 600).First(months => deferred * Paid(months - 120) >= today * Paid(months));
        await Expect(visit["#later li"])
            .ToContainTextAsync([
                $"than buying today only if the savings earn more than {100 * toMatchToday:F2}% a year",
                $"than the deferred income only if the savings earn more than {100 * toMatchDeferred:F2}% a year",
                $"at age {Math.Round(65 + catchUp / 12.0, 1, MidpointRounding.AwayFromZero):F1}",
                $"lives to 75 is {100 * PlainSums.Gompertz(65)(10):F1}%",
                "The savings earn 3% in every year",
                "interest rates are the same as today",
                "the same mortality",
                "before tax",
            ]);
        Assert.Equal(today * Paid(240), (await visit.SeriesAsync("#later"))[0][20][1]!.Value, tolerance: 0.5);
    }

    [Fact]
    public async Task A_later_purchase_by_a_couple_is_priced_at_their_ages_and_the_date_then()
    {
        await using Visit visit = await site.VisitAsync("view=later&wait=5&savingsReturn=0&valuationDate=2028-02-29");
        await visit["[name=lives]"].SelectOptionAsync("2");

        double EitherLives(double t) => 1 - (1 - PlainSums.Gompertz(70)(t)) * (1 - PlainSums.Gompertz(67)(t));
        await Expect(visit.Card("Wait, drawing nothing").Locator("strong"))
            .ToHaveTextAsync($"{100_000 / PlainSums.Monthly(EitherLives, 0.04):N2}");
        await Expect(visit["#requests pre"]).ToContainTextAsync("2033-02-28");
    }

    [Fact]
    public async Task Savings_that_run_out_and_a_product_with_no_price_are_said_to()
    {
        await using Visit visit = await site.VisitAsync(
            "view=later&wait=25&savingsReturn=0&offer=cash&rate=2&loading=15"
        );
        await visit.Field("Age").FillAsync("75");

        await Expect(visit.Card("Wait, drawing an income")).ToContainTextAsync("The savings run out before 100.");
        await Expect(visit.Card("Wait, drawing nothing")).ToContainTextAsync("No price");
        await Expect(visit["#later"]).Not.ToContainTextAsync("only if the savings earn");
    }
}
