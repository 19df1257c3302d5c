namespace PricingGrid.Formats.Tests;

public class CurveTests
{
    private const string Daily =
        "Date,\"1 Mo\",\"1.5 Mo\",\"1 Yr\",\"30 Yr\"\n03/13/2030,1.1,1.2,1.3,1.4\n03/04/2030,4.37,,4.1,-0.07\n03/01/2030,,,,";

    [Theory]
    [InlineData(Daily, "")]
    [InlineData("Date;1 Mo;1 Yr;30 Yr\n04.03.2030;4,37;4,10;-0,07", "")]
    [InlineData("Date,1Mo,1Yr,20Yr,30Yr\n2030-03-04,4.37,4.1,N/A,-0.07", "")]
    [InlineData("Yields\n\nDate,1 MO,1 YR,30 YR\n4-Mar-30,4.37%,4.1%,(0.07%)\nSource: ours", "")]
    [InlineData("30 Yr,1 Yr,1 Mo,Date\n1,2,3,13/03/2030\n-0.07,4.1,4.37,04/03/2030", "")]
    [InlineData("Date,1 Mo,1 Yr,30 Yr\n04/03/2030,4.37,4.1,-0.07", "&dateOrder=DATE_ORDER_DAY_FIRST")]
    [InlineData("Date,1 Mo,1 Yr,30 Yr\n2030-03-04,0.0437,0.041,-0.0007", "&unit=fraction")]
    public void Treasury_headers_mean_par_yields_however_the_file_was_saved(string text, string more)
    {
        var curve = ReadCurve(text, "date=2030-03-04" + more);

        AssertPoints(curve, (1.0 / 12, 0.0437), (1, 0.041), (30, -0.0007));
        Assert.Equal((CurveKind.ParSemiannual, 1.0 / 12, 30), (curve.Kind, curve.FirstYears, curve.LastYears));
    }

    [Fact]
    public void EIOPA_headers_mean_effective_zero_rates_as_fractions()
    {
        var workbook = Xlsx.Of(
            (
                "Spot",
                Xlsx.Sheet(
                    "\n|Menu|Euro|Erewhon\n||EUR_1|ERE_1\n|LLP|20|10\n|UFR|3.3|3.3\n|VA|5|5\n|1|0.01|0.45\n|2|0.02|-0.003\n|3|0.03|0.04"
                )
            )
        );

        Assert.All(
            [
                ReadCurve(workbook, "column=erewhon"),
                ReadCurve(
                    "Country,Euro,Erewhon\n 1 , 0.01 , 0.45 \n 2 , 0.02 , -0.003 \n 3 , 0.03 , 0.04 ",
                    "column=Erewhon"
                ),
            ],
            curve =>
            {
                AssertPoints(curve, (1, 0.45), (2, -0.003), (3, 0.04));
                Assert.Equal(CurveKind.ZeroEffective, curve.Kind);
                Assert.Empty(curve.Warnings);
            }
        );
    }

    [Theory]
    [InlineData("term,rate\n10,0.0437\n0.5,0.035\n0,0.03", "")]
    [InlineData("0.5,3.5\n10,4.37", "")]
    [InlineData("Tenor;Zins (%)\n6M;3,5\n10Y;4,37", "")]
    [InlineData("Months,Spot (bp),Discount factor\n6,350,0.98\n120,437,0.65", "")]
    [InlineData("date,maturity,yield\n2030-03-04,0.5,3.5%\n2030-03-04,10,4.37%\n2030-03-05,0.5,1%", "&date=2030-03-04")]
    [InlineData(
        "Spot curve in percent\n,Maturity\nyears:,0.5,10\n04 Mar 30,3.5,4.37\n05 Mar 30,1,2",
        "&date=2030-03-04"
    )]
    public void A_curve_of_ones_own_needs_only_its_kind(string text, string more)
    {
        var curve = ReadCurve(text, "kind=CURVE_KIND_ZERO_FORCE" + more);

        AssertPoints(curve, (0.5, 0.035), (10, 0.0437));
        Assert.Equal(CurveKind.ZeroForce, curve.Kind);
    }

    [Fact]
    public void A_unit_that_is_inferred_is_reported() =>
        Assert.Contains("4.37 is read as 4.37%", Assert.Single(ReadCurve("1,3.5\n2,4.37", "kind=zero_force").Warnings));

    [Fact]
    public void A_first_point_with_a_mistyped_rate_is_reported() =>
        Assert.Contains(
            "\"3.S%\" at row 1",
            Assert.Single(ReadCurve("0.5,3.S%\n10,4.37%\n30,4.5%", "kind=zero_force").Warnings)
        );

    [Fact]
    public void A_mistyped_day_is_reported_unless_another_is_selected()
    {
        const string Text = "Date,1 Yr,2 Yr\n2030-03-04,4.1,4.3\n2030-O3-05,4.2,4.4";

        Assert.Contains("is not a date", Assert.Single(ReadCurve(Text).Warnings));
        Assert.Empty(ReadCurve(Text, "date=2030-03-04").Warnings);
    }

    [Fact]
    public void A_kind_that_overrides_the_headers_is_reported()
    {
        var curve = ReadCurve(Daily, "date=2030-03-13&kind=zero_effective");

        Assert.Equal(CurveKind.ZeroEffective, curve.Kind);
        Assert.Contains("CURVE_KIND_PAR_SEMIANNUAL", Assert.Single(curve.Warnings));
    }

    [Theory]
    [InlineData(Daily, "", "select.date", "2030-03-13, 2030-03-04")]
    [InlineData(Daily, "date=2030-03-05", "select.date", "before it is 2030-03-04")]
    [InlineData(Daily, "date=2030-03-01", "content", "no rates")]
    [InlineData(Daily, "date=2030-03-04&sex=male", "select.sex", "Leave it out")]
    [InlineData(
        "Date,1 Yr\n03/04/2030,4.1\n03/05/2030,4.2",
        "date=2030-03-04",
        "select.dateOrder",
        "DATE_ORDER_DAY_FIRST"
    )]
    [InlineData("Date,1 Yr,2 Yr\n2030-03-04,0.04,0.05", "", "select.unit", "UNIT_PERCENT")]
    [InlineData(
        "term,rate\n1,0.03\n2,0.04",
        "",
        "select.kind",
        "CURVE_KIND_ZERO_EFFECTIVE, CURVE_KIND_ZERO_FORCE, CURVE_KIND_PAR_SEMIANNUAL"
    )]
    [InlineData("term,rate\n1,0.3\n2,0.8", "kind=zero_force", "select.unit", "0.8 at row 3")]
    [InlineData("term,bid,ask\n1,0.03,0.04\n2,0.04,0.05", "kind=zero_force", "select.column", "bid, ask")]
    [InlineData("term,rate\n1,3\n2,4", "kind=zero_force&unit=fraction", "content", "must be −0.2 to 1")]
    [InlineData(
        "term,rate\n1,0.03\ntwo,0.04\n3,0.05",
        "kind=zero_force",
        "content",
        "\"two\" at row 3, column A is not a term"
    )]
    [InlineData("term,rate\n1,0.03\n12M,0.04", "kind=zero_force", "content", "two different figures")]
    [InlineData("term,rate\n120,0.03\n360,0.04", "kind=zero_force", "select.termUnit", "TERM_UNIT_MONTHS")]
    [InlineData("term,rate\n9M,0.03\n1Y,0.04", "kind=par_semiannual", "content", "half years")]
    public void An_open_choice_or_a_fault_is_refused_by_name(string text, string select, string field, string words) =>
        AssertRefused(() => ReadCurve(text, select), field, words);
}
