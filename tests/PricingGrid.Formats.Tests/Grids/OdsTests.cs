using static PricingGrid.Formats.Tests.Ods;

namespace PricingGrid.Formats.Tests;

public class OdsTests
{
    [Theory]
    [InlineData("o:value-type='float' o:value='0.008106'><x:p>0,01</x:p>", "0.008106")]
    [InlineData("o:value-type='float' o:value='123'><x:p>00123</x:p>", "00123")]
    [InlineData("o:value-type='percentage' o:value='0.0437'><x:p>4%</x:p>", "4.37%")]
    [InlineData("o:value-type='date' o:date-value='1961-03-04T00:00:00'><x:p>3/4/61</x:p>", "1961-03-04")]
    [InlineData("o:value-type='boolean' o:boolean-value='true'>", "True")]
    [InlineData(
        "><o:annotation><x:p>note</x:p></o:annotation><x:p>a<x:s/><x:span>b</x:span></x:p><x:p>c</x:p>",
        "a b\nc"
    )]
    [InlineData("t:formula='of:=1/0' o:value-type='float' o:value='0'><x:p>#DIV/0!</x:p>", "#DIV/0!")]
    [InlineData("t:formula='of:=1+1'>", "#NOT COMPUTED!")]
    public void A_cell_gives_its_value_and_not_what_it_shows(string cell, string text) =>
        Assert.Equal([text], ReadLines(Of($"<t:table-row><t:table-cell {cell}</t:table-cell></t:table-row>")));

    [Fact]
    public void Repeated_rows_and_cells_are_written_out_and_the_empty_rest_of_the_sheet_costs_nothing()
    {
        string empty = Cell("", "t:number-columns-repeated='16000'");
        string rows =
            $"<t:table-row-group><t:table-row t:number-rows-repeated='2'>{Cell("")}{Cell("1", "t:number-columns-repeated='2'")}{empty}</t:table-row></t:table-row-group>"
            + $"<t:table-row t:number-rows-repeated='1048000'>{empty}</t:table-row>";

        Assert.Equal(["|1|1", "|1|1"], ReadLines(Of(rows)));
    }

    [Theory]
    [InlineData("t:number-rows-repeated='2000000000'", "")]
    [InlineData("t:number-rows-repeated='100000'", "t:number-columns-repeated='1000'")]
    [InlineData("", "t:number-columns-repeated='2000000000'")]
    [InlineData("", "t:number-columns-spanned='2000000000'")]
    public void A_few_bytes_that_claim_a_vast_sheet_are_refused_before_memory_is_spent(string ofRow, string ofCell)
    {
        byte[] workbook = Of($"<t:table-row {ofRow}>{Cell("1", ofCell)}</t:table-row>");
        long before = GC.GetAllocatedBytesForCurrentThread();

        AssertRefused(() => ReadLines(workbook), "content", "too many cells");
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 10_000_000);
    }

    [Fact]
    public void Groups_of_rows_that_are_nested_too_deep_are_refused() =>
        AssertRefused(
            () => ReadLines(Of(string.Concat(Enumerable.Repeat("<t:table-row-group>", 10_000)))),
            "content",
            "nested"
        );

    [Fact]
    public void A_workbook_that_unpacks_past_the_limit_is_refused() =>
        AssertRefused(
            () => TableFile.Read("", Of(new string(' ', 2_000_000)), null, 1_000_000),
            "content",
            "1,000,000 bytes"
        );

    [Fact]
    public void A_workbook_with_a_password_is_refused_as_such() =>
        AssertRefused(
            () => ReadLines(Xlsx.Zip(("content.xml", "\u0001"), ("META-INF/manifest.xml", "<encryption-data/>"))),
            "content",
            "password"
        );
}
