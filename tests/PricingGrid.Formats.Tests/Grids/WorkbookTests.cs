namespace PricingGrid.Formats.Tests;

public class WorkbookTests
{
    private static readonly byte[] TwoPeriods = Xlsx.Of(
        ("Notes", Xlsx.Sheet("About these tables\nqx|the chance of dying")),
        (
            "2030-2032",
            Xlsx.Sheet(
                "Life tables\n\nAge|Males||||Females\nx|mx|qx|lx||mx|qx|lx\n60|0.011|0.01|1000||0.021|0.02|1000\n61|0.031|0.03|990||0.041|0.04|980"
            )
        ),
        ("2029-2031", Xlsx.Sheet("Males|||Females\nage|qx||age|qx\n60|0.05||59|0.07\n61|0.06||60|0.08\n|||61|0.09"))
    );

    [Fact]
    public void A_sheet_and_a_sex_pick_a_column_under_a_spanning_header() =>
        AssertRates(ReadTable(TwoPeriods, "sheet=2030-2032&sex=SEX_FEMALE"), 60, 0.02, 0.04);

    [Fact]
    public void Tables_side_by_side_each_have_their_own_ages() =>
        AssertRates(ReadTable(TwoPeriods, "sheet=2029-2031&sex=female"), 59, 0.07, 0.08, 0.09);

    [Fact]
    public void One_refusal_lists_every_open_choice_and_only_sheets_with_tables()
    {
        var violations = Assert.Throws<BadRequestException>(() => ReadTable(TwoPeriods)).Violations;

        Assert.Equal(["select.sheet", "select.sex"], violations.Select(violation => violation.Field));
        Assert.EndsWith("one of: 2030-2032, 2029-2031.", violations[0].Description);
    }

    [Fact]
    public void A_missing_sheet_is_refused_with_the_names_there_are() =>
        AssertRefused(() => ReadTable(TwoPeriods, "sheet=1999"), "select.sheet", "2029-2031");

    [Fact]
    public void Cells_formatted_as_dates_and_percentages_keep_their_meaning() =>
        AssertPoints(
            ReadCurve(Xlsx.Of(("Yields", Xlsx.Sheet("Date|1 Yr|10 Yr\n45352d|0.0407%|0.0437%"))), "date=2024-03-01"),
            (1, 0.0407),
            (10, 0.0437)
        );

