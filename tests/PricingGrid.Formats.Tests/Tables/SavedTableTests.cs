namespace PricingGrid.Formats.Tests;

/// <summary>One table, in the ways that offices publish it and people save it.</summary>
public class SavedTableTests
{
    [Theory]
    [InlineData("age,qx\n98,0.07\n99,0.35\n100,1")]
    [InlineData("98,.07\n99,.35\n100,1")]
    [InlineData("qx,age\n0.07,98\n0.35,99\n1,100")]
    [InlineData("age,qx\n100,1\n99,0.35\n98,0.07")]
    [InlineData(",age,qx\n0,98.0,7e-2\n1,99.0,0.35\n2,100.0,1.0")]
    [InlineData("Our table, 2030\n\nAge,Rate\n98,0.07\n\n99,0.35\n100+,1\n\nSource: our own\n1,A note")]
    [InlineData("age,qx\n98,0.07\nPage 2\nage,qx\n99,0.35\n100,1")]
    [InlineData(
        "Life table (period)\tRevised 2030\n\n  Age     mx     qx    lx    Lx\n  98   0.08   0.07   100    96\n  99   0.42   0.35    93    77\n 100+  0.90   1.00    60    67"
    )]
    [InlineData("Age  Death probability  Life expectancy\n98  0.07  2.1\n99  0.35  1.2\n100  1  0.5")]
    [InlineData(
        "Age (years),Probability of dying between ages x and x + 1,Number surviving to age x\n,qx,lx\n98–99,0.07,\"100,000\"\n99–100,0.35,\"93,000\"\n100 and over,1,\"60,450\""
    )]
    [InlineData(
        "Age,lx,dx,qx,m.e.(qx),px,Lx,Tx,ex\n98 years,100,7,0.07,0.001,0.93,96,240,2.4\n99 years,93,33,0.35,0.002,0.65,77,144,1.5\n100 years and over,60,60,1,0,0,67,67,1.1"
    )]
    [InlineData(
        "Âge x;Quotient de mortalité pour 100 000;Espérance de vie\n98;7 000;2,4\n99;35 000;1,5\n100;100 000;1,1"
    )]
    [InlineData("age,qx\n98,7%\n99,35 %\n100,100%")]
    [InlineData("age,qx (%)\n98,7\n99,35\n100,100")]
    [InlineData("age,1000qx\n98,70\n99,350\n100,1000")]
    [InlineData("Deaths per 1000\nage,rate\n98,70\n99,350\n100,1000")]
    [InlineData("age,rate\n98,70.00\n99,350.00\n100,1000.00")]
    [InlineData("age,px\n98,0.93\n99,0.65\n100,0")]
    [InlineData("age,Lx\n98,\"100,000\"\n99,\"93,000\"\n100,\"60,450\"\n101,0")]
    [InlineData("98,2000\n99,1860\n100,1209\n101,0\n102,0")]
    [InlineData("age,qx\n98,0.07\n99,0.35\n100,1\n101,0\n102,0")]
    public void The_same_figures_give_the_same_content(string text) => AssertRates(ReadTable(text), 98, 0.07, 0.35, 1);

    [Fact]
    public void A_semicolon_file_with_decimal_commas_reads_like_a_clean_one() =>
        Assert.Equal(
            ReadTable("age,qx\n0,0.0041\n1,0.0003").Content,
            ReadTable("Alter;qx\r\n0 Jahre;0,0041\r\n1 Jahr;0,0003\r\n").Content
        );

    [Fact]
    public void Per_mille_rates_are_scaled_without_binary_rounding()
    {
        var random = new Random(1);
        var millionths = Enumerable.Range(0, 120).Select(_ => random.Next(1, 1_000_000)).ToList();

        var table = ReadTable(
            "age,q ‰\n" + string.Join('\n', millionths.Select((q, age) => $"{age},{q / 1000}.{q % 1000:000}"))
        );

        AssertRates(table, 0, [.. millionths.Select(q => double.Parse($"0.{q:000000}"))]);
    }

