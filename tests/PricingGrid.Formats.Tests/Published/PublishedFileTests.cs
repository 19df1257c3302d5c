using System.Diagnostics;
using System.Formats.Tar;
using System.Text;
using ExcelDataReader;

namespace PricingGrid.Formats.Tests;

/// <summary>Reads publishers' own files, which the project does not ship. They run only when asked for: see docs/files.md.</summary>
public class PublishedFileTests
{
    private static string Folder =>
        Environment.GetEnvironmentVariable("PUBLISHED_FILES")
        ?? throw new InvalidOperationException("Set PUBLISHED_FILES to the folder of published files.");

    [Theory(Explicit = true)]
    [InlineData("PerLifeTables_M_Hist_TR2020.csv", "year=2017", 119, "2017,65,", ',', 2)]
    [InlineData("fltper_1x1.txt", "year=2015", 110, "2015 65 ", ' ', 3)]
    [InlineData("Sterbetafel2022-2024.csv", "sex=SEX_MALE", 100, "65 Jahre;", ';', 1)]
    [InlineData("Sterbetafel2022-2024.csv", "sex=SEX_FEMALE", 100, "65 Jahre;", ';', 15)]
    [InlineData("nationallifetables3yearuk_2017-2019_male.csv", "", 100, "65,", ',', 2)]
    [InlineData("soa-t17.csv", "", 100, "65,", ',', 1)]
    [InlineData("soa-t428.csv", "", 105, "65,", ',', 1)]
    public void A_published_table_has_the_rate_that_its_line_for_age_65_shows(
        string name,
        string select,
        int lastAge,
        string line,
        char separator,
        int column
    )
    {
        var table = ReadTable(Bytes("tables", name), select);

        Soundness.Check(table);
        Assert.Equal(lastAge, table.LastAge);
        Assert.Equal(
            double.Parse(Cells("tables", name, line, separator)[column].Replace(',', '.')),
            table.Content.Rates.Q[65 - table.Content.Rates.FirstAge]
        );
    }

    [Fact(Explicit = true)]
    public void The_ONS_workbook_reads_like_the_CSV_of_one_of_its_tables() =>
        Assert.Equal(
            ReadTable(Bytes("tables", "nationallifetables3yearuk_2017-2019_male.csv")).Content,
            ReadTable(Bytes("tables", "nationallifetables3yearuk.xlsx"), "sheet=2017-2019&sex=SEX_MALE").Content
        );

    [Theory(Explicit = true)]
    [InlineData("tables", "nationallifetables3yearuk.xlsx")]
    [InlineData("curves", "EIOPA_RFR_20210731_Term_Structures.xlsx")]
    [InlineData("wild", "TGF05-TGH05.xls")]
    [InlineData("wild", "cmi-92series.xls")]
    public void Every_cell_of_a_published_workbook_reads_as_another_reader_has_it(string folder, string name)
    {
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        using var other = ExcelReaderFactory.CreateReader(new MemoryStream(Bytes(folder, name)));
        foreach (var sheet in GridFile.Sheets(new MemoryStream(Bytes(folder, name)), Limit))
        {
            Assert.Equal(other.Name, sheet.Name);
            var rows = sheet.Rows.ToDictionary(row => row.Number);
            for (var number = 1; other.Read(); number++)
            {
                foreach (var column in Enumerable.Range(0, other.FieldCount).Where(column => !other.IsDBNull(column)))
                {
                    var cell = rows.GetValueOrDefault(number)?[column] ?? "";
                    if (other.GetValue(column) is double figure)
                        Assert.Equal(figure, double.Parse(cell.Replace("%", "e-2")));
                    else
                        Assert.Equal(
                            other.GetValue(column) is DateTime date
                                ? $"{date:yyyy-MM-dd}"
                                : $"{other.GetValue(column)}".Trim(),
                            cell
                        );
                }
            }
            other.NextResult();
        }
    }

