using System.Text;
using static PricingGrid.Formats.Tests.Xtbml;

namespace PricingGrid.Formats.Tests;

public class XtbmlTests
{
    private static readonly string Simple = File(Annuitants, "Ours – Female", ByAge(60, ".1 0.2 1 0.4"));

    public static TheoryData<string, string> Refused =>
        new()
        {
            { File("Termination Voluntary", "Ours", ByAge(60, "0.1 0.2")), "Termination Voluntary" },
            { File(Annuitants, "Our remarriage table", ByAge(60, "0.1 0.2")), "remarriage" },
            { File(Annuitants, "Ours", ByAge(0, "0.1 0.2"), ByAge(5, "0.1 0.2", step: 5)), "abridged" },
            { File(Annuitants, "Ours", ByAgeAnd("Month", 60, 1, ["0.1 0.2"])), "age and month" },
            { File(Annuitants, "Ours", ByAge(60, "0.1 INF")), "\"INF\" at age 61" },
            { File(Annuitants, "Ours"), "0 Table elements" },
            { "<!DOCTYPE XTbML [<!ENTITY name SYSTEM 'name.txt'>]><XTbML>&name;</XTbML>", "DTD" },
            { string.Concat(Enumerable.Repeat("<XTbML>", 100)), "nested" },
            { $"<XTbML {string.Concat(Enumerable.Range(0, 2_000).Select(i => $"a{i}='' "))}/>", "attributes" },
            { "<XTbML>\n<Table></XTbML>", "line 2" },
            { "<html></html>", "not XTbML" },
        };

    [Fact]
    public void The_first_rate_of_one_ends_the_table()
    {
        var table = ReadTable(Simple, "sex=female");

        AssertRates(table, 60, 0.1, 0.2, 1);
        Assert.Contains("left out", Assert.Single(table.Warnings));
    }

    [Fact]
    public void A_file_saved_as_UTF16_reads_whatever_it_declares() =>
        Assert.Equal("Ours – Female", ReadTable(Encoding.Unicode.GetBytes(Simple)).Name);

    [Fact]
    public void Survivors_become_death_rates() =>
        AssertRates(ReadTable(File("Life Table", "Ours", ByAge(60, "1000 900 450 0"))), 60, 0.1, 0.5, 1);

    [Fact]
    public void A_select_table_and_its_ultimate_table_count_as_one_part()
    {
        var file = File(
            Annuitants,
            "Ours",
            ByAgeAnd("Duration", 60, 1, ["0.1 0.2"], "Staff"),
            ByAge(62, "0.3 1"),
            ByAge(70, "0.7 1", "Pensioners")
        );

        AssertRefused(() => ReadTable(file), "select.part", "1 (Staff), 2 (Pensioners).");
        AssertRates(ReadTable(file, "part=2"), 70, 0.7, 1);
    }

    [Fact]
    public void A_year_picks_a_column_of_a_table_by_age_and_year() =>
        AssertRates(
            ReadTable(File(Annuitants, "Ours", ByAgeAnd("Year", 60, 2030, ["0.1 0.3", "0.2 0.4"])), "year=2031"),
            60,
            0.3,
            0.4
        );

    [Fact]
    public void Axes_whose_names_are_swapped_are_told_by_their_values()
    {
        string file = File(
                "Generational Mortality",
                "Ours",
                ByAgeAnd("Other", 60, 1960, ["1000 1000", "900 800", "0 0"])
            )
            .Replace(">Age<", ">Year<")
            .Replace(">Other<", ">Age<");

        AssertRefused(() => ReadTable(file), "select.birthYear", "1960, 1961");
        AssertRates(ReadTable(file, "birthYear=1961"), 60, 0.2, 1);
        Assert.Equal(2, ReadTable(file, "kind=by_birth_year").Content.ByBirthYear.Years.Count);
    }

    [Fact]
    public void A_misspelt_axis_of_durations_still_makes_a_select_table() =>
        AssertSelectRates(
            ReadTable(File(Annuitants, "Ours", ByAgeAnd("Duation", 60, 1, ["0.1 0.2"]), ByAge(62, "0.3 1"))),
            (60, [0.1, 0.2])
        );

    [Fact]
    public void Ages_past_130_are_left_out() =>
        AssertRates(ReadTable(File(Annuitants, "Ours", ByAge(129, "0.7 0.8 0.9 1"))), 129, 0.7, 0.8);

    [Fact]
    public void A_value_in_a_misnamed_element_is_not_passed_over() =>
        AssertRefused(() => ReadTable(Simple.Replace("<Y t='60'>.1</Y>", "<y t='60'>.1</y>")), "content", "\"y\"");

    [Fact]
    public void A_row_that_has_lost_its_age_is_refused() =>
        AssertRefused(
            () =>
                ReadTable(
                    File(Annuitants, "Ours", ByAgeAnd("Year", 60, 2030, ["0.1 0.3", "0.2 0.4"]))
                        .Replace(" t=' 60 '", ""),
                    "year=2031"
                ),
            "content",
            "some do not"
        );

    [Fact]
    public void A_scaling_factor_needs_a_unit() =>
        AssertRefused(
            () => ReadTable(Simple.Replace("<ScalingFactor>0", "<ScalingFactor>3")),
            "select.unit",
            "scaling factor"
        );

    [Theory]
    [MemberData(nameof(Refused))]
    public void What_is_not_a_readable_table_is_refused_with_its_cause(string text, string words) =>
        AssertRefused(() => ReadTable(text), "content", words);
}
