using static PricingGrid.Formats.Tests.Xtbml;

namespace PricingGrid.Formats.Tests;

public class SelectTableTests
{
    private static readonly string Ultimate = ByAge(62, "0.62 0.63 0.64 1");

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    public void The_first_rate_is_the_first_policy_year_whether_durations_count_from_zero_or_one(int firstDuration)
    {
        var table = Read(ByAgeAnd("Duration", 60, firstDuration, ["0.1 0.2", "0.3 0.4"]), Ultimate);

        AssertSelectRates(table, (60, [0.1, 0.2]), (61, [0.3, 0.4]));
        AssertRates(table, 62, 0.62, 0.63, 0.64, 1);
        Assert.Equal((TableKind.Select, 60, 65), (table.Kind, table.FirstAge, table.LastAge));
    }

    [Fact]
    public void An_empty_cell_takes_the_ultimate_rate_and_a_row_stops_at_its_last_cell_or_first_one() =>
        AssertSelectRates(
            Read(ByAgeAnd("Duration", 61, 1, ["0.1 _ 0.3", "0.4 _ _", "0.5 1 0"]), Ultimate),
            (61, [0.1, 0.62, 0.3]),
            (62, [0.4]),
            (63, [0.5, 1])
        );

    [Fact]
    public void An_issue_age_with_no_rate_in_some_year_is_left_out()
    {
        var table = Read(ByAgeAnd("Duration", 59, 1, ["0.1 0.2", "_ 0.2", "0.3 0.4"]), Ultimate);

        AssertSelectRates(table, (61, [0.3, 0.4]));
        Assert.EndsWith("59, 60.", Assert.Single(table.Warnings));
    }

    [Fact]
    public void Issue_ages_may_come_in_steps() =>
        AssertSelectRates(
            Read(ByAgeAnd("Duration", 60, 1, ["0.1 0.2", "0.3 0.4"], step: 3), Ultimate),
            (60, [0.1, 0.2]),
            (63, [0.3, 0.4])
        );

    [Fact]
    public void A_UK_ultimate_table_with_a_duration_axis_joins_its_select_table() =>
        AssertRates(
            Read(ByAgeAnd("Duration", 60, 1, ["0.1 0.2"]), ByAge(62, "0.62 1", secondAxis: Axis("Duration", 3))),
            62,
            0.62,
            1
        );

    [Fact]
    public void A_select_period_of_one_year_is_known_by_its_description() =>
        AssertSelectRates(Read(ByAge(61, "0.1 0.2", "Minimum Select Age: 61"), Ultimate), (61, [0.1]), (62, [0.2]));

    [Fact]
    public void Rows_by_attained_age_are_read_along_the_diagonal() =>
        AssertSelectRates(
            Read(ByAgeAnd("Duration", 60, 1, ["0.1 0.15", "0.2 0.25", "0.3 0.35"], "values of q[x-t]+t"), Ultimate),
            (60, [0.1, 0.25]),
            (61, [0.2, 0.35]),
            (62, [0.3])
        );

    [Fact]
    public void Ultimate_rates_listed_by_issue_age_move_to_their_attained_age() =>
        AssertRates(
            Read(ByAgeAnd("Duration", 60, 1, [".1 .2 .3 .4 .5", ".2 .3 .4 .5 .6"]), ByAge(60, "0.7 0.8")),
            65,
            0.7,
            0.8
        );

    [Fact]
    public void Select_rates_without_ultimate_rates_are_refused() =>
        AssertRefused(() => Read(ByAgeAnd("Duration", 60, 1, ["0.1 0.2"])), "content", "no ultimate rates");

    [Theory]
    [InlineData(
        "Table Name:,Ours\nContent Type:,Insured Lives Mortality\n\nTable # ,1\nAxisName:,Age,Duration\n\nRow\\Column,1,2\n60,0.1,0.2\n61,0.3,0.4\n\nTable # ,2\nAxisName:,Age\n\nRow\\Column,1\n62,0.5\n63,1",
        ""
    )]
    [InlineData("Issue age,1,2,Ultimate,Attained age\n60,0.1,0.2,0.5,62\n61,0.3,0.4,1,63", "")]
    [InlineData("x,q[x],q[x]+1,qx+2\n60,0.1,0.2,0.5\n61,0.3,0.4,1", "")]
    [InlineData("x,q[x],q[x-1]+1,qx\n60,0.1,,\n61,0.3,0.2,\n62,,0.4,0.5\n63,,,1", "")]
    [InlineData(
        "Age x,Duration 0,Duration 1,Durations 2+\n60,0.1,,\n61,0.3,0.2,\n62,,0.4,0.5\n63,,,1",
        "rowAge=attained"
    )]
    public void A_select_table_reads_the_same_in_each_layout_of_a_grid(string text, string select)
    {
        var table = ReadTable(text, select);

        AssertSelectRates(table, (60, [0.1, 0.2]), (61, [0.3, 0.4]));
        AssertRates(table, 62, 0.5, 1);
    }

    [Fact]
    public void A_grid_that_does_not_say_which_age_heads_its_rows_is_refused() =>
        AssertRefused(
            () => ReadTable("Age,Duration 0,Duration 1,Durations 2+\n60,0.1,0.2,0.5\n61,0.3,0.4,1"),
            "select.rowAge",
            "ROW_AGE_ISSUE, ROW_AGE_ATTAINED"
        );

    [Fact]
    public void A_policy_year_with_a_mistyped_header_is_reported() =>
        Assert.Contains(
            "Column C is left out",
            Assert.Single(ReadTable("Issue age,1,2_,Ultimate\n60,0.1,0.2,0.5\n61,0.3,0.4,1").Warnings)
        );

    [Fact]
    public void A_scaling_factor_of_the_ultimate_table_needs_a_unit_too() =>
        AssertRefused(
            () =>
                Read(
                    ByAgeAnd("Duration", 60, 1, ["0.1 0.2"]),
                    Ultimate.Replace("<ScalingFactor>0", "<ScalingFactor>3")
                ),
            "select.unit",
            "scaling factor"
        );

    private static Table Read(params string[] tables) => ReadTable(File(Annuitants, "Ours", tables));
}
