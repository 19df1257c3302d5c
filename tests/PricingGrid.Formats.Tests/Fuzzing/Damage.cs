using System.Xml.Linq;

namespace PricingGrid.Formats.Tests;

/// <summary>Random damage to bytes, text, cells and XML.</summary>
internal static class Damage
{
    private static readonly string[] Splinters =
    [
        ",",
        ";",
        "\t",
        "|",
        "\"",
        "'",
        "\n",
        "\r",
        " ",
        "  ",
        "-",
        ".",
        "%",
        "‰",
        "(",
        ")",
        "0",
        "1",
        "2",
        "9",
        "000",
        "e",
        ":",
        "<",
        ">",
        "/",
        "+",
        "$",
        "é",
        "٣",
        "😀",
        "\0",
        "\uFEFF",
    ];

    private static readonly string[] Words =
    [
        "",
        "-",
        "N/A",
        "#N/A",
        "#REF!",
        "#SPILL!",
        "NaN",
        "Infinity",
        "#",
        "0",
        "1",
        "-1",
        "2",
        "0.5",
        "0,5",
        "1/2",
        "12",
        "60",
        "100",
        "130",
        "131",
        "1,000",
        "1.000",
        "2030",
        "22344",
        "1e17",
        "1e-28",
        "1e308",
        "2147483648",
        "0.99999999999999999999",
        new('9', 320),
        "5%",
        "(3)",
        "110+",
        "6M",
        "2030-03-04",
        "04/03/30",
        "29.02.1961",
        "9999-12-31",
        "age",
        "qx",
        "px",
        "lx",
        "male",
        "F",
        "year",
        "Duration",
        "Ultimate",
        "improvement",
        "per 1000",
        "date",
        "term",
        "premium",
        "birth_date",
        "Table Name:",
        "sep=;",
    ];

    private static readonly string[] Attributes = ["r", "t", "s"];
    private static readonly string[] AttributeValues =
    [
        "",
        "0",
        "1",
        "2",
        "3",
        "61",
        "131",
        "2031",
        "9999",
        "-1",
        "x",
        "A1",
        "B2",
        "C3",
        "B",
        "s",
        "e",
        "b",
        "d",
        "n",
        "str",
        "inlineStr",
    ];

    public static T Pick<T>(this Random random, IReadOnlyList<T> items) => items[random.Next(items.Count)];

    /// <summary>Usually once, and up to five times.</summary>
    public static void Repeat(this Random random, Action edit)
    {
        for (var edits = random.Next(2) == 0 ? 1 : random.Next(2, 6); edits > 0; edits--)
            edit();
    }

    public static byte[] Bytes(byte[] content, Random random)
    {
        var bytes = content.ToList();
        random.Repeat(() =>
            Items(bytes, random, old => (byte)(random.Next(2) == 0 ? random.Next(256) : old ^ (1 << random.Next(8))))
        );
        return [.. bytes];
    }

    public static string Text(string text, Random random)
    {
        var at = random.Next(text.Length + 1);
        var length = Math.Min(random.Next(4), text.Length - at);
        return random.Next(200) switch
        {
            0 when text.Length < 2_000 => text.Insert(
                at,
                string.Concat(
                    Enumerable.Repeat(
                        text.Substring(at, random.Next(Math.Min(40, text.Length - at + 1))),
                        Campaign.IsLong ? 2_000 : 20
                    )
                )
            ),
            < 5 => text[..at],
            < 40 => text.Remove(at, length),
            < 60 => text.Remove(at, length).Insert(at, random.Pick(Words)),
            _ => text.Remove(at, length / 2).Insert(at, random.Pick(Splinters)),
        };
    }

    public static string Cell(string cell, Random random) =>
        random.Next(2) == 0 ? random.Pick(Words) : Text(cell, random);

    /// <summary>Makes of a figure what no reader may take for one.</summary>
    public static string Garbled(string cell, Random random) =>
        random.Next(4) == 0
            ? random.Pick(["#REF!", "#DIV/0!"])
            : cell.Insert(random.Next(cell.Length + 1), random.Pick(["O", "?", "_"]));

    /// <summary>Changes a cell, the cells of a row, the rows or the columns. The first <paramref name="kept"/> rows stay, but for their columns.</summary>
    public static void Grid(List<List<string>> rows, Random random, int kept = 0)
    {
        var body = rows[kept..];
        var row = body.Count > 0 ? random.Pick(body) : [];
        var column = random.Next(row.Count + 1);
        switch (random.Next(8))
        {
            case 0:
                Items(body, random, _ => [Cell("", random)], copy: cells => [.. cells]);
                rows.RemoveRange(kept, rows.Count - kept);
                rows.AddRange(body);
                break;
            case 1:
                Items(row, random, cell => Cell(cell, random));
                break;
            case 2:
                rows.FindAll(cells => column < cells.Count).ForEach(cells => cells.RemoveAt(column));
                break;
            case 3:
                var (heading, cell) = (random.Pick(Words), random.Pick(Words));
                rows.FindAll(cells => column <= cells.Count)
                    .ForEach(cells => cells.Insert(column, cells == rows[0] ? heading : cell));
                break;
            case var _ when column < row.Count:
                row[column] = Cell(row[column], random);
                break;
        }
    }

    /// <summary>Drops, repeats, moves or renames an element, or changes its text or an attribute.</summary>
    public static void Xml(XElement root, Random random)
    {
        if (root.Descendants().ToList() is not [_, ..] elements)
            return;
        var (element, other) = (random.Pick(elements), random.Pick(elements));
        switch (random.Next(8))
        {
            case 0:
                element.Remove();
                break;
            case 1:
                element.AddAfterSelf(new XElement(element));
                break;
            case 2:
                other.AddBeforeSelf(new XElement(element));
                element.Remove();
                break;
            case 3:
                element.Name = random.Next(2) == 0 ? other.Name : element.Name.Namespace + "f";
                break;
            case 4 or 5:
                element.SetAttributeValue(
                    element
                        .Attributes()
                        .FirstOrDefault(each => !each.IsNamespaceDeclaration && random.Next(3) > 0)
                        ?.Name
                        ?? random.Pick(Attributes),
                    random.Next(8) == 0 ? null : random.Pick(AttributeValues)
                );
                break;
            default:
                var leaf = element.DescendantsAndSelf().First(each => !each.HasElements);
                leaf.Value = string.Concat(Cell(leaf.Value, random).Where(System.Xml.XmlConvert.IsXmlChar));
                break;
        }
    }

    /// <summary>Drops, repeats, swaps or changes an item.</summary>
    public static void Items<T>(List<T> items, Random random, Func<T, T> change, Func<T, T>? copy = null)
    {
        if (items.Count == 0)
            return;
        var (at, other) = (random.Next(items.Count), random.Next(items.Count));
        switch (random.Next(6))
        {
            case 0:
                items.RemoveAt(at);
                break;
            case 1:
                items.Insert(other, copy is null ? items[at] : copy(items[at]));
                break;
            case 2:
                (items[at], items[other]) = (items[other], items[at]);
                break;
            default:
                items[at] = change(items[at]);
                break;
        }
    }
}
