using System.Text;
using System.Text.Json;

namespace PricingGrid.Formats.Tests;

/// <summary>Calls the readers. A selection is written as a query: "year=2020&amp;sex=male".</summary>
internal static class Uploads
{
    public const long Limit = 256 << 20;

    public static Table ReadTable(string text, string select = "") => ReadTable(Encoding.UTF8.GetBytes(text), select);

    public static Table ReadTable(byte[] content, string select = "") =>
        TableFile.Read("upload", content, Select(select), Limit);

    public static Curve ReadCurve(string text, string select = "") => ReadCurve(Encoding.UTF8.GetBytes(text), select);

    public static Curve ReadCurve(byte[] content, string select = "") =>
        CurveFile.Read("upload", content, Select(select), Limit);

    public static Book ReadBook(byte[] content, Selection? select = null) =>
        BookReader.Read(
            () => new MemoryStream(content),
            BookPurpose.Pricing(new Bulk { Basis = new Basis { ValuationDate = "2026-12-31" } }),
            select,
            maxUnpackedBytes: 1 << 20
        );

    /// <summary>Each row's cells, parted by "|".</summary>
    public static List<string> ReadLines(byte[] workbook) =>
        [
            .. GridFile
                .Sheets(new MemoryStream(workbook), Limit)
                .SelectMany(sheet => sheet.Rows)
                .Select(row => string.Join('|', row.Cells)),
        ];

    public static Selection? Select(string query)
    {
        if (query.Length == 0)
            return null;
        Dictionary<string, string> fields = query
            .Split('&')
            .Select(pair => pair.Split('=', 2))
            .DistinctBy(pair => pair[0])
            .ToDictionary(pair => pair[0], pair => pair[1]);
        return Selection.Parser.ParseJson(JsonSerializer.Serialize(fields));
    }

    public static void AssertRates(Table table, int firstAge, params double[] q) =>
        Assert.Equal(new Rates { FirstAge = firstAge, Q = { q } }, table.Content.Rates);

    public static void AssertSelectRates(Table table, params (int IssueAge, double[] Q)[] rows) =>
        Assert.Equal(
            rows.Select(row => new SelectRates { IssueAge = row.IssueAge, Q = { row.Q } }),
            table.Content.SelectRates
        );

    public static void AssertPoints(Curve curve, params (double Years, double Rate)[] points) =>
        Assert.Equal(points, curve.Points.Select(point => (point.Years, point.Rate)));

    public static void AssertRefused(Func<object> read, string field, string words)
    {
        var violation = Assert.Throws<BadRequestException>(read).Violations[0];
        Assert.Contains(words, violation.Description);
        Assert.Equal(field, violation.Field);
    }
}
