using System.Text;
using System.Text.RegularExpressions;

namespace PricingGrid.Formats.Tests;

/// <summary>A column of a sheet: its header, and a cell for each key.</summary>
internal sealed record SampleColumn(string Header, List<string> Cells);

/// <summary>Lays out a column of keys and some columns of figures at random, as people do, and saves them in any format.</summary>
internal static partial class RandomSheet
{
    // Each holds a word or a number that a careless reader would take for a unit, a key or a header.
    private static readonly string[][] Remarks =
    [
        ["Our assumptions for 2030"],
        ["Updated each month, within 5 days"],
        ["Day count", "ACT/365"],
        ["Interest at 3 percent"],
        ["Sample of 1 per 1000 policies"],
        ["Shock", "100 bps"],
        ["Expenses", "in %"],
        ["Version", "3"],
        ["Term structure and age profile"],
    ];

    private static readonly string[][] Notes =
    [
        ["Source: our own"],
        ["1", "Provisional"],
        ["* Rates per 1,000 are shown elsewhere"],
    ];

    /// <summary>The rows of the sheet, and the selection that its layout calls for.</summary>
    public static (List<List<string>> Rows, string Select) LayOut(
        SampleColumn keys,
        SampleColumn wanted,
        SampleColumn other,
        Random random
    )
    {
        List<SampleColumn> columns = random.Pick<List<SampleColumn>>([
            [keys, wanted],
            [keys, wanted, other],
            [keys, other, wanted],
        ]);
        string select = columns.Count > 2 && random.Next(2) == 0 ? $"column={wanted.Header}" : "";
        List<List<string>> rows = RowsOf(columns);
        switch (random.Next(7))
        {
            case 0:
                rows = [.. columns.Select(column => column.Cells.Prepend(column.Header).ToList())];
                break;
            case 1:
                rows = InHalves(rows);
                break;
            case 2:
                rows = Long(keys, wanted, random);
                select = random.Next(4) == 0 ? "" : "where=Basis=ours";
                break;
            case 3:
                rows = [.. rows.Select((cells, i) => cells.Prepend(i == 0 ? "" : $"{i - 1}").ToList())];
                break;
            case 4:
                rows.Reverse(1, rows.Count - 1);
                break;
        }
        return (Decorated(rows, random), select);
    }

    public static byte[] Save(List<List<string>> rows, Random random)
    {
        switch (random.Next(8))
        {
            case 0:
                return Xls.Of(Xls.Cells(rows, hasFormats: false));
            case 1:
                return Ods.Of(Ods.Rows(rows));
            case 2:
                var german = new Saving(';', "\r\n", new UTF8Encoding(encoderShouldEmitUTF8Identifier: true));
                return german.Save(
                    rows.ConvertAll(cells => cells.ConvertAll(cell => DecimalPoint().Replace(cell, ",")))
                );
            default:
                return Saving.Any(random).Save(rows);
        }
    }

    private static List<List<string>> RowsOf(List<SampleColumn> columns) =>
        [
            columns.ConvertAll(column => column.Header),
            .. columns[0].Cells.Select((_, i) => columns.ConvertAll(column => column.Cells[i])),
        ];

    private static List<List<string>> InHalves(List<List<string>> rows)
    {
        int half = rows.Count / 2;
        List<List<string>> right = [rows[0], .. rows.Skip(1 + half)];
        return
        [
            .. rows.Take(1 + half)
                .Select((cells, i) => cells.Append("").Concat(right.ElementAtOrDefault(i) ?? []).ToList()),
        ];
    }

    // The other basis has the same figures in the opposite order.
    private static List<List<string>> Long(SampleColumn keys, SampleColumn wanted, Random random)
    {
        List<SampleColumn> columns =
        [
            new(keys.Header, [.. keys.Cells, .. keys.Cells]),
            new(wanted.Header, [.. Enumerable.Reverse(wanted.Cells), .. wanted.Cells]),
        ];
        columns.Insert(
            random.Next(3),
            new("Basis", [.. keys.Cells.Select(_ => "theirs"), .. keys.Cells.Select(_ => "ours")])
        );
        return RowsOf(columns);
    }

    private static List<List<string>> Decorated(List<List<string>> rows, Random random)
    {
        if (random.Next(3) == 0)
            rows.Insert(random.Next(1, rows.Count), []);
        for (int lines = random.Next(4); lines > 0; lines--)
            rows.Insert(0, random.Next(4) == 0 ? [] : [.. random.Pick(Remarks)]);
        if (random.Next(2) == 0)
            rows.AddRange([], [.. random.Pick(Notes)]);
        int margin = random.Pick([0, 0, 0, 1, 2]);
        return rows.ConvertAll(cells => Enumerable.Repeat("", margin).Concat(cells).ToList());
    }

    [GeneratedRegex(@"(?<=^-?[0-9]+)\.(?=[0-9]+%?$)")]
    private static partial Regex DecimalPoint();
}
