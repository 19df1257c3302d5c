namespace PricingGrid.Formats.Tests;

/// <summary>Terms are found only on evidence, and no word elsewhere on the sheet changes their unit or the rates'.</summary>
public class CurveLayoutTests
{
    private const string Named = "Name,Term,Rate\nAA,1,5%\nAA,10,6%\nGovt,1,4%\nGovt,10,4.5%";

    [Theory]
    [InlineData("Day count,ACT/365\nMaturity (years),Rate (%)\n1,4.0\n10,4.5", "")]
    [InlineData("Based on data from the month shown,\nShock,100 bps\nMaturity,Rate\n1,0.04\n10,0.045", "")]
    [InlineData("Term (mo),Rate\n12,4%\n120,4.5%", "")]
    [InlineData("Term,Rate\n365,4%\n3650,4.5%", "termUnit=days")]
    [InlineData("Term,1,10\nRate,4%,4.5%", "")]
    [InlineData("1Y,10Y\n4.0,4.5", "")]
    [InlineData("Curve,1Y,10Y\nAA,5,6\nGovt,4.0,4.5", "column=Govt")]
    [InlineData("Term,Rate,,Term,Rate\n1,4%,,10,4.5%", "")]
    [InlineData("Tenor,Maturity date,Rate\n1Y,2031-03-04,4%\n10Y,2040-03-04,4.5%", "")]
    [InlineData("Tenor,2030-03-04,2030-03-05\n1Y,3%,4%\n10Y,3%,4.5%", "date=latest")]
    [InlineData(
        "observation_date,DFF,DGS1,DGS10\n2030-03-01,1,3.9,4.4\n2030-03-04,1,4.0,4.5\n2030-03-05,1,,",
        "date=latest"
    )]
    [InlineData("Date,BETA0,BETA1,SVENF01,SVENF10,SVENY01,SVENY10\n2030-03-04,1.1,2.1,5.1,5.2,4.0,4.5", "")]
    [InlineData("Maturity\nmonths:,12,120\n#VALUE!\n2030-03-04,4.0,4.5", "date=2030-03-04")]
    [InlineData("Month,1,10\n2030-02,3.0,3.5\n2030-03,4.0,4.5", "date=2030-03")]
    [InlineData(
        "Title,Yield at 1 yr,Yield at 10 yrs\nSeries,Z100D,Z999D\n2030-03-01,3.0,3.5\n2030-03-04,4.0,4.5",
        "date=2030-03-04"
    )]
    [InlineData("Tenor,Rate\nOvernight,3.9\n1Y,4.0\n10Y,4.5", "")]
    [InlineData("Date,V1,V10\n2030-03-04,4.0,4.5", "termUnit=years")]
    public void Each_layout_gives_the_same_curve(string text, string select) =>
        AssertPoints(ReadCurve(text, $"kind=zero_force&{select}".TrimEnd('&')), (1, 0.04), (10, 0.045));

    [Fact]
    public void Full_width_digits_are_digits() =>
        AssertPoints(ReadCurve("Term,Rate\n１,４％\n10,４．５％", "kind=zero_force"), (1, 0.04), (10, 0.045));

    [Fact]
    public void Conditions_keep_the_rows_of_one_curve()
    {
        const string Coded = "code,value\nSR_1Y,4%\nSR_10Y,4.5%\nIF_1Y,5%\nIF_10Y,6%";

        AssertPoints(ReadCurve(Named, "kind=zero_force&where=Name=Govt"), (1, 0.04), (10, 0.045));
        AssertPoints(ReadCurve(Coded, "kind=zero_force&where=code=SR_*"), (1, 0.04), (10, 0.045));
    }

    // 1.25 and 1.25 × 1.8 = 1.5², so the zero rates are 25% and 50%.
    [Theory]
    [InlineData("Term,Discount factor\n0,1\n1,0.8\n2,0.44444444444444444", "")]
    [InlineData("Term,Spot,DF\n1,9%,0.8\n2,9%,0.44444444444444444", "kind=discount_factor")]
    [InlineData("Term,Forward\n1,25%\n2,80%", "kind=forward_effective")]
    [InlineData("Term,Forward\n0,25%\n1,80%", "kind=forward_effective")]
    public void Discount_factors_and_forward_rates_are_stored_as_zero_rates(string text, string select)
    {
        Curve curve = ReadCurve(text, select);

        Assert.Equal(CurveKind.ZeroEffective, curve.Kind);
        Assert.Equal([(1, 0.25), (2, 0.5)], curve.Points.Select(point => (point.Years, Math.Round(point.Rate, 12))));
    }

    [Fact]
    public void Annual_par_yields_are_stored_as_they_are()
    {
        Curve curve = ReadCurve("Tenor,Swap\n9M,3%\n2Y,4%", "kind=par_annual");

        Assert.Equal(CurveKind.ParAnnual, curve.Kind);
        AssertPoints(curve, (0.75, 0.03), (2, 0.04));
    }

    [Theory]
    [InlineData(Named, "select.where", "Name=AA, Name=Govt.")]
    [InlineData("Term,Rate\n3,4%\n6,4%\n12,4%\n24,4%\n60,4%", "select.termUnit", "TERM_UNIT_MONTHS")]
    [InlineData("Date,V1,V10\n2030-03-04,4.0,4.5", "select.termUnit", "numbers in a code")]
    [InlineData("Date,DFF,DGS10\n2030-03-04,4.0,4.5", "select.range", "only one point")]
    [InlineData(",rate\n0,4%\n1,4%\n2,4%", "select.keyColumn", "may only number the rows")]
    [InlineData("Term,Forward rate\n1,4%\n2,5%", "select.kind", "forward rates")]
    [InlineData("Yields in percent\nTerm,Rate\n1,0.04\n10,0.045", "select.unit", "does not bear it out")]
    [InlineData("Expenses,in %\nAeddfedrwydd,Rate\n1,0.04\n10,0.045", "select.unit", "does not bear it out")]
    [InlineData("Spreads in basis points\nTerm,Rate\n1,4.0\n10,4.5", "select.unit", "does not bear it out")]
    [InlineData("Term,Rate\n1,-0.15\n10,0.1", "select.unit", "could be a percentage")]
    public void What_is_left_open_is_refused_with_the_choice_that_settles_it(string text, string field, string words) =>
        AssertRefused(() => ReadCurve(text, "kind=zero_force"), field, words);

    [Fact]
    public void A_day_of_tiny_yields_among_percentages_is_not_read_as_fractions() =>
        AssertRefused(
            () =>
                ReadCurve("Date,SR_1Y,SR_10Y\n2030-03-04,2.1,3.5\n2031-03-04,0.01,0.1", "kind=zero_force&date=latest"),
            "select.unit",
            "could be a percentage"
        );

    [Fact]
    public void An_import_shows_the_cells_the_units_and_some_rates()
    {
        FileSource source = ReadCurve("Term (mo),Rate (bp)\n12,400\n120,437", "kind=zero_effective").Source;

        Assert.Equal(
            "Cells A2:B3: terms in months from column A (Term (mo)), and yearly zero rates in basis points from column B (Rate (bp)).",
            source.Summary
        );
        Assert.Equal(["1 year: 4%", "10 years: 4.37%"], source.Samples);
    }
}
