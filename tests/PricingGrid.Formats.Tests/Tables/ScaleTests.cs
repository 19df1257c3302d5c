using static PricingGrid.Formats.Tests.Xtbml;

namespace PricingGrid.Formats.Tests;

public class ScaleTests
{
    private const string Scale = "Projection Scale";

    public static TheoryData<string, string> ScalesByAge =>
        new()
        {
            { File(Scale, "Ours", ByAge(60, "0.015 0.01 0")), "" },
            { File(Scale, "Ours", ByAge(60, "-0.015 -0.01 0")), "" },
            { "Table Name:,Ours\nContent Type:,Projection Scale\nRow\\Column,1\n60,0.015\n61,0.01\n62,0", "" },
            { "age,improvement (%)\n60,1.5\n61,1\n62,0", "" },
            { "age,rate\n60,0.015\n61,0.01\n62,0", "kind=TABLE_KIND_IMPROVEMENT_SCALE" },
        };

    public static TheoryData<string> ScalesByYear =>
        [
            File(Scale, "Ours", ByAgeAnd("Year", 60, 2030, ["0.01 -0.02", "0.03 0.04"])),
            "Our mortality improvement\nAge,2030,2031+\n60,0.01,-0.02\n61,0.03,0.04",
            "Our mortality improvement\nAge,2030,2031,Exposure\n60,0.01,-0.02,900\n61,0.03,0.04,800",
        ];

    [Theory]
    [MemberData(nameof(ScalesByAge))]
    public void A_scale_by_age_has_one_rate_a_row_and_no_year(string text, string select)
    {
        var table = ReadTable(text, select);

        Assert.Equal(
            new ImprovementScale { FirstAge = 60, Ages = { Row(0.015), Row(0.01), Row(0) } },
            table.Content.Scale
        );
        Assert.Equal((TableKind.ImprovementScale, 60, 62), (table.Kind, table.FirstAge, table.LastAge));
    }

    [Theory]
    [MemberData(nameof(ScalesByYear))]
    public void A_scale_by_year_keeps_its_negative_rates(string text) =>
        Assert.Equal(
            new ImprovementScale
            {
                FirstAge = 60,
                FirstYear = 2030,
                Ages = { Row(0.01, -0.02), Row(0.03, 0.04) },
            },
            ReadTable(text).Content.Scale
        );

    [Fact]
    public void A_scale_with_a_hole_is_refused() =>
        AssertRefused(
            () => ReadTable(File(Scale, "Ours", ByAgeAnd("Year", 60, 2030, ["0.01 0.02", "0.03 _"]))),
            "content",
            "2031"
        );

    [Fact]
    public void Factors_near_one_are_not_a_scale() =>
        AssertRefused(() => ReadTable(File(Scale, "Ours", ByAge(60, "0.98 0.99"))), "content", "a factor");

    private static ImprovementRates Row(params double[] rates) => new() { Rates = { rates } };
}
