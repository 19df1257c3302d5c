using System.Text.RegularExpressions;
using PricingGrid.Api.V1;

namespace PricingGrid.Web.Tests;

/// <summary>With no interest, a yearly income in advance costs the sum of the chances of being alive.</summary>
public sealed class BasisTests(Site site)
{
    private const string OnATable = "mortality=table&frequency=ANNUAL&timing=ADVANCE&rate=0";

    private static readonly FilePayload Men = Csv("men.csv", "age,qx\n65,0.6\n66,1\n");
    private static readonly FilePayload Women = Csv("women.csv", "age,qx\n65,0.3\n66,1\n");

    [Theory]
    [InlineData("women")]
    [InlineData("men")]
    public async Task A_second_table_goes_to_one_spouse_and_the_other_keeps_the_first(string second)
    {
        await using Visit visit = await site.VisitAsync(OnATable);

        // An instalment refund does not go with a reduced share for the survivor.
        visit.Provoked = 400;
        await visit["[name=sex]"].SelectOptionAsync("SEX_MALE");
        await visit["[name=lives]"].SelectOptionAsync("2");
        await visit["[name=partnerSex]"].SelectOptionAsync("SEX_FEMALE");
        await visit["[name=partnerAge]"].FillAsync("65");
        await visit["[name=partnerShare]"].FillAsync("50");
        await visit["#table-upload [type=file]"].SetInputFilesAsync(second == "men" ? Women : Men);
        await Expect(visit[".statement"]).ToContainTextAsync("every life, of either sex, on");

        await visit["#table-upload [type=file]"].SetInputFilesAsync(second == "men" ? Men : Women);
        await visit.Button($"For {second}").ClickAsync();

        // He lives with a chance of 0.4, and she alone with 0.6 × 0.7, for half.
        await Expect(visit.Card("Life only")).ToContainTextAsync("1.6100");
        await Expect(visit[".statement"]).ToContainTextAsync(new Regex("male life on men.*female life on women"));
    }

    [Fact]
    public async Task An_improvement_scale_is_uploaded_chosen_for_either_sex_and_kept_in_a_link()
    {
        await using Visit visit = await site.VisitAsync(OnATable);
        visit.Provoked = 400;
        await visit["[name=sex]"].SelectOptionAsync("SEX_FEMALE");
        await visit["#table-upload [type=file]"].SetInputFilesAsync(Men);
        await Expect(visit.Card("Life only")).ToContainTextAsync("1.4000");

        await visit["#table-upload [type=file]"]
            .SetInputFilesAsync(Csv("tenth.csv", "age,improvement\n64,0.1\n65,0.1\n66,0.1\n"));
        await Expect(visit["[name=baseYear]"]).ToHaveAttributeAsync("aria-invalid", "true");
        await visit["[name=baseYear]"].FillAsync("2020");
        await Expect(visit["[name=valuationDate]"]).ToHaveAttributeAsync("aria-invalid", "true");
        await visit["[name=valuationDate]"].FillAsync("2022-01-01");

        // Two years of improvement leave a death rate of 0.6 × 0.9².
        await Expect(visit.Card("Life only")).ToContainTextAsync("1.5140");
        await visit.Page.ReloadAsync();
        await Expect(visit.Card("Life only")).ToContainTextAsync("1.5140");
        await Expect(visit[".statement"]).ToContainTextAsync(new Regex("on men.*improved from 2020 by tenth"));

        await visit["[name=sex]"].SelectOptionAsync("SEX_FEMALE");
        await visit["[name=femaleScale]"].SelectOptionAsync("none");
        await Expect(visit.Card("Life only")).ToContainTextAsync("1.4000");
    }

