using System.Globalization;
using System.IO.Compression;
using System.Xml;

namespace PricingGrid.Formats;

/// <summary>Reads the rows of one sheet. A cell that is out of order or out of place is damage, so that none is lost in silence.</summary>
internal sealed class XlsxRows(XmlReader xml, XlsxWorkbook workbook, SheetSize size)
{
    private readonly List<string> cells = [];

    public static IEnumerable<GridRow> Read(ZipArchiveEntry part, XlsxWorkbook workbook, SheetSize size)
    {
        MergedCells merged = ReadMergedRanges(part, size);
        using XmlReader xml = part.OpenXml();
        var reader = new XlsxRows(xml, workbook, size);
        int number = 0;
        foreach (string child in xml.Children().Where(child => child == "sheetData").SelectMany(_ => xml.Children()))
        {
            if (child != "row")
                throw new InvalidDataException();
            number = After(number, xml["r"] is { } stated ? int.Parse(stated) : number + 1);
            bool isHidden = xml.IsSet("hidden");
            if (GridRow.Of(number, reader.ReadCells(number)) is { } row)
                yield return merged.Fill(isHidden ? row with { IsHidden = true } : row);
        }
    }

    // The ranges follow the rows in the file, so they take a pass of their own.
    private static MergedCells ReadMergedRanges(ZipArchiveEntry part, SheetSize size)
    {
        var merged = new MergedCells(size);
        if (!part.MayHold("mergeCell"u8))
            return merged;
        using XmlReader xml = part.OpenXml();
        foreach (string _ in xml.Children().Where(child => child == "mergeCells").SelectMany(_ => xml.Children()))
            merged.Add(CellRange.Parse(xml["ref"] ?? "") ?? throw new InvalidDataException());
        return merged;
    }

    private static int After(int last, int next) => next > last ? next : throw new InvalidDataException();

    // B7 is in column 2.
    private static int ColumnOf(string place)
    {
        int column = 0;
        foreach (char letter in place.AsSpan().TrimEnd("0123456789"))
        {
            if (!char.IsAsciiLetterUpper(letter))
                throw new InvalidDataException();
            column = checked((26 * column) + (letter - 'A') + 1);
        }
        return column;
    }

    private string[] ReadCells(int row)
    {
        cells.Clear();
        int column = 0;
        foreach (string child in xml.Children().Where(child => child != "extLst"))
        {
            if (child != "c")
                throw new InvalidDataException();
            column = After(column, xml["r"] is { } place ? ColumnOf(place) : column + 1);
            string text = ReadCell();
            if (text.Length == 0)
                continue;
            size.Reach(row, column);
            while (cells.Count < column - 1)
                cells.Add("");
            cells.Add(text);
        }
        return [.. cells];
    }

    private string ReadCell()
    {
        string? type = xml["t"];
        string? style = xml["s"];
        bool hasFormula = false;
        string value = "";
        foreach (string child in xml.Children().Where(child => child != "extLst"))
        {
            if (child == "f")
            {
                hasFormula = true;
                _ = xml.PlainText();
                continue;
            }
            value = (child, value) switch
            {
                ("v", "") => xml.PlainText(),
                ("is", "") => xml.RichText(),
                _ => throw new InvalidDataException(),
            };
        }

        if (value.Length == 0)
            return hasFormula && type != "str" ? CellText.NotComputed : "";
        if (hasFormula && value == "0" && workbook.AwaitsCalculation)
            return CellText.NotComputed;
        return type switch
        {
            "s" => workbook.SharedTexts[int.Parse(value)],
            "b" => $"{value is "1" or "true"}",
            null or "n" when double.TryParse(value, NumberStyles.Float, null, out double number) =>
                workbook.Formats.Spell(number, style is null ? 0 : int.Parse(style)),
            _ => value,
        };
    }
}
