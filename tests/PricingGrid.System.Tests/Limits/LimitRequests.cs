using System.IO.Compression;
using System.Text;

namespace PricingGrid.SystemTests;

/// <summary>The JSON of requests that have one size or figure set to a given value.</summary>
internal static class LimitRequests
{
    public const string GompertzLaw = """ "gompertz": { "modalAge": 90, "dispersion": 10 } """;
    public const string ShortTable = """ "table": { "rates": { "firstAge": 65, "q": [0.5, 1] } } """;
    public const string LifeAt65 = """ "annuitant": { "age": 65 } """;
    public const string Force = """ "force": 0.03 """;

    /// <summary>The entries of a JSON list or the lines of a file, made from their indexes.</summary>
    public static string Repeat(double count, Func<int, string> entry, string separator = ",") =>
        string.Join(separator, Enumerable.Range(0, (int)count).Select(entry));

    /// <summary>Each argument is the inside of one object of the request, or further fields with their leading comma.</summary>
    public static string Quote(
        string contract = LifeAt65,
        string mortality = GompertzLaw,
        string interest = Force,
        string moreBasis = "",
        string more = ""
    ) =>
        $$"""{ "contract": { {{contract}} }, "basis": { "mortality": { {{mortality}} }, "interest": { {{interest}} } {{moreBasis}} } {{more}} }""";

    public static string ConstantForce(double force) => $$""" "exponential": { "force": {{force}} } """;

    public static string Letters(double count) => new('a', (int)count);

    /// <summary>An entry of a basis's <c>mortalityClasses</c>.</summary>
    public static string ClassEntry(string name) => $$""" "{{name}}": { "mortality": { {{GompertzLaw}} } } """;

    public static string Curve(double points) =>
        $$""" "curve": { "kind": "CURVE_KIND_ZERO_EFFECTIVE", "points": [{{Repeat(points, i => $$"""{"years":{{(i + 1) / 20.0}},"rate":0.03}""")}}] } """;

    public static string SweepJob(string parameter, double from, double to, double count, string? quote = null) =>
        $$"""{ "sweep": { "quote": {{quote ?? Quote()}}, "axes": [{ "parameter": "{{parameter}}", "from": {{from}}, "to": {{to}}, "count": {{count}} }] } }""";

    public static string BulkJob(string fields) => $$"""{ "bulk": { "basis": {{Books.PaperBasis}}, {{fields}} } }""";

    public static string BookJob(byte[] file) => BulkJob($""" "file": {Upload(file)} """);

    public static string Upload(string text) => Upload(Encoding.UTF8.GetBytes(text));

    public static string Upload(byte[] file) => $$"""{ "content": "{{Convert.ToBase64String(file)}}" }""";

    public static string Pool(string fields) => $$"""{ "quote": {{Quote(more: """, "premium": 1""")}}, {{fields}} }""";

    public static string VariableAnnuity(double paths, string mortality = GompertzLaw) =>
        $$"""
            { "policyholder": { "age": 65 }, "basis": { "mortality": { {{mortality}} }, "interest": { {{Force}} } },
              "premium": 1, "fund": { "volatility": 0.16, "fee": 0.01 },
              "withdrawal": { "rate": 0.05, "stepUp": true }, "paths": {{(long)paths}} }
            """;

    public static string Calibration(double quotes) =>
        $$"""
            { "quotes": [{{Repeat(quotes, i =>
                $$"""{ "contract": { "annuitant": { "age": {{60 + i % 20}} } }, "premium": 100, "income": {{6 + i % 20 * 0.25}} }"""
            )}}],
              "basis": {{Books.PaperBasis}}, "fit": ["PARAMETER_MODAL_AGE", "PARAMETER_FORCE"] }
            """;

    public static string Equilibrium(double survivals = 2, double incomes = 2, double refunds = 0) =>
        $$"""
            { "riskAversion": 1, "initialIncome": 2,
              "survival": [{{Repeat(survivals, i =>
                $$"""{ "value": {{0.4 + 0.4 * i / survivals}}, "probability": {{1 / survivals}} }"""
            )}}],
              "laterIncome": [{{Repeat(incomes, i =>
                $$"""{ "value": {{2 * i / incomes}}, "probability": {{1 / incomes}} }"""
            )}}],
              "refundPrices": [{{Repeat(refunds, i => $"{0.45 - i * 0.01}")}}] }
            """;

    /// <summary>A mortality table in CSV, with a note that widens its first line to this many columns.</summary>
    public static string TableCsv(double columns = 2) =>
        $"Notes{new string(',', (int)columns - 1)}end\n\nage,qx\n{Repeat(41, i => $"{60 + i},{(i < 40 ? 0.01 + i * 0.01 : 1):0.00}", "\n")}\n";

    /// <summary>A book of one row, whose parts unpack to exactly this many bytes. Its sheet ends in elements nested to this depth.</summary>
    public static byte[] Workbook(double unpackedBytes, int depth = 1)
    {
        string nested = Repeat(depth, _ => "<extLst>", "") + Repeat(depth, _ => "</extLst>", "");
        const string Main = "xmlns=\"http://schemas.openxmlformats.org/spreadsheetml/2006/main\"";
        const string Relations = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
        static string Relation(string type, string target) =>
            $"""<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships"><Relationship Id="r1" Type="{Relations}/{type}" Target="{target}"/></Relationships>""";

        Dictionary<string, string> parts = new()
        {
            ["_rels/.rels"] = Relation("officeDocument", "xl/workbook.xml"),
            ["xl/_rels/workbook.xml.rels"] = Relation("worksheet", "sheet.xml"),
            ["xl/workbook.xml"] =
                $"""<workbook {Main} xmlns:r="{Relations}"><sheets><sheet name="Book" sheetId="1" r:id="r1"/></sheets></workbook>""",
            ["xl/sheet.xml"] =
                $"""<worksheet {Main}><sheetData><row><c t="inlineStr"><is><t>age</t></is></c></row><row><c><v>65</v></c></row></sheetData>{nested}</worksheet>""",
        };
        long padding = (long)unpackedBytes - parts.Values.Sum(part => part.Length);
        byte[] filler = Encoding.ASCII.GetBytes("<!---->".PadLeft(1 << 20));

        using var file = new MemoryStream();
        using (var zip = new ZipArchive(file, ZipArchiveMode.Create))
        {
            foreach ((string name, string xml) in parts)
            {
                using Stream part = zip.CreateEntry(name).Open();
                part.Write(Encoding.ASCII.GetBytes(xml));
                for (long left = name == "xl/sheet.xml" ? padding : 0; left > 0; left -= filler.Length)
                    part.Write(filler, 0, (int)Math.Min(left, filler.Length));
            }
        }

        return file.ToArray();
    }
}
