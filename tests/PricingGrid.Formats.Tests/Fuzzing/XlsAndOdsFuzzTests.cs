using System.Xml.Linq;

namespace PricingGrid.Formats.Tests;

/// <summary>Damage to the container and the records of an xls workbook, and to the archive and the XML of an ods one.</summary>
[Collection(nameof(Campaign))]
public class XlsAndOdsFuzzTests
{
    private const string Fields = @"^(content|select\.\w+)$";

    private static readonly Seed[] All = [.. Seeds.Tables[^8..], .. Seeds.Curves[^6..], .. Seeds.Books];
    private static readonly uint[] Extremes = [0, 1, 2, 0xFF, 0xFFFF, 0x7FFFFFFF, 0xFFFFFFFE, 0xFFFFFFFF];
    private static readonly string[] Counts =
    [
        "number-rows-repeated",
        "number-columns-repeated",
        "number-rows-spanned",
        "number-columns-spanned",
    ];

    [Fact]
    public void A_damaged_xls_workbook_is_refused_or_read_soundly() => Campaign.Run(600, Fields, random =>
        {
            Seed seed = random.Pick(All);
            byte[] settings = [.. Xls.Record(0xFC, 1u, 1u, 2, "qx"), .. Xls.Record(0x041E, 164, 4, "0.0%")];
            byte[] cells =
            [
                .. Xls.Cells(seed.Rows()),
                .. Xls.Record(0xFD, 20, 0, 0, 0u),
                .. Xls.Record(0xE5, 1, 20, 21, 0, 1),
            ];
            byte[] records = Xls.Records(settings, ("A", false, cells));
            bool isContainer = random.Next(2) == 0;
            byte[] content = isContainer ? Xls.Container(records) : records;
            if (random.Next(3) == 0)
                content = [.. content[..4], .. Damage.Bytes(content[4..], random)];
            else
                random.Repeat(() => Overwrite(content, random));
            byte[] workbook = isContainer ? content : Xls.Container(content);
            return new Trial(workbook, isContainer ? "container" : "records", () => ReadAsEach(workbook, seed));
        });

    [Fact]
    public void A_damaged_ods_workbook_is_refused_or_read_soundly() => Campaign.Run(500, Fields, random =>
        {
            Seed seed = random.Pick(All);
            string content = Ods.Content(Ods.Sheet("A", Ods.Rows(seed.Rows())));
            if (random.Next(4) == 0)
            {
                // An archive has checksums, so damage to it changes no cell.
                byte[] sound = Ods.Zip(content);
                byte[] damaged = [.. sound[..4], .. Damage.Bytes(sound[4..], random)];
                return new Trial(damaged, "archive", () => Assert.Equal(ReadLines(sound), ReadLines(damaged)));
            }

            var root = XElement.Parse(content);
            random.Repeat(() => Damage.Xml(root, random));
            XName count = XName.Get(random.Pick(Counts), OdsWorkbook.TableNamespace);
            random
                .Pick([.. root.DescendantsAndSelf()])
                .SetAttributeValue(count, random.Pick(Extremes.Where(value => value != 0xFFFF).ToList()));
            byte[] workbook = Ods.Zip(root.ToString(SaveOptions.DisableFormatting));
            return new Trial(workbook, "nodes", () => ReadAsEach(workbook, seed));
        });

    // Lengths, counts and offsets are what a binary reader trusts.
    private static void Overwrite(byte[] content, Random random)
    {
        byte[] value = BitConverter.GetBytes(random.Next(2) == 0 ? random.Pick(Extremes) : (uint)random.Next(16));
        int length = random.Pick([1, 2, 4]);
        int place = 4 + (random.Next(content.Length - 8) / length * length);
        value.AsSpan(0, length).CopyTo(content.AsSpan(place));
    }

    private static void ReadAsEach(byte[] content, Seed seed)
    {
        List<int> numbers =
        [
            .. GridFile
                .Sheets(new MemoryStream(content), Limit)
                .Take(1)
                .SelectMany(sheet => sheet.Rows)
                .Select(row => row.Number),
        ];
        Assert.Equal(numbers.Distinct().Order(), numbers);
        Campaign.IsRead(() => Soundness.Check(ReadTable(content, seed.Select)), Fields);
        Campaign.IsRead(() => Soundness.Check(ReadCurve(content, seed.Select)), Fields);
        Campaign.IsRead(() => Assert.Distinct(ReadBook(content).Quotes.Select(quote => quote.Row)), Fields);
    }
}
