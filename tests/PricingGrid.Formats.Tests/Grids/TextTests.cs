using System.Text;

namespace PricingGrid.Formats.Tests;

public class TextTests
{
    private const string Text = "Âge – männlich;qx\r\n60;0,5\r\n€é";

    [Theory]
    [InlineData("utf-8", "")]
    [InlineData("utf-8", "\uFEFF")]
    [InlineData("utf-16", "")]
    [InlineData("utf-16", "\uFEFF")]
    [InlineData("utf-16BE", "")]
    [InlineData("utf-16BE", "\uFEFF")]
    [InlineData("utf-32", "\uFEFF")]
    [InlineData("windows-1252", "")]
    public void Text_decodes_whole_and_streamed_in_each_encoding(string name, string mark)
    {
        var bytes = (CodePagesEncodingProvider.Instance.GetEncoding(name) ?? Encoding.GetEncoding(name)).GetBytes(
            mark + Text
        );

        Assert.Equal(Text, TextFile.Decode(bytes));
        Assert.Equal(Text, TextFile.Open(new MemoryStream(bytes)).ReadToEnd());
    }

    [Fact]
    public void A_stray_Windows_byte_leaves_the_rest_of_UTF8_text_intact() =>
        Assert.Equal("ä ë ü", TextFile.Decode([.. "ä "u8, 0xEB, .. " ü"u8]));

    [Theory]
    [InlineData("name,premium\n\n\"Lee, Ann\",1.5\n", "1.5")]
    [InlineData("name;premium\r\n;\r\nLee, Ann;1,5\r\n", "1,5")]
    [InlineData("name\tpremium\r\rLee, Ann\t1,5", "1,5")]
    [InlineData("sep=|\nname|premium\nLee, Ann | 1,5", "1,5")]
    public void Rows_keep_their_line_numbers_under_any_separator(string text, string premium)
    {
        var rows = GridFile.Sheets(new MemoryStream(Encoding.UTF8.GetBytes(text)), Limit).Single().Rows.ToList();

        Assert.Equal(
            [
                ["name", "premium"],
                ["Lee, Ann", premium],
            ],
            rows.Select(row => row.Cells)
        );
        Assert.Equal(3, rows[1].Number);
    }

    [Fact]
    public void The_first_row_arrives_before_the_file_is_read_through()
    {
        using var content = new MemoryStream(
            Encoding.UTF8.GetBytes(string.Concat(Enumerable.Repeat("65,100000\n", 500_000)))
        );

        Assert.Equal(["65", "100000"], GridFile.Sheets(content, Limit).Single().Rows.First().Cells);
        Assert.InRange(content.Position, 1, content.Length / 10);
    }

    [Fact]
    public void Text_of_too_many_columns_is_refused() =>
        AssertRefused(() => ReadTable(string.Concat(Enumerable.Repeat("1,", 5_000))), "content", "1,000 columns");

    [Fact]
    public void An_empty_file_is_refused() => AssertRefused(() => ReadTable(""), "content", "empty");
}
