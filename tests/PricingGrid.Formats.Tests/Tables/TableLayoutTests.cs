namespace PricingGrid.Formats.Tests;

/// <summary>Ages are found only on evidence, and any layout can be read by naming its parts.</summary>
public class TableLayoutTests
{
    private const string Smokers =
        "age,smoker,class,qx\n60,1,7,0.5\n61,1,7,0.6\n60,0,7,0.3\n61,0,7,0.4\n60,0,9,0.1\n61,0,9,0.2";
    private const string Spanish = "edad,sexo,qx\n60,H,0.3\n61,H,0.4\n60,M,0.1\n61,M,0.2";

    [Theory]
    [InlineData("Age,60,61\nqx,0.3,0.4", "")]
    [InlineData("Men\nAge,60,61\nqx,0.3,0.4\nWomen\nAge,60,61\nqx,0.1,0.2", "sex=male")]
    [InlineData("x,qx+2\n58,0.3\n59,0.4", "")]
    [InlineData("ikäryhmä,qx\n60,0.3\n61,0.4", "")]
    [InlineData("연령별,사망확률(남자),사망확률(여자)\n60세,0.3,0.1\n61세,0.4,0.2", "sex=male")]
    [InlineData("age,Age-specific rate\n60,0.3\n61,0.4", "")]
    [InlineData("Loading,in %\nage,qx\n60,0.3\n61,0.4", "")]
    [InlineData("ANB,base,Age,qx\n60,0.3,70,0.7\n61,0.4,71,0.8", "column=base")]
    [InlineData("ANB,qx,Age,qx\n60,0.3,70,0.7\n61,0.4,71,0.8", "keyColumn=ANB")]
    [InlineData("Age from,Age to,qx\n60,61,0.3\n61,62,0.4", "keyColumn=A")]
    [InlineData("qx,when,remark\n0.3,60,a\n0.4,61,b", "keyColumn=when&column=A")]
    [InlineData("1,2,3,4\n,n,a,b\n,60,0.5,0.3\n,61,0.5,0.4\n9,9,9,9", "range=B2:D4&keyColumn=n&column=b")]
    [InlineData(",Base,,Loaded,\nage,qx,ex,qx,ex\n60,0.1,9,0.3,8\n61,0.2,8,0.4,7", "column=Loaded (D)")]
    [InlineData("Age,lx\n58,0\n59,0\n60,1000\n61,700\n62,420", "")]
    [InlineData("edad,H,M\n60,0.3,0.1\n61,0.4,0.2", "sex=male")]
    [InlineData("edad,H,M\n60,0.5,0.3\n61,0.6,0.4", "sex=female")]
    [InlineData("age,AT2000_M,AT2000_F\n60,0.5,0.3\n61,0.6,0.4", "sex=female")]
    [InlineData("age,Male 2030,Female 2030,Male 2031\n60,0.5,0.1,0.3\n61,0.6,0.2,0.4", "sex=male&year=2031")]
    [InlineData("age,qx,qy\n60,0.5,0.3\n61,0.6,0.4", "sex=female")]
    [InlineData("Age,1959,1960\n60,0.5,0.3\n61,0.6,0.4", "birthYear=1960")]
    [InlineData("cohort,age,qx\n1959,60,0.5\n1959,61,0.6\n1960,60,0.3\n1960,61,0.4", "birthYear=1960")]
    [InlineData(
        "age,item,value\nY60,PROBDEATH,0.3\nY61,PROBDEATH,0.4\nY60,LIFEXP,9.5\nY61,LIFEXP,9.1",
        "where=item=probdeath"
    )]
    public void Each_layout_gives_the_same_table(string text, string select) =>
        AssertRates(ReadTable(text, select), 60, 0.3, 0.4);

    [Theory]
    [InlineData("age,qx,age,qx\n60,0.1,62,0.3\n61,0.2,63,0.4")]
    [InlineData("Ours\nx,qx,,x,qx\n60,0.1,,62,0.3\n61,0.2,,63,0.4\nSource: our own")]
    public void A_table_printed_in_two_halves_is_one_table(string text) =>
        AssertRates(ReadTable(text), 60, 0.1, 0.2, 0.3, 0.4);

