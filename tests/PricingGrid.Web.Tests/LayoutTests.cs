using System.Text;
using System.Text.RegularExpressions;

namespace PricingGrid.Web.Tests;

public sealed class LayoutTests(Site site)
{
    /// <summary>The text of whatever sticks out of the window or of its panel, unless it is in a table that scrolls.</summary>
    private const string Overflowing = """
        () => [...document.querySelectorAll("main *, nav *")]
          .filter(element => element.checkVisibility() && !element.closest(".scroll table, .chart *, option"))
          .filter(element => {
            const box = element.getBoundingClientRect();
            const room = (element.parentElement.closest(".panel, fieldset") ?? document.documentElement).getBoundingClientRect();
            const spills = element.matches("dt, dd, p, strong, h2, h3") && element.scrollWidth > element.clientWidth + 1;
            return box.width > 0 && (box.left < room.left - 1 || box.right > room.right + 1 || spills);
          })
          .map(element => `${innerWidth}: ${element.outerHTML.slice(0, 100)}`)
        """;

    private const string LongBasis = """
        { "maleMortality": { "gompertz": { "modalAge": 87, "dispersion": 10 }, "multiplier": 0.95, "ageOffset": -1, "beforeStart": { "gompertz": { "modalAge": 89, "dispersion": 10 } } },
          "femaleMortality": { "gompertz": { "modalAge": 92, "dispersion": 9 }, "multiplier": 0.95, "ageOffset": -1, "beforeStart": { "gompertz": { "modalAge": 93, "dispersion": 9 } } },
          "maleShare": 0.5, "loading": 0.03, "expenses": { "premiumShare": 0.02, "upfront": 250, "perYear": 40 }, "valuationDate": "2026-12-31",
          "interest": { "spread": 0.012, "curve": { "kind": "CURVE_KIND_ZERO_EFFECTIVE", "points": [
            { "years": 1, "rate": 0.03 }, { "years": 5, "rate": 0.034 }, { "years": 10, "rate": 0.038 }, { "years": 30, "rate": 0.041 } ] } } }
        """;

    private static readonly (string View, string Content)[] Views =
    [
        ("quote", "canvas"),
        ("fair", ".verdict"),
        ("later", "canvas"),
        ("explore", "canvas"),
        ("sheet", ".quiet"),
        ("value", "h2"),
        ("jobs", "table"),
        ("calculations", "canvas"),
    ];

    [Fact]
    public async Task Every_view_fits_every_width_and_labels_every_control()
    {
        await using Visit visit = await site.VisitAsync(
            "view=fair&y=none&xCount=5&rate=2&loading=15",
            new() { ColorScheme = ColorScheme.Dark }
        );
        await visit["[name=premium]"].FillAsync("250000000");
        await visit["[name=quoted]"].FillAsync("1250000");
        await visit["[name=lives]"].SelectOptionAsync("2");

        foreach ((string view, string content) in Views)
        {
            await visit[$"[data-view={view}]"].PressAsync("Enter");
            await Expect(visit[$"#{view} {content}"].First).ToBeVisibleAsync();
            foreach (int width in (int[])[340, 830, 1190, 1280])
            {
                await visit.Page.SetViewportSizeAsync(width, 800);
                Assert.Equal("", string.Join('\n', await visit.Page.EvaluateAsync<string[]>(Overflowing)));
                Assert.Equal(width, await visit.Page.EvaluateAsync<int>("document.documentElement.scrollWidth"));
            }

            // In this tree of roles, a control's name follows its role in quotation marks.
            string tree = await visit["body"].AriaSnapshotAsync();
            Assert.Contains("button \"Quote\"", tree);
            Assert.DoesNotMatch("- (button|combobox|spinbutton|textbox|progressbar)(?! \")", tree);
        }

        await Expect(visit["body"]).ToHaveCSSAsync("background-color", "rgb(17, 21, 27)");
    }

    [Fact]
    public async Task A_quote_is_judged_with_the_keyboard_alone()
    {
        await site.SaveBasisAsync("0-keyboard", LongBasis);
        await using Visit visit = await site.VisitAsync();

        async Task TabToAsync(ILocator target)
        {
            await Expect(target).ToBeVisibleAsync();
            for (int presses = 0; !await target.EvaluateAsync<bool>("each => each.matches(':focus')"); presses++)
            {
                Assert.InRange(presses, 0, 30);
                await visit.Page.Keyboard.PressAsync("Tab");
            }
        }

        await TabToAsync(visit.Button("Is this quote fair?"));
        await visit.Page.Keyboard.PressAsync("Enter");
        await TabToAsync(visit["[name=quoted]"]);
        await visit.Page.Keyboard.TypeAsync("600");
        await TabToAsync(visit["[name=savedBasis]"]);
        await Expect(visit["[name=savedBasis]"]).ToContainTextAsync("0-keyboard");
        await visit.Page.Keyboard.TypeAsync("0-k");

        await Expect(visit[".verdict h3"]).ToContainTextAsync("on this basis");
        await Expect(visit.Page.GetByRole(AriaRole.Status)).ToContainTextAsync("Money’s worth");
        await TabToAsync(visit.Button("Print"));
    }

    [Fact]
    public async Task Each_answer_for_a_client_prints_on_one_page_with_its_basis()
    {
        await site.SaveBasisAsync("long", LongBasis);
        await using Visit visit = await site.VisitAsync(
            "view=fair&savedBasis=long&certain=10&escalation=2",
            new() { ColorScheme = ColorScheme.Dark }
        );
        await visit["[name=quoted]"].FillAsync("450");
        await visit["[name=lives]"].SelectOptionAsync("2");
        await visit.Page.EmulateMediaAsync(new() { Media = Media.Print });

        foreach (string view in (string[])["quote", "fair", "later"])
        {
            await visit[$"[data-view={view}]"].DispatchEventAsync("click");
            await Expect(visit[$"#{view} .statement"]).ToBeVisibleAsync();
            await Expect(visit[$"#{view} .statement"]).ToContainTextAsync(new Regex("Partner.*long.*spread of 1.2%"));
            await Expect(visit["#inputs"]).ToBeHiddenAsync();
            await Expect(visit["body"]).ToHaveCSSAsync("color", "rgb(26, 35, 48)");
            foreach (string paper in (string[])["A4", "Letter"])
            {
                string pdf = Encoding.Latin1.GetString(await visit.Page.PdfAsync(new() { Format = paper }));
                Assert.Equal((view, paper, 1), (view, paper, Regex.Count(pdf, @"/Type /Page\b")));
            }
        }
    }
}
