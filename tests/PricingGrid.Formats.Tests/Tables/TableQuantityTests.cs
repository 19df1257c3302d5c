namespace PricingGrid.Formats.Tests;

/// <summary>Figures that are not plain death rates by age, and the checks of what comes of them.</summary>
public class TableQuantityTests
{
    private const string Observed =
        "Erewhon, Death rates (period 1x1)\nYear,Age,Men,Women\n2030,90,0.5,0.1\n2030,91,3,0.2";

    [Theory]
    [InlineData("age,mx\n90,0.5\n91,3", "")]
    [InlineData("age,Central death rate per 1000\n90,500\n91,3000", "")]
    [InlineData(Observed, "sex=male&kind=central_rates")]
    public void A_central_rate_of_a_half_is_a_death_rate_of_two_fifths(string text, string select) =>
        AssertRates(ReadTable(text, select), 90, 0.4, 1);

    [Theory]
    [InlineData("age,mu_x\n90,0.693147180559945\n91,1.38629436111989", "")]
    [InlineData("age,rate\n90,0.693147180559945\n91,1.38629436111989", "kind=forces")]
    public void A_force_of_log_2_halves_the_survivors(string text, string select) =>
        Assert.Equal([0.5, 0.75], ReadTable(text, select).Content.Rates.Q.Select(q => Math.Round(q, 12)));

    [Theory]
    [InlineData(Observed, "sex=female", "select.kind", "TABLE_KIND_CENTRAL_RATES")]
    [InlineData("x,lx,death,withdrawal\n60,1000,1,199\n61,800,1,99\n62,700,1,9", "", "select.kind", "service table")]
    [InlineData("x,lx,dx,other\n60,1000,5,195\n61,800,5,95\n62,700,5,9", "", "select.kind", "service table")]
    [InlineData("age,qx,ex\n60,0.1,0.9\n61,0.2,0.8", "column=ex", "content", "select.kind")]
    [InlineData("Improvement in percent\nage,rate\n60,0.015\n61,0.01", "", "select.unit", "does not bear it out")]
    [InlineData("Age,2030,2032\n60,0.1,0.3\n61,1,1", "kind=by_year", "content", "no rates for 2031")]
    public void Figures_that_may_be_something_else_are_refused(
        string text,
        string select,
        string field,
        string words
    ) => AssertRefused(() => ReadTable(text, select), field, words);

    [Theory]
    [InlineData("Age,2030,2031\n60,0.1,0.4\n61,1,1", "by_year")]
    [InlineData("Age,qx_2030,qx_2031\n60,10%,40%\n61,100%,100%", "by_year")]
    [InlineData("year,age,lx\n2031,60,10\n2031,61,6\n2031,62,0\n2030,60,10\n2030,61,9\n2030,62,0", "by_year")]
    [InlineData("Age,60,61\n2030,0.1,1\n2031,0.4,1", "by_year&keyColumn=1")]
    [InlineData("Age,60,61\n2030,0.1,1\n2031,0.4,1", "by_year")]
    public void A_table_by_year_keeps_every_year(string text, string kind)
    {
        Table table = ReadTable(text, $"kind={kind}");

        Assert.Equal(TableKind.ByYear, table.Kind);
        Assert.Equal(
            new RatesByYear { FirstYear = 2030, Years = { Of(60, 0.1, 1), Of(60, 0.4, 1) } },
            table.Content.ByYear
        );
    }

    [Fact]
    public void Each_generation_starts_at_its_own_first_age() =>
        Assert.Equal(
            new RatesByYear { FirstYear = 1960, Years = { Of(61, 0.25, 1), Of(60, 0.1, 0.5, 1) } },
            ReadTable("Age,1960,1961\n60,0,100\n61,100,90\n62,75,45\n63,0,0", "kind=by_birth_year").Content.ByBirthYear
        );

    [Fact]
    public void A_scale_in_a_long_layout_reads_like_its_grid() =>
        Assert.Equal(
            ReadTable("Improvement\nAge,2030,2031\n60,0.01,-0.02\n61,0.03,0.04").Content,
            ReadTable("age,year,improvement_rate\n60,2030,0.01\n60,2031,-0.02\n61,2030,0.03\n61,2031,0.04").Content
        );