    [Fact]
    public void A_table_without_a_rate_of_one_is_left_open_with_a_warning()
    {
        var table = ReadTable("Office table\nage,qx\n60,0.1\n61,0.2\n62,0");

        Assert.Equal(
            ("Office table", TableKind.Aggregate, 60, 61),
            (table.Name, table.Kind, table.FirstAge, table.LastAge)
        );
        Assert.Contains("age 62 to be 1", Assert.Single(table.Warnings));
    }

    [Fact]
    public void A_rate_of_interest_in_the_title_is_not_the_unit() =>
        AssertRates(
            ReadTable("Functions at 3 percent interest\nx,q(x),D(x),A(x)\n60,0.1,900,0.4\n61,0.2,800,0.5"),
            60,
            0.1,
            0.2
        );

    [Theory]
    [InlineData("age,qx\n60,0.1\n61,0.2x\n62,1", "\"0.2x\" at row 3, column B is not a number")]
    [InlineData("age,qx\n60,about 0.1\n61,0.2\n62,1", "row 2, column B is not a number")]
    [InlineData("age,qx\n60,0.1\n6l,0.2\n62,1", "\"6l\" at row 3, column A is not an age")]
    [InlineData("age,qx\n60,0.1\n61,NaN\n62,1", "skips from age 60 to 62")]
    [InlineData("age,qx\n0,0.01\n1-4,0.02\n5-9,0.03", "abridged")]
    [InlineData("age,qx\n60,0.1\n60,0.2\n61,1", "two different figures")]
    [InlineData("age,qx\n60,-0.1\n61,1", "must be 0 to 1")]
    [InlineData("age,lx\n60,100\n61,101\n62,0", "cannot rise")]
    [InlineData("age,dx,ex\n60,0.1,9\n61,0.2,8", "dx, ex")]
    [InlineData("Lapse study\nage,rate\n60,0.1\n61,0.2", "lapse")]
    [InlineData("name,town\nAnn,Leeds", "No column of ages")]
    public void A_fault_is_refused_with_its_place_and_cause(string text, string words) =>
        AssertRefused(() => ReadTable(text), "content", words);

    [Theory]
    [InlineData("age,qx\n6O,0.1\n61,0.2\n62,1")]
    [InlineData("age,qx\n6O,0.1\nPage 2\nage,qx\n61,0.2\n62,1")]
    [InlineData("6O,1%\n61,2%\n62,100%")]
    [InlineData("age,qx\n60,0.1\n61,1\n6Z,1")]
    public void A_mistyped_age_at_either_end_is_reported(string text) =>
        Assert.Contains("is not an age", Assert.Single(ReadTable(text).Warnings));

    [Fact]
    public void A_first_age_with_no_figure_is_reported() =>
        Assert.EndsWith("left out: 60.", Assert.Single(ReadTable("age,qx\n60,NaN\n61,0.2\n62,1").Warnings));

    [Theory]
    [InlineData("age,qx\n60,0.1\n61,0,2\n62,1", "")]
    [InlineData("age,qx,sex\n60,0.1,M\n60,0,3,F\n61,1,M\n61,1,F", "sex=female")]
    public void A_decimal_comma_among_commas_is_reported(string text, string select) =>
        Assert.Contains("Row 3 has more cells", Assert.Single(ReadTable(text, select).Warnings));

    [Fact]
    public void A_rate_that_rounds_to_one_ends_the_table() =>
        AssertRates(ReadTable("age,px\n97,0.5\n98,1e-28\n99,0.65\n100,0"), 97, 0.5, 1);

    [Fact]
    public void An_empty_cell_among_spaces_is_reported() =>
        Assert.Contains(
            "Row 2 has fewer cells",
            Assert.Single(
                ReadTable("age  male  female\n60         0.3\n61   0.2   0.4\n62   1     1", "sex=male").Warnings
            )
        );

    [Theory]
    [InlineData("60,O.1\n61,0.2\n62,1", "")]
    [InlineData("age,qx\n62,1\n61,0.2\n60,O.1", "")]
    [InlineData("age,qx,sex\n60,0.1,M\n60,O.1,F\n61,0.2,M\n61,1,F", "sex=female")]
    public void A_row_whose_only_figure_is_mistyped_is_reported(string text, string select) =>
        Assert.Matches(
            "^\"O.1\" at row ., column B is not a number, so that row is left out",
            Assert.Single(ReadTable(text, select).Warnings)
        );
}
