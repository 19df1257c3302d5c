namespace PricingGrid.Formats.Tests;

/// <summary>What holds of xlsx, xls and ods alike: merged ranges, hidden sheets and rows, and the day that dates count from.</summary>
public class WorkbookRuleTests
{
    private const string Old = "age|qx\n60|0.5\n61|1";
    private const string Current = "age|qx\n60|0.25\n61|1";

    public static TheoryData<string> Kinds => ["xlsx", "xls", "ods"];

    [Theory]
    [MemberData(nameof(Kinds))]
    public void A_merged_range_has_its_value_in_every_cell_of_the_rows_that_are_not_blank(string kind)
    {
        // B1:C3 is merged, and row 3 has nothing else.
        const string Lines = "1|M||x\n2|||y";
        string odsRows =
            $"<t:table-row>{Ods.Cell("1")}{Ods.Cell("M", "t:number-rows-spanned='3' t:number-columns-spanned='2'")}<t:covered-table-cell/>{Ods.Cell("x")}</t:table-row>"
            + $"<t:table-row>{Ods.Cell("2")}<t:covered-table-cell t:number-columns-repeated='2'/>{Ods.Cell("y")}</t:table-row>";
        byte[] workbook = kind switch
        {
            "xlsx" => Xlsx.Of(("A", Merged(Xlsx.Sheet(Lines), "B1:C3"))),
            "xls" => Xls.Of([.. Xls.Cells(Lines), .. Xls.Record(0xE5, 1, 0, 2, 1, 2)]),
            _ => Ods.Of(odsRows),
        };

        Assert.Equal(["1|M|M|x", "2|M|M|y"], ReadLines(workbook));
    }

