using System.Text;
using System.Text.RegularExpressions;
using System.Xml.Linq;

namespace PricingGrid.Formats.Tests;

/// <summary>Tables and curves, both seen as rates under keys.</summary>
[Collection(nameof(Campaign))]
public partial class RateFuzzTests
{
    private const string Fields = @"^(content|select\.\w+)$";

    private delegate Outcome Reader(byte[] content, string select);

    [Fact]
    public void A_damaged_table_is_refused_or_gives_its_own_figures() =>
        Campaign.Run(3_000, Fields, random => OfGrid(random.Pick(Seeds.Tables), Table, random));

    [Fact]
    public void A_damaged_curve_is_refused_or_gives_its_own_figures() =>
        Campaign.Run(2_000, Fields, random => OfGrid(random.Pick(Seeds.Curves), Curve, random));

    [Fact]
    public void Damaged_XTbML_is_refused_or_gives_its_own_figures() => Campaign.Run(1_500, Fields, random =>
        {
            var seed = random.Pick(Seeds.Xtbml);
            var root = XElement.Parse(seed.Text);
            byte[] Saved() => Encoding.UTF8.GetBytes(root.ToString(SaveOptions.DisableFormatting));
            switch (random.Next(4))
            {
                case 0:
                    return OfText(seed, Table, random);
                case 1:
                    Garble(random.Pick([.. root.Descendants("Values").Descendants()]), random);
                    return Unchanged("garbled node", seed.Bytes, Saved(), seed, Table);
                default:
                    random.Repeat(() => Damage.Xml(root, random));
                    return FromSource("nodes", Saved(), root.Value, seed, Table);
            }
        });

    private static Trial OfGrid(Seed seed, Reader read, Random random)
    {
        var (rows, saving) = (seed.Rows(), Saving.Any(random));
        var sound = saving.Save(rows);
        var row = random.Pick(rows.FindAll(cells => cells.Exists(IsFigure)));
        switch (random.Next(9))
        {
            case 0 or 1:
                return OfText(seed, read, random);
            case 2 or 3:
                // A code for a sex is a name, and a garbled one names another table.
                var column = random.Pick([
                    .. Enumerable
                        .Range(0, row.Count)
                        .Where(each => IsFigure(row[each]) && rows[0].ElementAtOrDefault(each) != "sex"),
                ]);
                row[column] = Damage.Garbled(row[column], random);
                return Unchanged("garbled cell", sound, saving.Save(rows), seed, read);
            case 4
                when saving.Separator is not null
                    && row.Count == rows.Max(cells => cells.Count)
                    && row.FindLastIndex(cell => Regex.IsMatch(cell, @"^\d+\.\d+$")) is >= 0 and var split:
                row.InsertRange(split + 1, row[split].Split('.'));
                row.RemoveAt(split);
                return Unchanged("split cell", sound, saving.Save(rows), seed, read);
            case 5:
                rows.Insert(rows.IndexOf(row) + 1, random.Pick<List<string>>([row, [], ["Page 2"]]));
                return Unchanged("added row", sound, saving.Save(rows), seed, read);
            default:
                random.Repeat(() => Damage.Grid(rows, random));
                rows = rows.ConvertAll(cells => cells.ConvertAll(cell => string.Concat(cell.EnumerateRunes())));
                return FromSource("cells", saving.Save(rows), saving.Text(rows), seed, read);
        }
    }

    private static Trial OfText(Seed seed, Reader read, Random random)
    {
        var text = seed.Text;
        random.Repeat(() => text = Damage.Text(text, random));
        var content = random.Next(3) == 0 ? Damage.Bytes(seed.Bytes, random) : Encoding.UTF8.GetBytes(text);
        return FromSource("text", content, Encoding.Latin1.GetString(content), seed, read);
    }

    private static void Garble(XElement element, Random random)
    {
        if (random.Next(3) == 0)
            element.Name += "x";
        else if (element.HasElements || random.Next(2) == 0)
            element.SetAttributeValue(
                "t",
                element.Attribute("t") is { } key && random.Next(2) == 0 ? Damage.Garbled(key.Value, random) : null
            );
        else
            element.Value = Damage.Garbled(element.Value, random);
    }

    /// <summary>Damage that spells no other figure changes no rate, or else is refused or warned of.</summary>
    private static Trial Unchanged(string note, byte[] sound, byte[] damaged, Seed seed, Reader read) =>
        new(damaged, $"{note} in {seed.Text.Split('\n')[0]}, {seed.Select}", () =>
        {
            var (before, after) = (read(sound, seed.Select), read(damaged, seed.Select));
            if (!after.Warnings.Except(before.Warnings).Any())
                Assert.Equal(before.Rates, after.Rates);
        });

    /// <summary>Each rate, or its complement, has the digits of a number in the file, unless it is said to come from survivors.</summary>
    private static Trial FromSource(string note, byte[] content, string source, Seed seed, Reader read) =>
        new(content, note, () =>
        {
            var (rates, warnings) = read(content, seed.Select);
            var digits = string.Concat(source.Where(char.IsAsciiDigit));
            bool IsWritten(decimal rate) =>
                digits.Contains(string.Concat($"{rate}".Where(char.IsAsciiDigit)).Trim('0'));
            // A rate of more digits may have been rounded.
            foreach (
                var (key, rate) in rates.Where(each =>
                    Math.Round(each.Rate, 12) == each.Rate && !warnings.Any(warning => warning.Contains("survivors"))
                )
            )
                Assert.True(
                    IsWritten((decimal)rate) || IsWritten(1 - (decimal)rate) || digits.Contains("99999999999"),
                    $"{rate} at {key} is not in the file, read with {seed.Select}."
                );
        });

    private static bool IsFigure(string cell) => Figure().IsMatch(cell);

    private static Outcome Table(byte[] content, string select)
    {
        var table = ReadTable(content, select);
        Soundness.Check(table);
        var (rates, scale) = (table.Content.Rates ?? new(), table.Content.Scale ?? new());
        return new(
            [
                .. rates.Q.Select((q, i) => ($"age {rates.FirstAge + i}", q)),
                .. table.Content.SelectRates.SelectMany(row => row.Q.Select((q, i) => ($"[{row.IssueAge}]+{i}", q))),
                .. scale.Ages.SelectMany(
                    (row, age) =>
                        row.Rates.Select((rate, i) => ($"age {scale.FirstAge + age} in {scale.FirstYear + i}", rate))
                ),
            ],
            table.Warnings
        );
    }

    private static Outcome Curve(byte[] content, string select)
    {
        var curve = ReadCurve(content, select);
        Soundness.Check(curve);
        return new([.. curve.Points.Select(point => ($"term {point.Years}", point.Rate))], curve.Warnings);
    }

    [GeneratedRegex(@"^[-(.]?[0-9]")]
    private static partial Regex Figure();

    private sealed record Outcome(List<(string Key, double Rate)> Rates, IList<string> Warnings);
}
