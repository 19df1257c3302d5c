using System.Xml.Linq;

namespace PricingGrid.Formats.Tests;

/// <summary>Damage below the cells, which tables, curves and books all read through.</summary>
[Collection(nameof(Campaign))]
public class WorkbookFuzzTests
{
    private const string Fields = @"^(content|select\.\w+)$";

    private static readonly Seed[] All = [.. Seeds.Tables[^8..], .. Seeds.Curves[^6..], .. Seeds.Books];

    [Fact]
    public void A_damaged_workbook_is_refused_or_loses_no_cell() => Campaign.Run(900, Fields, random =>
        {
            var seed = random.Pick(All);
            var sheet = Xlsx.Sheet(seed.Rows(), hasFormats: random.Next(2) == 0);
            return random.Next(4) switch
            {
                0 => OfArchive(Xlsx.Of(("A", sheet)), random),
                1 => OfParts([.. Xlsx.Parts(("A", sheet))], seed, random),
                _ => OfSheet(XElement.Parse(sheet), seed, random),
            };
        });

    private static Trial OfArchive(byte[] sound, Random random)
    {
        // Without its first four bytes it would be read as text.
        byte[] content = [.. sound[..4], .. Damage.Bytes(sound[4..], random)];
        return new Trial(content, "archive", () => Assert.Equal(Cells(sound), Cells(content)));
    }

    private static Trial OfParts(List<(string Path, string Text)> parts, Seed seed, Random random)
    {
        Damage.Items(parts, random, part =>
        {
            var root = XElement.Parse(part.Text);
            Damage.Xml(root, random);
            return (
                part.Path,
                random.Next(3) == 0 ? string.Concat(Damage.Text(part.Text, random).EnumerateRunes()) : $"{root}"
            );
        });
        var content = Xlsx.Zip([.. parts]);
        return new Trial(content, "parts", () => ReadAsEach(content, seed));
    }

    private static Trial OfSheet(XElement sheet, Seed seed, Random random)
    {
        random.Repeat(() => Damage.Xml(sheet, random));
        var xml = sheet.ToString(SaveOptions.DisableFormatting);
        return new Trial(System.Text.Encoding.UTF8.GetBytes(xml), "sheet", () =>
        {
            var content = Xlsx.Of(("A", xml));
            var (read, written) = (Cells(content), SecondReading.Cells(sheet).ToList());
            Assert.DoesNotContain(null, written);
            Assert.True(written.Count <= read.Count, $"Only these are read: {string.Join('|', read)}");
            // A format, a type or an error code may change how a cell is spelled, but never make it another number.
            foreach (var cell in read.Where(cell => double.TryParse(cell, out _) && !written.Contains(cell)))
                Assert.Contains(written, each =>
                    double.TryParse(each, System.Globalization.NumberStyles.Float, null, out var value)
                    && value.Equals(double.Parse(cell))
                );
            ReadAsEach(content, seed);
        });
    }

    private static List<string> Cells(byte[] content) =>
        [
            .. GridFile
                .Sheets(new MemoryStream(content), 1 << 20)
                .SelectMany(sheet => sheet.Rows)
                .SelectMany(row => row.Cells)
                .Where(cell => cell.Length > 0),
        ];

    private static void ReadAsEach(byte[] content, Seed seed)
    {
        Campaign.IsRead(() => Soundness.Check(ReadTable(content, seed.Select)), Fields);
        Campaign.IsRead(() => Soundness.Check(ReadCurve(content, seed.Select)), Fields);
        Campaign.IsRead(() => Assert.Distinct(ReadBook(content).Quotes.Select(quote => quote.Row)), Fields);
    }
}
