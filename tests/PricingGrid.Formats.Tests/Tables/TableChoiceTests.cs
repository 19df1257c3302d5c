namespace PricingGrid.Formats.Tests;

public class TableChoiceTests
{
    private const string Years =
        "Life tables\nMales\nYear,x,q(x),l(x)\n2030,60,0.1,100\n2030,61,0.2,90\n2031,60,0.3,100\n2031,61,0.4,70";
    private const string Sexes = "age,male,female\n60,0.1,0.3\n61,0.2,0.4";

    [Theory]
    [InlineData(Years, "year=2031")]
    [InlineData(Years, "year=2031&sex=SEX_MALE&part=1&column=qx")]
    [InlineData(Sexes, "sex=SEX_FEMALE")]
    [InlineData(Sexes, "column=Female")]
    [InlineData("age,qx_m,qx_f\n60,0.1,0.3\n61,0.2,0.4", "sex=female")]
    [InlineData("age,qx,sex\n60,0.1,M\n60,0.3,F\n61,0.2,M\n61,0.4,F", "sex=female")]
    [InlineData("sex,age,qx\n1,60,0.1\n1,61,0.2\n2,60,0.3\n2,61,0.4", "sex=2")]
    [InlineData("Men\nage,qx\n60,0.1\n61,0.2\n\nWomen\n60,0.3\n61,0.4", "sex=female")]
    [InlineData(
        "Tafel\n;männlich;;;;weiblich\n;Sterbewahrscheinlichkeit [q(x)];;Überlebende [l(x)];;Sterbewahrscheinlichkeit [q(x)];;Überlebende [l(x)]\n2030/32\n60 Jahre;0,1;e;100;e;0,3;e;100\n61 Jahre;0,2;e;90;e;0,4;e;70",
        "sex=female"
    )]
    [InlineData(
        "Exact age,Male,,Female,\n,Death probability,Number of lives,Death probability,Number of lives\n60,0.1,100,0.3,100\n61,0.2,90,0.4,70",
        "sex=female"
    )]
    [InlineData("age,2030,2031\n60,0.1,0.3\n61,0.2,0.4", "year=2031")]
    [InlineData("region,age,qx\nNorth,60,0.1\nNorth,61,0.2\nSouth,60,0.3\nSouth,61,0.4", "part=2")]
    [InlineData("Staff\nage,qx\n58,0.1\n59,0.2\nPensioners\nage,rate\n60,0.3\n61,0.4", "part=2")]
    [InlineData("age,qx,lx\n60,0.1,100\n61,0.2,70\n62,1,42", "column=lx")]
    [InlineData("age,qx\n60,30\n61,40", "unit=percent")]
    [InlineData("age;qx per 10000\n60;3,000\n61;4,000", "decimalMark=DECIMAL_MARK_POINT")]
    public void A_selection_picks_one_table(string text, string select) =>
        AssertRates(ReadTable(text, select), 60, 0.3, 0.4);

    [Theory]
    [InlineData(Years, "select.year", "2030, 2031")]
    [InlineData(Sexes, "select.sex", "SEX_MALE, SEX_FEMALE")]
    [InlineData("age,smoker,other\n60,0.1,0.3\n61,0.2,0.4", "select.column", "smoker, other")]
    [InlineData("age,male,total\n60,0.1,0.3\n61,0.2,0.4", "select.column", "male, total")]
    [InlineData(
        "region,age,qx\nNorth,60,0.1\nNorth,61,0.2\nSouth,60,0.3\nSouth,61,0.4",
        "select.part",
        "1 (North), 2 (South)"
    )]
    [InlineData("age,qx\n60,30\n61,40", "select.unit", "UNIT_PERCENT, UNIT_PER_MILLE")]
    [InlineData("age,qx\n60,0.1\n61,0.11\n62,125\n63,0.13\n64,0.14", "select.unit", "row 4, column B")]
    [InlineData("age;qx per 10000\n60;3,000\n61;4,000", "select.decimalMark", "\"3,000\" at row 2")]
    [InlineData("age,rate\n59,0.02\n60,0.015\n61,0.01", "select.kind", "TABLE_KIND_IMPROVEMENT_SCALE")]
    [InlineData("1,60,0.1\n2,61,0.2\n3,62,0.3\n4,63,0.4", "select.keyColumn", "columns A and B")]
    public void An_open_choice_is_refused_by_name(string text, string field, string words) =>
        AssertRefused(() => ReadTable(text), field, words);

    [Theory]
    [InlineData("year=1999", "select.year", "2030, 2031")]
    [InlineData("year=2030&sex=female", "select.sex", "SEX_MALE")]
    [InlineData("year=2030&part=0", "select.part", "no part")]
    [InlineData("year=2030&column=ex", "select.column", "q(x), l(x)")]
    [InlineData("year=2030&sheet=First", "select.sheet", "Leave it out")]
    [InlineData("year=2030&date=2030-01-01", "select.date", "Leave it out")]
    [InlineData("year=2030&dateOrder=dayFirst", "select.dateOrder", "does not apply")]
    [InlineData("year=2030&rowAge=issue", "select.rowAge", "does not apply")]
    [InlineData("year=2030&kind=CURVE_KIND_ZERO_FORCE", "select.kind", "not known")]
    [InlineData("year=2030&kind=select", "select.kind", "TABLE_KIND_AGGREGATE")]
    [InlineData("year=2030&unit=furlongs", "select.unit", "UNIT_FRACTION")]
    public void A_field_that_matches_nothing_or_does_not_apply_is_refused(string select, string field, string words) =>
        AssertRefused(() => ReadTable(Years, select), field, words);

    [Fact]
    public void A_unit_that_contradicts_the_signs_in_the_cells_is_refused() =>
        AssertRefused(() => ReadTable("age,qx\n60,3%\n61,4%", "unit=per_mille"), "select.unit", "UNIT_PERCENT");

    [Fact]
    public void A_sex_centred_over_its_columns_is_not_given_to_the_next_group() =>
        AssertRefused(
            () => ReadTable(",,Males,,Females\nage,qx,ex,qx,ex\n60,0.1,9,0.3,8\n61,0.2,8,0.4,7", "sex=male"),
            "select.sex",
            "no choice"
        );
}
