using static PricingGrid.Formats.Tests.Xls;

namespace PricingGrid.Formats.Tests;

public class XlsTests
{
    [Fact]
    public void Numbers_keep_the_meaning_of_their_formats_and_an_error_is_not_an_empty_cell() =>
        Assert.Equal(["0.0081|4.37%|2024-03-01|#REF!|é"], ReadLines(Of(Cells("0.0081|0.0437%|45352d|#REF!|é"))));

    [Fact]
    public void Packed_numbers_are_integers_or_short_doubles_and_may_be_in_hundredths()
    {
        const uint Minus7 = unchecked((uint)(-7 << 2)) | 2;
        const uint Hundredths437 = (437 << 2) | 3;
        const uint OneAndAHalf = 0x3FF80000;

        byte[] cells = [.. Record(0xBD, 0, 0, 0, Minus7, 0, Hundredths437, 1), .. Record(0x027E, 0, 2, 0, OneAndAHalf)];

        Assert.Equal(["-7|4.37|1.5"], ReadLines(Of(cells)));
    }

    [Fact]
    public void Shared_text_may_change_its_width_where_its_record_is_continued()
    {
        byte[] texts =
        [
            .. Record(0xFC, 2u, 2u, 4, (byte)0, "Ag"u8.ToArray()),
            .. Record(0x3C, "e€", 2, (byte)0, "qx"u8.ToArray()),
        ];
        byte[] cells = [.. Record(0xFD, 0, 0, 0, 0u), .. Record(0xFD, 0, 1, 0, 1u)];

        Assert.Equal(["Age€|qx"], ReadLines(Container(Records(texts, ("A", false, cells)))));
    }

    [Fact]
    public void A_formula_gives_its_saved_number_text_or_error_and_one_never_computed_says_so()
    {
        static byte[] Formula(int column, params object[] result) =>
            Record(0x06, [0, column, 0, .. result, 0, 0u, 3, (byte)0x1E, 1]);
        byte[] cells =
        [
            .. Formula(0, 2.5),
            .. Formula(1, 0, 0, 0, 0xFFFF),
            .. Record(0x0207, 2, "ok"),
            .. Formula(2, 2, 0x2A, 0, 0xFFFF),
            .. Formula(3, 3, 0, 0, 0xFFFF),
        ];

        Assert.Equal(["2.5|ok|#N/A|#NOT COMPUTED!"], ReadLines(Of(cells)));
    }

    [Fact]
    public void The_numbers_of_a_chart_are_no_cells_of_its_sheet() =>
        Assert.Equal(["1"], ReadLines(Of([.. Cells("1"), .. Begin(0x20), .. Cells("9|9"), .. End])));

    [Fact]
    public void Excel_95_text_is_in_the_workbooks_code_page()
    {
        byte[] head = [.. Record(0x0809, 0x0500, 0x05), .. Record(0x42, 1252)];
        byte[] Entry(int start) => Record(0x85, (uint)start, 0, (byte)1, "A"u8.ToArray());
        byte[] sheet = [.. Begin(), .. Record(0x0204, 0, 0, 0, 2, (byte)0x80, (byte)0xE9), .. End];
        byte[] records = [.. head, .. Entry(head.Length + Entry(0).Length + End.Length), .. End, .. sheet];

        Assert.Equal(["€é"], ReadLines(Container(records, "Book")));
    }

    [Fact]
    public void A_workbook_with_a_password_is_refused_as_such()
    {
        AssertRefused(() => ReadLines(Container(Records(Record(0x2F, 1), ("A", false, [])))), "content", "password");
        AssertRefused(() => ReadLines(Container([1], "EncryptedPackage")), "content", "password");
    }

    [Fact]
    public void A_workbook_past_the_size_limit_is_refused() =>
        AssertRefused(() => TableFile.Read("", Of(Cells("1")), null, 1_000), "content", "1,000 bytes");

    [Fact]
    public void A_count_of_texts_that_the_file_does_not_hold_costs_no_memory()
    {
        byte[] workbook = Container(Records(Record(0xFC, 1u, (uint)int.MaxValue, 0xFFFF, "x"), ("A", false, [])));
        long before = GC.GetAllocatedBytesForCurrentThread();

        AssertRefused(() => ReadLines(workbook), "content", "damaged");
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 10_000_000);
    }

    [Fact]
    public void A_container_whose_sectors_run_in_a_circle_is_refused()
    {
        byte[] workbook = Of(Cells(Enumerable.Repeat<string[]>(["1", "2"], 500)));
        // The header gives the first sector of the directory and of the table of sectors. The directory is made to follow itself.
        int directory = BitConverter.ToInt32(workbook, 48);
        int table = 512 * (1 + BitConverter.ToInt32(workbook, 76));
        for (int sector = 0; sector < 128; sector++)
            BitConverter.TryWriteBytes(
                workbook.AsSpan(table + (4 * sector)),
                sector == directory ? sector : sector ^ 1
            );

        AssertRefused(() => ReadLines(workbook), "content", "damaged");
    }
}