    [Theory]
    [InlineData("<row r='1048576'><c r='XFD1048576'><v>1</v></c></row>")]
    [InlineData("<row r='1'><c r='ZZZZZZ1'><v>1</v></c></row>")]
    [InlineData("<row r='2000000000'><c r='A2000000000'><v>1</v></c></row>")]
    public void A_sheet_that_claims_a_far_cell_is_refused_before_memory_is_spent(string row)
    {
        var workbook = Xlsx.Of(("Far", Xlsx.SheetOfRows(row)));
        var before = GC.GetAllocatedBytesForCurrentThread();

        AssertRefused(() => ReadTable(workbook), "content", "too many cells");
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 10_000_000);
    }

    [Fact]
    public void A_workbook_that_unpacks_past_the_limit_is_refused() =>
        AssertRefused(
            () => TableFile.Read("", Xlsx.Of(("Big", Xlsx.SheetOfRows(new string(' ', 2_000_000)))), null, 1_000_000),
            "content",
            "1,000,000 bytes"
        );

    [Fact]
    public void A_part_is_not_unpacked_beyond_the_size_that_it_states()
    {
        var workbook = Xlsx.Of(
            (
                "Big",
                Xlsx.Sheet("age|qx\n60|0.5\n61|1").Replace("<sheetData>", "<sheetData>" + new string(' ', 2_000_000))
            )
        );
        var lastDirectoryEntry = workbook.AsSpan().LastIndexOf("PK\u0001\u0002"u8);
        BitConverter.TryWriteBytes(workbook.AsSpan(lastDirectoryEntry + 24), 5_000);

        AssertRefused(() => TableFile.Read("", workbook, null, 1_000_000), "content", "damaged");
    }

    [Theory]
    [InlineData("<c t='e'><f>1/0</f><v>#DIV/0!</v></c>", "#DIV/0!")]
    [InlineData("<c><f>B2*2</f><v/></c>", "#NOT COMPUTED!")]
    public void A_formula_that_failed_or_was_never_computed_is_not_an_empty_cell(string cell, string text) =>
        Assert.Equal([text], Cells($"<row>{cell}</row>"));

    [Theory]
    [InlineData("<c><f>B2*2</f><v>2.5E-2</v></c>", "0.025")]
    [InlineData("<c t='str'><f>B2</f><v></v></c><c t='b'><v>1</v></c>", "|True")]
    [InlineData("<c r='B1' s='1'/><c t='s'><v>1</v></c>", "||qx")]
    [InlineData(
        "<c t='inlineStr'><is><r><rPr><b/></rPr><t>q</t></r><r><t>x</t></r><rPh><t>kyu</t></rPh></is></c>",
        "qx"
    )]
    [InlineData("<c t='str'><v>a_x000A_b_x005F_x0041__xD800_</v></c>", "a\nb_x0041_\uFFFD")]
    public void A_cell_reads_as_its_type_says(string cells, string texts) =>
        Assert.Equal(texts.Split('|'), Cells($"<row>{cells}</row>"));

    [Fact]
    public void A_number_with_a_decimal_comma_keeps_it() =>
        Assert.Equal(["0,5"], Cells("<row><c><v>0,5</v></c></row>"));

    [Theory]
    [InlineData("dd\\.mm\\.yyyy", false, "1961-03-04")]
    [InlineData("[$-409]d-mmm-yy;@", true, "1965-03-05")]
    [InlineData("0000000", false, "0022344")]
    [InlineData("0.0%", false, "2234400%")]
    [InlineData("#,##0 &quot;days %&quot;;[Red]\\-0_m", false, "22344")]
    [InlineData("General", false, "22344")]
    public void A_format_of_ones_own_keeps_its_meaning(string code, bool isFrom1904, string text)
    {
        var parts = Xlsx.Parts(("A", Xlsx.SheetOfRows("<row><c s='2'><v>22344</v></c></row>")))
            .Select(part =>
                (
                    part.Path,
                    part.Text.Replace("<sheets>", $"<workbookPr date1904='{(isFrom1904 ? 1 : 0)}'/><sheets>")
                        .Replace(
                            "<cellXfs>",
                            $"<numFmts><numFmt numFmtId='164' formatCode='{code}'/></numFmts><cellXfs>"
                        )
                        .Replace("numFmtId='14'", "numFmtId='164'")
                )
            );

        Assert.Equal([text], Cells(Xlsx.Zip([.. parts])));
    }

    [Theory]
    [InlineData("<row r='2'><c><v>1</v></c></row><row r='1'><c><v>2</v></c></row>")]
    [InlineData("<row><c r='A1'><v>1</v></c><c r='A1'><v>2</v></c></row>")]
    [InlineData("<row><c><v>1</v></c></row><c><v>2</v></c>")]
    [InlineData("<row><c><v>1</v><v>2</v></c></row>")]
    [InlineData("<row><c t='s'><v>99</v></c></row>")]
    public void A_cell_that_would_be_lost_is_damage(string rows) =>
        AssertRefused(() => Cells(rows), "content", "damaged");

    [Fact]
    public void A_part_that_fails_its_checksum_is_damage()
    {
        var workbook = Xlsx.Of(("A", Xlsx.Sheet("age|qx\n60|0.5\n61|1")));
        workbook[workbook.AsSpan().LastIndexOf("PK\u0001\u0002"u8) + 16] ^= 1;

        AssertRefused(() => ReadTable(workbook), "content", "damaged");
    }

    [Fact]
    public void Lost_styles_are_damage_only_if_a_number_has_one()
    {
        static byte[] WithoutStyles(string lines) =>
            Xlsx.Zip([.. Xlsx.Parts(("A", Xlsx.Sheet(lines))).Where(part => part.Path != "xl/styles.xml")]);

        AssertRefused(() => Cells(WithoutStyles("0.5%")), "content", "damaged");
        Assert.Equal(["0.5"], Cells(WithoutStyles("0.5")));
    }

    [Fact]
    public void A_sheet_with_a_DTD_is_refused() =>
        AssertRefused(
            () =>
                ReadTable(
                    Xlsx.Of(
                        (
                            "Entity",
                            "<!DOCTYPE worksheet [<!ENTITY q 'qx'>]>"
                                + Xlsx.Sheet("age|Q\n60|0.5\n61|1").Replace(">Q<", ">&q;<")
                        )
                    )
                ),
            "content",
            "damaged"
        );

    [Fact]
    public void A_deeply_nested_sheet_is_refused() =>
        AssertRefused(
            () => ReadTable(Xlsx.Of(("Deep", Xlsx.SheetOfRows(string.Concat(Enumerable.Repeat("<a>", 100)))))),
            "content",
            "nested"
        );

    [Fact]
    public void Another_zip_archive_is_refused_as_such() =>
        AssertRefused(() => ReadTable(Xlsx.Zip(("table.csv", "60,1"))), "content", "not an xlsx");

    [Fact]
    public void An_xls_workbook_that_is_cut_short_is_refused_with_the_remedy() =>
        AssertRefused(() => ReadTable([0xD0, 0xCF, 0x11, 0xE0, 0xA1]), "content", "xlsx or CSV");

    private static List<string> Cells(string rows) => Cells(Xlsx.Of(("A", Xlsx.SheetOfRows(rows))));

    private static List<string> Cells(byte[] workbook) =>
        [
            .. GridFile
                .Sheets(new MemoryStream(workbook), Limit)
                .SelectMany(sheet => sheet.Rows)
                .SelectMany(row => row.Cells),
        ];
}