    [Theory(Explicit = true)]
    [InlineData("2025-daily-treasury-rates.csv", "2025-07-11", "2025-07-11")]
    [InlineData("daily-treasury-rates.csv", "2005-01-03", "01/03/2005")]
    [InlineData("treasury_real_yield_all.csv", "2021-07-09", "2021-07-09")]
    public void A_Treasury_curve_has_the_yields_of_its_days_line(string name, string date, string line)
    {
        var curve = ReadCurve(Bytes("curves", name), $"date={date}");

        Assert.Equal(CurveKind.ParSemiannual, curve.Kind);
        Assert.Equal(
            Cells("curves", name, line, ',')
                .Skip(1)
                .Where(cell => cell.Length > 0)
                .Select(cell => double.Parse($"{cell}e-2")),
            curve.Points.Select(point => point.Rate)
        );
    }

    [Theory(Explicit = true)]
    [InlineData("Curves_no_VA.csv", "column=Euro")]
    [InlineData("EIOPA_RFR_20210731_Term_Structures.xlsx", "sheet=RFR_spot_with_VA&column=United Kingdom")]
    public void An_EIOPA_curve_has_an_effective_zero_rate_for_each_of_150_years(string name, string select)
    {
        var curve = ReadCurve(Bytes("curves", name), select);

        Soundness.Check(curve);
        Assert.Equal((CurveKind.ZeroEffective, 150, 150), (curve.Kind, curve.Points.Count, curve.LastYears));
        Assert.Empty(curve.Warnings);
    }

    [Fact(Explicit = true)]
    public void Every_file_of_the_XTbML_corpus_is_read_or_refused_for_a_known_cause()
    {
        var counts = new SortedDictionary<string, int>(Corpus().CountBy(file => Outcome(file, "")).ToDictionary());

        TestContext.Current.TestOutputHelper?.WriteLine(
            string.Join('\n', counts.Select(count => $"{count.Value, 5} {count.Key}"))
        );
        Assert.Equal(
            new SortedDictionary<string, int>
            {
                ["Aggregate"] = 650,
                ["Select"] = 215,
                ["ImprovementScale"] = 27,
                ["needs part, then Aggregate"] = 10,
                ["needs birthYear, then Aggregate"] = 3,
                ["refused: content type"] = 556,
                ["refused: The title"] = 2,
                ["refused: abridged"] = 41,
                ["refused: month and age"] = 2,
                ["refused: exponential formula"] = 1,
                ["refused: cannot rise"] = 1,
            },
            counts
        );
    }

    private static string Outcome(byte[] file, string select)
    {
        try
        {
            var table = ReadTable(file, select);
            Soundness.Check(table);
            return $"{table.Kind}";
        }
        catch (BadRequestException refusal)
        {
            string[] causes =
            [
                "content type",
                "The title",
                "abridged",
                "month and age",
                "exponential formula",
                "cannot rise",
            ];
            return (refusal.Violations[0].Field, select) switch
            {
                ("select.part", "") => $"needs part, then {Outcome(file, "part=2")}",
                ("select.birthYear", "") => $"needs birthYear, then {Outcome(file, "birthYear=2000")}",
                _ => $"refused: {causes.FirstOrDefault(refusal.Message.Contains, refusal.Message)}",
            };
        }
    }

    private static IEnumerable<byte[]> Corpus()
    {
        using var xz = Process.Start(
            new ProcessStartInfo("xz", ["-dc", Path.Combine(Folder, "xtbml-corpus.tar.xz")])
            {
                RedirectStandardOutput = true,
            }
        )!;
        using var archive = new TarReader(xz.StandardOutput.BaseStream);
        while (archive.GetNextEntry() is { } entry)
        {
            if (entry.DataStream is null)
                continue;
            var file = new byte[entry.Length];
            entry.DataStream.ReadExactly(file);
            yield return file;
        }
    }

    private static byte[] Bytes(string kind, string name) => File.ReadAllBytes(Path.Combine(Folder, kind, name));

    private static string[] Cells(string kind, string name, string start, char separator) =>
        File.ReadLines(Path.Combine(Folder, kind, name))
            .Select(line => string.Join(' ', line.Split(' ', StringSplitOptions.RemoveEmptyEntries)))
            .Last(line => line.StartsWith(start, StringComparison.Ordinal))
            .Split(separator);
}
