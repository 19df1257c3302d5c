using System.Text.RegularExpressions;

namespace PricingGrid.Web.Tests;

public sealed class FairQuoteTests(Site site)
{
    [Fact]
    public async Task The_moneys_worth_and_the_implied_rate_are_the_closed_forms_and_the_verdict_says_only_what_they_support()
    {
        // At a constant force of mortality, 1 a month in arrears is worth 1 / (exp((mortality + interest) / 12) − 1).
        static double Factor(double bothForces) => 1 / (Math.Exp(bothForces / 12) - 1);
        await site.SaveBasisAsync(
            "constant",
            """{ "mortality": { "exponential": { "force": 0.05 } }, "interest": { "force": 0.02, "spread": 0.01 }, "loading": 0.1 }"""
        );
        await using Visit visit = await site.VisitAsync("view=fair&savedBasis=constant");
        ILocator quoted = visit.Field("Quoted payment a month");
        ILocator verdict = visit[".verdict"];

        await quoted.FillAsync("620");
        double impliedForce = 12 * Math.Log(1 + 620 / 100_000.0) - 0.05;
        await Expect(verdict).ToContainTextAsync($"{620 * Factor(0.08) / 1000:F1} for each 100 paid");
        await Expect(verdict).ToContainTextAsync($"is worth {620 * Factor(0.08):N2} today");
        await Expect(verdict).ToContainTextAsync($"{100 * (Math.Exp(impliedForce) - 1):F2}% a year");
        await Expect(visit["#fair .pair dd"])
            .ToHaveTextAsync(["620.00", $"{100_000 / Factor(0.08):N2}", $"{100_000 / 1.1 / Factor(0.08):N2}"]);
        double[] changedForces = [0.08, 0.075, 0.085, 0.07, 0.09];
        await Expect(visit["#fair td:last-child"])
            .ToHaveTextAsync(changedForces.Select(forces => $"{620 * Factor(forces) / 1000:F1}"));

        // 162 payments of 620 are the first to pass the premium.
        await Expect(visit["#fair"]).ToContainTextAsync("when the annuitant is 78.5");
        await Expect(verdict).ToContainTextAsync(new Regex(@"Worth 7\.3% less.*do not show the quote to be poor"));

        await quoted.FillAsync("530");
        await Expect(verdict).ToContainTextAsync(new Regex(@"Worth 20\.8% less.*None of the changes"));
        await quoted.FillAsync("800");
        await Expect(verdict).ToContainTextAsync(new Regex(@"Worth 19\.6% more.*None of the changes"));
        await quoted.FillAsync("7440");
        await Expect(verdict.Locator("h3")).ToHaveTextAsync("Check what was entered");
        await Expect(visit.Page).Not.ToHaveURLAsync(new Regex("7440"));
    }

    [Fact]
    public async Task The_product_that_was_quoted_and_a_partner_are_valued()
    {
        await site.SaveBasisAsync(
            "by-sex",
            """
            { "maleMortality": { "gompertz": { "modalAge": 87, "dispersion": 10 } },
              "femaleMortality": { "gompertz": { "modalAge": 92, "dispersion": 10 } }, "interest": { "force": 0.045 } }
            """
        );
        await using Visit visit = await site.VisitAsync("view=fair&offer=cash");
        visit.Provoked = 400;
        await visit["[name=savedBasis]"].SelectOptionAsync("by-sex");
        await visit.Field("Quoted payment a month").FillAsync("600");
        await Expect(visit["[name=sex]"]).ToHaveAttributeAsync("aria-invalid", "true");

        await visit["[name=sex]"].SelectOptionAsync("SEX_MALE");
        Func<double, double> man = PlainSums.Gompertz(65, modalAge: 87);
        double refundable = 600 * PlainSums.Monthly(man, 0.045) + PlainSums.CashRefund(man, 0.045, 100_000, 600);
        await Expect(visit[".verdict"]).ToContainTextAsync($"is worth {refundable:N2} today");

        await visit["[name=offer]"].SelectOptionAsync("life");
        await visit["[name=lives]"].SelectOptionAsync("2");
        await visit["[name=partnerSex]"].SelectOptionAsync("SEX_FEMALE");
        await visit["[name=partnerShare]"].FillAsync("60");
        await visit["[name=annuitantShare]"].FillAsync("75");
        await visit["[name=certain]"].FillAsync("10");
        Func<double, double> woman = PlainSums.Gompertz(62, modalAge: 92);
        double Share(double t) => man(t) * woman(t) + 0.75 * man(t) * (1 - woman(t)) + 0.6 * woman(t) * (1 - man(t));
        double couple = 600 * PlainSums.Monthly(t => t <= 10 ? 1 : Share(t), 0.045);
        await Expect(visit[".verdict"]).ToContainTextAsync($"is worth {couple:N2} today");
        await Expect(visit[".statement"])
            .ToContainTextAsync(new Regex("a woman aged 62.*Life, 10 years certain.*by-sex.*modal age 87"));
    }

    [Fact]
    public async Task With_no_saved_basis_there_is_no_verdict_until_one_is_saved_from_the_form()
    {
        // Other tests save bases on the same service.
        await using Visit visit = await site.VisitAsync("view=fair", prepare: page =>
            page.RouteAsync("**/v1/bases", route => route.FulfillAsync(new() { Json = new { bases = (string[])[] } }))
        );
        visit.Provoked = 400;
        await visit.Field("Quoted payment a month").FillAsync("600");
        await Expect(visit[".verdict h3"]).ToHaveTextAsync("No verdict without a saved basis");
        await Expect(visit["#fair"]).ToContainTextAsync("No basis is saved yet");
        await visit.Page.UnrouteAllAsync();

        await visit.Field("Rate, %").FillAsync("5");
        await visit.Field("Name to save it as").FillAsync("my <basis>");
        await visit.Field("Name to save it as").PressAsync("Enter");
        await Expect(visit["#save-problem"]).ToContainTextAsync("letters");
        await visit.Field("Name to save it as").FillAsync("from-the-form");
        await visit.Field("Name to save it as").PressAsync("Enter");

        double ratio = 600 * PlainSums.Monthly(PlainSums.Gompertz(65), 0.05) / 100_000;
        await Expect(visit[".verdict h3"]).ToContainTextAsync($"Worth {100 * (1 - ratio):F1}% less");
        await Expect(visit["[name=savedBasis]"]).ToBeFocusedAsync();
    }

    [Fact]
    public async Task A_link_to_a_basis_that_is_not_saved_gives_no_figures()
    {
        await using Visit visit = await site.VisitAsync("view=fair&savedBasis=gone");
        visit.Provoked = 404;

        await Expect(visit["[name=savedBasis]"]).ToHaveAccessibleDescriptionAsync(new Regex("gone"));
        await Expect(visit["#fair .outcome"]).ToBeEmptyAsync();
    }
}
