using System.Text;

namespace PricingGrid.Formats.Tests;

/// <summary>What only a workbook can do to a book, and the limits of a book's size.</summary>
public sealed class BookWorkbookTests
{
    [Fact]
    public void Hidden_rows_are_read_and_counted()
    {
        string sheet = Xlsx.Sheet("age|premium\n65|1\n66|1\n67|1")
            .Replace("<row r='3'", "<row r='3' hidden='1'")
            .Replace("<row r='4'", "<row r='4' hidden='1'");
        ReadRows read = ReadRows.Of(Xlsx.Of(("A", sheet)));

        Assert.Equal([65, 66, 67], read.Quotes.Select(quote => quote.Contract.Annuitant.Age));
        Assert.StartsWith("In 2 rows (the first is row 3), the workbook hides the row.", read.Warnings);
    }

    [Fact]
    public void A_hidden_sheet_is_read_only_when_it_is_named()
    {
        byte[] both = Edited("name='Old'", "name='Old' state='hidden'", ("Old", "age\n60"), ("New", "age\n70"));
        Assert.Equal(70, ReadRows.Of(both).Contract().Annuitant.Age);
        Assert.Equal(60, ReadRows.Of(both, new Selection { Sheet = "Old" }).Contract().Annuitant.Age);

        byte[] alone = Edited("name='Old'", "name='Old' state='hidden'", ("Old", "age\n60"), ("Notes", "words"));
        AssertRefused(() => ReadRows.Of(alone), "content", "names it: \"Old\"");
    }

    [Fact]
    public void A_sheet_that_describes_the_columns_is_no_second_book()
    {
        byte[] workbook = Xlsx.Of(
            ("Key", Xlsx.Sheet("Column|Meaning\nDOB|when the member was born\nGender|M or F")),
            ("Members", Xlsx.Sheet("DOB|Gender\n22344d|F"))
        );
        Assert.Equal("1961-03-04", ReadRows.Of(workbook).Contract().Annuitant.BirthDate);
    }

    // Day 0 of such a workbook is 1 January 1904, and 1904 is a leap year: 57 years hold 15 leap days.
    [Fact]
    public void A_count_of_days_follows_the_workbooks_date_system()
    {
        byte[] workbook = Edited("<sheets>", "<workbookPr date1904='1'/><sheets>", ("A", $"DOB\n{(57 * 365) + 15}"));
        Assert.Equal("1961-01-01", ReadRows.Of(workbook).Contract().Annuitant.BirthDate);
    }

    [Fact]
    public void Merged_cells_give_a_title_its_columns_and_a_value_its_rows()
    {
        const string Merged =
            "<mergeCells><mergeCell ref='A1:A2'/><mergeCell ref='C1:D1'/><mergeCell ref='B3:B4'/></mergeCells>";
        string sheet = Xlsx.Sheet("Age||Spouse\n|Sex|Age|Sex\n65|F|60|M\n66||61|M")
            .Replace("</sheetData>", $"</sheetData>{Merged}");

        Assert.Equal(
            ReadRows.Parse<Contract>(
                "annuitant: {age: 66, sex: 'SEX_FEMALE'}, joint: {partner: {age: 61, sex: 'SEX_MALE'}}"
            ),
            ReadRows.Of(Xlsx.Of(("A", sheet))).Contract(1)
        );
    }

    [Fact]
    public void A_book_or_a_choice_past_the_limits_is_refused()
    {
        string wide = $"age{string.Concat(Enumerable.Range(0, 1000).Select(column => $",c{column}"))}\n65";
        AssertRefused(() => ReadRows.Of(wide), "content", "1,000 columns");

        var select = new Selection { Ignore = { Enumerable.Repeat("age", 1001) } };
        AssertRefused(() => ReadRows.Of(Encoding.UTF8.GetBytes("age\n65"), select), "select.ignore", "1,000 entries");
    }

    private static byte[] Edited(string text, string replacement, params (string Name, string Lines)[] sheets) =>
        Xlsx.Zip([
            .. Xlsx.Parts([.. sheets.Select(sheet => (sheet.Name, Xlsx.Sheet(sheet.Lines)))])
                .Select(part => (part.Path, part.Text.Replace(text, replacement))),
        ]);
}