    [Fact]
    public void A_merged_title_heads_no_column_and_a_merged_header_heads_only_its_own()
    {
        string sheet = Xlsx.Sheet("Lives per 100,000\n|Men|\nage|a|b|c\n60|0.1|0.2|0.3\n61|1|1|1");
        byte[] workbook = Xlsx.Of(("A", Merged(sheet, "A1:D1", "B2:C2")));

        AssertRates(ReadTable(workbook, "sex=male&column=b"), 60, 0.2, 1);
        AssertRefused(() => ReadTable(workbook, "sex=male&column=c"), "select.column", "a, b.");
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void A_hidden_sheet_is_read_only_when_it_is_named(string kind)
    {
        var xlsxParts = Xlsx.Parts(("Old", Xlsx.Sheet(Old)), ("Current", Xlsx.Sheet(Current)))
            .Select(part => (part.Path, part.Text.Replace("name='Old'", "name='Old' state='hidden'")));
        byte[] workbook = kind switch
        {
            "xlsx" => Xlsx.Zip([.. xlsxParts]),
            "xls" => Xls.Container(
                Xls.Records([], ("Old", true, Xls.Cells(Old)), ("Current", false, Xls.Cells(Current)))
            ),
            _ => Ods.Zip(
                Ods.Content(Ods.Sheet("Old", Ods.Rows(Old), isHidden: true) + Ods.Sheet("Current", Ods.Rows(Current)))
            ),
        };

        AssertRates(ReadTable(workbook), 60, 0.25, 1);
        AssertRates(ReadTable(workbook, "sheet=Old"), 60, 0.5, 1);
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void A_hidden_row_is_read_and_counted(string kind)
    {
        string hiddenOdsRow = Ods.Rows("60|0.25").Replace("<t:table-row>", "<t:table-row t:visibility='filter'>");
        byte[] workbook = kind switch
        {
            "xlsx" => Xlsx.Of(("A", Xlsx.Sheet(Current).Replace("<row r='2'", "<row r='2' hidden='1'"))),
            "xls" => Xls.Of([.. Xls.Record(0x0208, 1, 0, 2, 255, 0, 0, 0x0120, 0), .. Xls.Cells(Current)]),
            _ => Ods.Of(Ods.Rows("age|qx") + hiddenOdsRow + Ods.Rows("61|1")),
        };

        Table table = ReadTable(workbook);

        AssertRates(table, 60, 0.25, 1);
        Assert.Equal("Hidden rows are read with the others: 1 of 2.", Assert.Single(table.Warnings));
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void A_count_of_days_follows_the_workbooks_own_date_system(string kind)
    {
        // 1 March 2024 is day 45,352 from 1900, and 1,462 fewer from 1904.
        const string Lines = "Date|1 Yr|10 Yr\n43890|4.07|4.37";
        const string OdsSettings =
            "<t:calculation-settings><t:null-date t:date-value='1904-01-01'/></t:calculation-settings>";
        var xlsxParts = Xlsx.Parts(("A", Xlsx.Sheet(Lines)))
            .Select(part => (part.Path, part.Text.Replace("<sheets>", "<workbookPr date1904='1'/><sheets>")));
        byte[] workbook = kind switch
        {
            "xlsx" => Xlsx.Zip([.. xlsxParts]),
            "xls" => Xls.Container(Xls.Records(Xls.Record(0x22, 1), ("A", false, Xls.Cells(Lines)))),
            _ => Ods.Zip(Ods.Content(OdsSettings + Ods.Sheet("A", Ods.Rows(Lines)))),
        };

        AssertPoints(ReadCurve(workbook, "date=2024-03-01"), (1, 0.0407), (10, 0.0437));
    }

    [Theory]
    [InlineData("1904-1-1")]
    [InlineData("1904-01-01T00:00:00")]
    [InlineData("1904-01-01-05:00")]
    public void The_first_day_of_an_ods_workbook_is_read_however_it_is_spelled(string day)
    {
        string settings = $"<t:calculation-settings><t:null-date t:date-value='{day}'/></t:calculation-settings>";
        byte[] workbook = Ods.Zip(Ods.Content(settings + Ods.Sheet("A", Ods.Rows("Date|1 Yr|10 Yr\n43890|4.07|4.37"))));

        AssertPoints(ReadCurve(workbook, "date=2024-03-01"), (1, 0.0407), (10, 0.0437));
    }

    [Theory]
    [InlineData("<calcPr fullCalcOnLoad='1'/>", "#NOT COMPUTED!|0|5")]
    [InlineData("<calcPr/>", "0|0|5")]
    public void A_formula_saved_as_0_is_not_computed_if_the_workbook_awaits_calculation(string setting, string line)
    {
        string sheet = Xlsx.SheetOfRows("<row><c><f>1+1</f><v>0</v></c><c><v>0</v></c><c><f>2+3</f><v>5</v></c></row>");
        var parts = Xlsx.Parts(("A", sheet))
            .Select(part => (part.Path, part.Text.Replace("</sheets>", $"</sheets>{setting}")));

        Assert.Equal([line], ReadLines(Xlsx.Zip([.. parts])));
    }

    [Fact]
    public void A_sheet_that_cannot_be_read_does_not_block_the_others()
    {
        byte[] workbook = Xlsx.Of(
            ("Far", Xlsx.SheetOfRows("<row r='1048576'><c r='XFD1048576'><v>1</v></c></row>")),
            ("Rates", Xlsx.Sheet(Current))
        );

        Table table = ReadTable(workbook);

        AssertRates(table, 60, 0.25, 1);
        Assert.StartsWith("Sheet \"Far\" is passed over.", Assert.Single(table.Warnings));
    }

    [Fact]
    public void A_sheet_whose_table_cannot_be_read_is_not_offered_and_no_other_is_taken_in_its_place()
    {
        byte[] workbook = Xlsx.Of(("Men", Xlsx.Sheet("age|qx\n60|0.5\n65|1")), ("Women", Xlsx.Sheet(Current)));

        AssertRefused(() => ReadTable(workbook), "select.sheet", "\"Men\" cannot be read: The table skips");
        AssertRefused(() => ReadTable(workbook), "select.sheet", "Choose one of: Women.");
    }

    private static string Merged(string sheet, params string[] ranges) =>
        sheet.Replace(
            "</sheetData>",
            $"</sheetData><mergeCells>{string.Concat(ranges.Select(range => $"<mergeCell ref='{range}'/>"))}</mergeCells>"
        );
}
