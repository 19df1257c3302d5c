namespace PricingGrid.Formats.Tests;

public class CellTests
{
    [Theory]
    [InlineData("0.5", 0.5)]
    [InlineData(".00107", 0.00107)]
    [InlineData("0,125", 0.125)]
    [InlineData("9.8E-05", 0.000098)]
    [InlineData("1 234,5", 1234.5)]
    [InlineData("1.234,5", 1234.5)]
    [InlineData("1,234.5", 1234.5)]
    [InlineData("1'234", 1234)]
    [InlineData("1.234.567", 1234567)]
    [InlineData("−3", -3)]
    [InlineData("(3.5)", -3.5)]
    [InlineData("4,125 %", 4.125)]
    [InlineData("67.927000000000007", 67.927)]
    public void A_number_that_shows_its_decimal_mark_reads_the_same_under_either(string cell, double expected) =>
        Assert.All([DecimalMark.Point, DecimalMark.Comma], mark =>
            Assert.Equal((decimal)expected, NumberCell.Read(cell, mark)?.Value)
        );

    [Fact]
    public void One_mark_before_three_digits_depends_on_the_decimal_mark()
    {
        Assert.True(NumberCell.IsAmbiguous("1,234"));
        Assert.Equal(1234m, NumberCell.Read("1,234", DecimalMark.Point)?.Value);
        Assert.Equal(1.234m, NumberCell.Read("1,234", DecimalMark.Comma)?.Value);
    }

    [Theory]
    [InlineData("")]
    [InlineData("NaN")]
    [InlineData("Infinity")]
    [InlineData("1e999")]
    [InlineData("1,2,3")]
    [InlineData("12 34")]
    [InlineData("about 5")]
    public void Other_text_is_no_number(string cell) => Assert.False(NumberCell.IsNumber(cell));

    [Theory]
    [InlineData("2021-07-29")]
    [InlineData("2021/7/29")]
    [InlineData("20210729")]
    [InlineData("07/29/2021")]
    [InlineData("7/29/21")]
    [InlineData("29.07.2021")]
    [InlineData("29-Jul-21")]
    [InlineData("29th July 2021")]
    [InlineData("Thursday, July 29, 2021")]
    [InlineData("2021-07-29T00:00:00Z")]
    [InlineData("7/29/2021 12:00 AM")]
    public void A_date_reads_in_any_usual_spelling(string cell) =>
        Assert.Equal(new DateOnly(2021, 7, 29), DateCell.Read(cell, DateOrder.MonthFirst, latestYear: 2059));

    [Fact]
    public void A_year_of_two_digits_is_not_after_the_latest_year() =>
        Assert.Equal(new DateOnly(1961, 2, 1), DateCell.Read("01/02/61", DateOrder.DayFirst, latestYear: 2026));

    [Fact]
    public void A_day_that_does_not_exist_is_no_date() =>
        Assert.Null(DateCell.Read("2023-02-29", DateOrder.DayFirst, latestYear: 2059));

    [Theory]
    [InlineData("65.0", 65)]
    [InlineData("110+", 110)]
    [InlineData("1 Jahr", 1)]
    [InlineData("65–66", 65)]
    [InlineData("100 and over", 100)]
    [InlineData("110 years and over", 110)]
    [InlineData("under 1", 0)]
    [InlineData("65.5", null)]
    [InlineData("2020", null)]
    [InlineData("1. Provisional", null)]
    public void An_age_is_the_whole_year_that_its_row_starts_at(string cell, int? expected) =>
        Assert.Equal(expected, AgeCell.Read(cell));

    [Theory]
    [InlineData("1.5 Mo", "", 0.125)]
    [InlineData("10Y", "Months", 10)]
    [InlineData("30-year", "", 30)]
    [InlineData("73 days", "", 0.2)]
    [InlineData("0,5", "Term", 0.5)]
    [InlineData("18", "Term (months)", 1.5)]
    [InlineData("18", "Term (mo)", 1.5)]
    [InlineData("18", "tenor_m", 1.5)]
    [InlineData("18", "TermMonths", 1.5)]
    [InlineData("18", "Durée d'emprunt", 18)]
    public void A_term_is_in_its_own_period_or_else_its_headers(string cell, string header, double years) =>
        Assert.Equal(years, TermCell.Read(cell)?.Years(TermCell.UnitNamedIn(header) ?? TermUnit.Years));

    [Theory]
    [InlineData("DGS10", 10.0)]
    [InlineData("DGS3MO", 0.25)]
    [InlineData("SVENY07", 7.0)]
    [InlineData("SR_10Y", 10.0)]
    [InlineData("SR_1Y6M", 1.5)]
    [InlineData("CMT_6M", 0.5)]
    [InlineData("BC_1_5MONTH", 0.125)]
    [InlineData("RIFLGFCM03_N.B", 0.25)]
    [InlineData("ZC025YR", 0.25)]
    [InlineData("X30.Yr", 30.0)]
    [InlineData("T10Y2Y", null)]
    [InlineData("5Y5Y", null)]
    [InlineData("T10YIE", null)]
    [InlineData("BETA1", null)]
    public void A_code_is_a_term_only_where_it_shows_its_unit(string cell, double? years) =>
        Assert.Equal(years, TermCell.Read(cell)?.Years(TermUnit.Years));
}