    [Fact]
    public async Task Explore_shifts_a_curve_whether_it_is_uploaded_or_saved()
    {
        double AtFivePercent(double age) => PlainSums.Monthly(PlainSums.Gompertz(age), 0.05) / 12;
        await using Visit visit = await site.VisitAsync("view=explore&interest=curve&product=life&xCount=2");
        visit.Provoked = 400;
        await visit["#curve-upload [type=file]"].SetInputFilesAsync(Csv("flat.csv", "term,rate\n1,3%\n10,3%\n30,3%\n"));
        await visit["#curve-upload"].GetByLabel("Kind").FillAsync("zero_force");
        await visit.Button("Try again").ClickAsync();
        await Expect(visit["[name=curve] option:checked"]).ToContainTextAsync("flat");

        async Task SweepsTheShiftAsync()
        {
            await visit.Button("Run the sweep").ClickAsync();
            await Expect(visit["#plots"]).ToContainTextAsync("“Shift of all rates” takes the place of");
            double?[][][] series = await visit.SeriesAsync("#plots");

            // There is a line for each age, and its last point is a shift of 2%.
            Assert.Equal(AtFivePercent(50), series[0][^1][1]!.Value, tolerance: 1e-6);
        }

        await SweepsTheShiftAsync();

        await visit.Field("Name to save it as").FillAsync("on-a-curve");
        await visit.Button("Save this basis").ClickAsync();
        await Expect(visit["[name=savedBasis]"]).ToHaveValueAsync("on-a-curve");
        await visit["[name=y]"].SelectOptionAsync("EFFECTIVE_RATE");
        await SweepsTheShiftAsync();
    }

    [Fact]
    public async Task The_page_starts_on_the_command_lines_four_percent_and_calls_it_an_illustration()
    {
        await using Visit visit = await site.VisitAsync();

        await Expect(visit.Card("Life only").Locator("strong"))
            .ToHaveTextAsync($"{100_000 / PlainSums.Monthly(PlainSums.Gompertz(65), 0.04):N2}");
        await Expect(visit["#quote .caution"]).ToContainTextAsync("a continuous rate of 4% are for illustration");
        await Expect(visit[".statement"]).ToContainTextAsync("4%, compounded continuously");

        await visit.Field("Rate, %").FillAsync("5");
        await visit.Field("Modal age").FillAsync("88");
        await Expect(visit[".statement"]).ToContainTextAsync("modal age 88");
        await Expect(visit[".caution:visible"]).ToHaveCountAsync(0);
    }

    [Fact]
    public async Task A_link_of_the_first_release_keeps_its_two_percent()
    {
        await using Visit visit = await site.VisitAsync("view=quote&frequency=CONTINUOUS");
        await Expect(visit.Card("Cash refund")).ToContainTextAsync("19.5447");

        await visit.Field("Rate, %").FillAsync("4");
        await visit.Page.ReloadAsync();
        await Expect(visit.Field("Rate, %")).ToHaveValueAsync("4");
    }

    [Fact]
    public async Task Every_choice_of_the_file_readers_has_a_field()
    {
        await using Visit visit = await site.VisitAsync("view=jobs&mortality=table&interest=curve");
        visit.Provoked = 400;
        await visit["#table-upload [type=file]"].SetInputFilesAsync(Men);
        await visit["#curve-upload [type=file]"].SetInputFilesAsync(Csv("empty.csv", "no figures"));
        await Expect(visit["#inputs summary"]).ToHaveCountAsync(2);

        // Such a field's id ends in its choice's name, as table-upload-keyColumn or book-date-order.
        string[] ids = await visit["#inputs datalist, #book-choices [id]"]
            .EvaluateAllAsync<string[]>("fields => fields.map(field => field.id)");
        IEnumerable<string> offered = ids.Select(id => Regex.Replace(id, @"^(\w+-upload|book)-|-", ""));
        IEnumerable<string> choices = Selection.Descriptor.Fields.InDeclarationOrder().Select(field => field.JsonName);
        Assert.Empty(choices.Except(offered, StringComparer.OrdinalIgnoreCase));
    }
}
