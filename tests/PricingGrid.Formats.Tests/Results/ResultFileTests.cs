using System.Text;
using ExcelDataReader;
using Parquet;

namespace PricingGrid.Formats.Tests;

public sealed class ResultFileTests
{
    private static readonly ResultBlock[] Blocks = [Row(0, "007", "65.5", 0.1 + 0.2), Row(1, "=1+1", "old", null)];

    private static readonly Provenance Made = new(
        Engine: "1.2.3+abc",
        BasisJson: """{ "loading": 0.05 }""",
        [new FactSection("Basis", [new BasisFact { Label = "Mortality", Text = "=own.csv" }])]
    );

    private static CancellationToken Token => TestContext.Current.CancellationToken;

    [Theory]
    [InlineData("007", "007")]
    [InlineData("=SUM(A1)", "'=SUM(A1)")]
    [InlineData("+1+1", "'+1+1")]
    [InlineData("-2+3", "'-2+3")]
    [InlineData("@name", "'@name")]
    [InlineData(" =1", "' =1")]
    [InlineData("-0.5%", "-0.5%")]
    [InlineData("=\"a\",b", "\"'=\"\"a\"\",b\"")]
    [InlineData("a;=1", "\"a;=1\"")]
    [InlineData("Zoë\n語", "\"Zoë\n語\"")]
    public async Task Csv_keeps_text_as_text_in_cells_and_headings(string text, string written)
    {
        using MemoryStream file = await WriteAsync(
            "out.csv",
            new ResultBlock
            {
                RowCount = 1,
                Columns =
                {
                    new ResultColumn { Name = text, Texts = { text } },
                },
            }
        );
        Assert.Equal($"{written}\n{written}\n", Encoding.UTF8.GetString(file.ToArray()));
    }

    [Fact]
    public async Task A_workbook_has_numbers_as_numbers_and_ids_and_formulas_as_text() =>
        Assert.Equal(
            [
                ["id", "age", "viable", "id"],
                ["007", 65.5, true, 0.1 + 0.2],
                ["=1+1", "old", false, null],
            ],
            Sheets(await WriteAsync("OUT.XLSX", Blocks))[0]
        );

    [Fact]
    public async Task Rows_that_a_sheet_cannot_hold_go_on_under_a_new_header()
    {
        List<List<object?[]>> sheets = Sheets(
            await WriteAsync(
                "out.xlsx",
                Blocks[0],
                Row((1 << 20) - 2, "last", "1", 1),
                Row((1 << 20) - 1, "a\0b", "1", 1)
            )
        );
        Assert.Equal(
            [
                ["id", "007", "last"],
                ["id", "ab"],
            ],
            sheets.SkipLast(1).Select(sheet => sheet.Select(row => row[0]).ToArray())
        );
    }

    [Theory]
    [InlineData("a\uFFFEb\uFFFFc\u001B", "abc")]
    [InlineData("_x0041_ and _x005F_", "_x0041_ and _x005F_")]
    [InlineData("Zoë\t😀\n語", "Zoë\t😀\n語")]
    public async Task A_workbook_is_well_formed_whatever_its_cells_and_headings_hold(string text, string read)
    {
        var block = new ResultBlock { RowCount = 1 };
        block.Columns.Add(new ResultColumn { Name = text, Texts = { text } });
        block.Columns.Add(new ResultColumn { Name = "half", Texts = { "a\uD800" } });

        Assert.Equal(
            [
                [read, "half"],
                [read, "a\uFFFD"],
            ],
            Sheets(await WriteAsync("out.xlsx", block))[0]
        );
    }

    [Fact]
    public async Task Parquet_has_distinct_names_and_null_for_a_figure_that_does_not_exist()
    {
        await using ParquetReader reader = await ParquetReader.CreateAsync(
            await WriteAsync("out.parquet", Blocks),
            cancellationToken: Token
        );
        using ParquetRowGroupReader rows = reader.OpenRowGroupReader(0);
        (string?[] ids, double?[] figures) = (new string[2], new double?[2]);
        await rows.ReadAsync(reader.Schema.DataFields[0], ids.AsMemory(), cancellationToken: Token);
        await rows.ReadAsync(reader.Schema.DataFields[3], figures.AsMemory(), cancellationToken: Token);

        Assert.Equal(["id", "age", "viable", "id_D"], reader.Schema.DataFields.Select(field => field.Name));
        Assert.Equal(["007", "=1+1"], ids.AsEnumerable());
        Assert.Equal([0.1 + 0.2, null], figures);
    }

    [Fact]
    public async Task A_workbook_and_a_parquet_file_state_their_basis_and_engine()
    {
        List<object?[]> lastSheet = Sheets(await WriteAsync("out.xlsx", Blocks))[^1];
        await using ParquetReader parquet = await ParquetReader.CreateAsync(
            await WriteAsync("out.parquet", Blocks),
            cancellationToken: Token
        );

        Assert.Contains(["Mortality", "=own.csv"], lastSheet);
        Assert.Contains(["basis", Made.BasisJson], lastSheet);
        Assert.Equal("1.2.3+abc", parquet.CustomMetadata["pricinggrid.engine_version"]);
        Assert.Equal(Made.BasisJson, parquet.CustomMetadata["pricinggrid.basis"]);
        Assert.Equal("Basis\n  Mortality: =own.csv", parquet.CustomMetadata["pricinggrid.statement"]);
    }

    private static ResultBlock Row(long offset, string id, string age, double? figure) =>
        new()
        {
            Offset = offset,
            RowCount = 1,
            Columns =
            {
                new ResultColumn { Name = "id", Texts = { id } },
                new ResultColumn { Name = "age", Texts = { age } },
                new ResultColumn { Name = "viable", Flags = { figure is not null } },
                new ResultColumn
                {
                    Name = "id",
                    Numbers = { figure ?? 0 },
                    Absent = { figure is null },
                },
            },
        };

    private static async Task<MemoryStream> WriteAsync(string name, params ResultBlock[] blocks)
    {
        var file = new MemoryStream();
        await ResultFile.WriterFor(name)!(blocks.ToAsyncEnumerable(), _ => Task.FromResult(Made), file, Token);
        file.Position = 0;
        return file;
    }

    private static List<List<object?[]>> Sheets(Stream file)
    {
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        using IExcelDataReader reader = ExcelReaderFactory.CreateOpenXmlReader(file);
        List<List<object?[]>> sheets = [];
        do
        {
            sheets.Add([]);
            while (reader.Read())
                sheets[^1].Add([.. Enumerable.Range(0, reader.FieldCount).Select(reader.GetValue)]);
        } while (reader.NextResult());
        return sheets;
    }
}