    [Theory]
    [InlineData("issue_age,duration,qx\n60,1,0.1\n60,2,0.2\n60,ult,0.5\n61,1,0.25\n61,2,0.4\n61,ult,1", "")]
    [InlineData("issue_age,duration,qx\n60,0,0.1\n60,1,0.2\n60,2,0.5\n61,0,0.25\n61,1,0.4\n61,2,1", "")]
    [InlineData("Age,0,1,2\n60,0.1,0.2,0.5\n61,0.25,0.4,1", "rowAge=issue")]
    [InlineData("x,l[x],l[x]+1,lx+2,x+2\n60,1250,1125,900,62\n61,1000,750,450,63\n62,,,0,64", "")]
    [InlineData("x,l[x],l[x-1]+1,lx\n60,1250,,\n61,1000,1125,\n62,,750,900\n63,,,450\n64,,,0", "")]
    [InlineData(
        ",Men,,,Women,,\nIssue age,1,2,Ult,1,2,Ult\n60,0.9,0.9,0.9,0.1,0.2,0.5\n61,0.9,0.9,1,0.25,0.4,1",
        "sex=female"
    )]
    public void A_select_table_reads_the_same_as_rows_as_columns_or_as_survivors(string text, string select)
    {
        Table table = ReadTable(text, select);

        AssertSelectRates(table, (60, [0.1, 0.2]), (61, [0.25, 0.4]));
        AssertRates(table, 62, 0.5, 1);
    }

    [Fact]
    public void The_ultimate_column_alone_is_at_its_attained_ages() =>
        AssertRates(ReadTable("Issue age,1,2,Ultimate\n60,0.1,0.2,0.5\n61,0.3,0.4,1", "column=Ultimate"), 62, 0.5, 1);

    [Fact]
    public void Percentages_that_never_pass_1_are_not_taken_for_fractions()
    {
        string text = Lines("age,qx", 30, 55, age => $"{0.1 + (0.03 * (age - 30)):0.00}");

        AssertRefused(() => ReadTable(text), "select.unit", "far above any real one");
        Assert.Equal(0.001, ReadTable(text, "unit=percent").Content.Rates.Q[0]);
    }

    [Fact]
    public void Fractions_under_a_header_that_says_percent_are_questioned() =>
        AssertRefused(
            () => ReadTable(Lines("age,qx (%)", 60, 100, age => $"{Gompertz(age, 88)}")),
            "select.unit",
            "far below"
        );

    [Fact]
    public void A_slip_that_would_end_the_table_young_is_refused() =>
        AssertRefused(
            () => ReadTable(Lines("age,qx", 20, 100, age => age == 36 ? "1" : $"{Gompertz(age, 88)}")),
            "content",
            "would end the table at age 36"
        );

    [Fact]
    public void Men_who_outlive_women_by_years_are_refused_under_codes_and_reported_under_words()
    {
        string Rates(int age) => $"{Gompertz(age, 92)},{Gompertz(age, 86)}";

        AssertRefused(() => ReadTable(Lines("age,H,M", 50, 100, Rates), "sex=male"), "select.sex", "swapped");
        Assert.Contains(ReadTable(Lines("age,male,female", 50, 100, Rates), "sex=male").Warnings, each =>
            each.Contains("swapped")
        );
        Assert.DoesNotContain(ReadTable(Lines("age,M,H", 50, 100, Rates), "sex=male").Warnings, each =>
            each.Contains("swapped")
        );
    }

    private static Rates Of(int firstAge, params double[] q) => new() { FirstAge = firstAge, Q = { q } };

    private static double Gompertz(int age, double modalAge) => Math.Round(Math.Exp((age - modalAge) / 10) / 10, 6);

    private static string Lines(string header, int firstAge, int lastAge, Func<int, string> figures) =>
        string.Join(
            '\n',
            Enumerable.Range(firstAge, lastAge - firstAge + 1).Select(age => $"{age},{figures(age)}").Prepend(header)
        );
}