    [Fact]
    public void Tables_side_by_side_under_their_own_titles_are_not_joined() =>
        AssertRates(ReadTable("Staff,,Retired\nage,qx,age,qx\n60,0.1,62,0.3\n61,0.2,63,0.4", "part=2"), 62, 0.3, 0.4);

    [Theory]
    [InlineData("where=smoker=0,class=7")]
    [InlineData("where=B=0.0,C=7")]
    public void Conditions_keep_the_rows_of_one_table(string select) =>
        AssertRates(ReadTable(Smokers, select), 60, 0.3, 0.4);

    [Theory]
    [InlineData("sex=male")]
    [InlineData("sex=H")]
    public void Beside_H_an_M_is_a_woman(string select) => AssertRates(ReadTable(Spanish, select), 60, 0.3, 0.4);

    [Theory]
    [InlineData(Smokers, "", "select.where", "smoker=1,class=7, smoker=0,class=7, smoker=0,class=9.")]
    [InlineData(Smokers, "where=smoker=0", "select.where", "smoker=0,class=7, smoker=0,class=9.")]
    [InlineData(Smokers, "where=smoker=2", "select.where", "smoker=1, smoker=0.")]
    [InlineData(Smokers, "where=region=north", "select.where", "No column has the header")]
    [InlineData(Smokers, "range=A1-D3", "select.range", "A4:E125")]
    [InlineData(Spanish, "sex=M", "select.sex", "SEX_MALE, SEX_FEMALE")]
    [InlineData("leeftijd,M,V\n60,0.3,0.1\n61,0.4,0.2", "sex=male", "select.sex", "no choice")]
    [InlineData("ANB,qx(2012),Age,qx\n60,0.3,70,0.7\n61,0.4,71,0.8", "", "select.part", "qx(2012)")]
    [InlineData("Age from,Age to,qx\n60,61,0.3\n61,62,0.4", "", "select.keyColumn", "A, B.")]
    [InlineData("Policy year,rate\n60,0.3\n61,0.4", "", "content", "select.keyColumn")]
    [InlineData("1,0.3\n2,0.4\n3,0.5", "", "content", "select.keyColumn")]
    public void What_is_left_open_is_refused_with_the_choice_that_settles_it(
        string text,
        string select,
        string field,
        string words
    ) => AssertRefused(() => ReadTable(text, select), field, words);

    [Fact]
    public void The_row_numbers_that_pandas_writes_are_not_taken_for_ages()
    {
        string Numbered(Func<int, double> rate) =>
            ",qx\n" + string.Join('\n', Enumerable.Range(0, 70).Select(row => $"{row},{rate(row):0.0000}"));

        AssertRefused(
            () => ReadTable(Numbered(row => 0.001 * (1 + row))),
            "select.keyColumn",
            "may only number the rows"
        );
        Assert.Equal(69, ReadTable(Numbered(row => 0.001 * (1 + row)), "keyColumn=A").LastAge);
        Assert.Equal(69, ReadTable(Numbered(age => age == 0 ? 0.005 : 0.001 * age)).LastAge);
    }

    [Fact]
    public void An_import_shows_the_cells_the_column_the_unit_and_some_rates()
    {
        FileSource source = ReadTable(
            Xlsx.Of(("Rates", Xlsx.Sheet("Ours\n\nAge|lx|qx (%)\n64|900|1.5\n65|880|1.75\n66|860|100")))
        ).Source;

        Assert.Equal(
            ("Rates", "A4:C6", "column C (qx (%))", "UNIT_PERCENT"),
            (source.Sheet, source.Range, source.Column, source.Unit)
        );
        Assert.Equal(["age 64: 0.015", "age 65: 0.0175", "age 66: 1"], source.Samples);
    }

    [Fact]
    public void A_control_character_in_a_header_reaches_no_refusal_and_no_name()
    {
        const string Text = "\u001b[2JOurs\nage,a\u001b[31m,other\n60,0.1,0.3\n61,0.2,0.4";

        Assert.DoesNotContain('\u001b', Assert.Throws<BadRequestException>(() => ReadTable(Text)).Message);
        Assert.DoesNotContain("u001b", ReadTable(Text, "column=B").ToString());
    }
}
