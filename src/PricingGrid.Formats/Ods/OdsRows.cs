using System.Globalization;
using System.Text;
using System.Xml;
using static PricingGrid.Formats.OdsWorkbook;

namespace PricingGrid.Formats;

/// <summary>Reads the rows of one sheet of an ods workbook. Like rows and like cells are written once, with a count.</summary>
internal sealed class OdsRows(XmlReader xml, SheetSize size, OdsRepeats repeats)
{
    private const string CalcNamespace = "urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0";

    private readonly MergedCells merged = new(size);
    private long nextRow = 1;

    /// <summary>The rows in the current element: a sheet, or a group of rows within one.</summary>
    public IEnumerable<GridRow> Read()
    {
        foreach (string child in xml.Children())
        {
            IEnumerable<GridRow> rows = child switch
            {
                "table-row" => ReadRepeatedRow(),
                "table-row-group" or "table-header-rows" or "table-rows" => Read(),
                "table-cell" => throw new InvalidDataException(),
                _ => [],
            };
            foreach (GridRow row in rows)
                yield return row;
        }
    }

    private IEnumerable<GridRow> ReadRepeatedRow()
    {
        int count = CountOf("number-rows-repeated");
        bool isHidden = xml["visibility", TableNamespace] is "collapse" or "filter";
        long first = nextRow;
        nextRow += count;
        string[] cells = ReadCells(first, count);
        if (cells.Length == 0 || GridRow.Of((int)first, cells) is not { } row)
            yield break;
        repeats.Add((count - 1L) * cells.Length);
        for (int i = 0; i < count; i++)
            yield return merged.Fill(row with { Number = row.Number + i, IsHidden = isHidden });
    }

    private string[] ReadCells(long row, int rowCount)
    {
        var cells = new List<string>();
        long nextColumn = 0;
        foreach (string child in xml.Children())
        {
            if (child is not ("table-cell" or "covered-table-cell"))
                throw new InvalidDataException();
            int count = CountOf("number-columns-repeated");
            int rowSpan = CountOf("number-rows-spanned");
            int columnSpan = CountOf("number-columns-spanned");
            long column = nextColumn;
            nextColumn += count;
            // A merged range hides whatever its other cells hold.
            string text = child == "table-cell" ? ReadCell() : "";
            if (text.Length == 0)
                continue;

            size.Reach(row + rowCount - 1, Math.Max(nextColumn, column + columnSpan));
            cells.AddRange(Enumerable.Repeat("", (int)column - cells.Count));
            cells.AddRange(Enumerable.Repeat(text, count));
            if (rowSpan == 1 && columnSpan == 1)
                continue;
            int bottom = checked((int)(row + rowSpan - 1));
            merged.Add(new CellRange((int)row, (int)column, bottom, (int)column + columnSpan - 1));
        }
        return [.. cells];
    }

    private int CountOf(string attribute) =>
        int.Parse(xml[attribute, TableNamespace] ?? "1") is > 0 and var count
            ? count
            : throw new InvalidDataException();

    private string ReadCell()
    {
        string? type = xml["value-type", CalcNamespace] == "error" ? "error" : xml["value-type", OfficeNamespace];
        bool hasFormula = xml["formula", TableNamespace] is not null;
        string? value = type switch
        {
            "date" or "boolean" or "string" => xml[$"{type}-value", OfficeNamespace],
            _ => xml["value", OfficeNamespace],
        };
        string? shown = ReadShownText();
        return type switch
        {
            // An error has the value 0 in files that do not mark it, and only its text gives it away.
            _ when hasFormula && shown is ['#', not '#', ..] or ['E', 'r', 'r', ':', ..] => shown,
            "float" or "currency" => SpellNumber(Number(value), shown),
            "percentage" => CellText.Percent(Number(value)),
            "date" => value?.Split('T')[0] ?? throw new InvalidDataException(),
            "boolean" => $"{value is "true" or "1"}",
            null when hasFormula && shown is null => CellText.NotComputed,
            _ => shown ?? value ?? "",
        };
    }

    private static double Number(string? value) =>
        double.Parse(value ?? "", NumberStyles.Float, CultureInfo.InvariantCulture);

    // An id such as 00123 is often a number in the format 00000.
    private static string SpellNumber(double number, string? shown) =>
        shown is ['0', _, ..] && long.TryParse(shown, out long padded) && padded == number
            ? shown
            : CellText.Plain(number);

    /// <summary>The cell's paragraphs, or null if it has none. A comment on the cell is no part of them.</summary>
    private string? ReadShownText()
    {
        List<string> paragraphs = [.. xml.Children().Where(child => child == "p").Select(_ => ReadParagraph())];
        return paragraphs.Count == 0 ? null : string.Join('\n', paragraphs);
    }

    private string ReadParagraph()
    {
        var text = new StringBuilder();
        int depth = xml.Depth;
        bool isEmpty = xml.IsEmptyElement;
        while (!isEmpty && xml.Read() && xml.Depth > depth)
        {
            if (xml.NodeType is XmlNodeType.Text or XmlNodeType.Whitespace or XmlNodeType.CDATA)
                text.Append(xml.Value);
            else if (xml.NodeType == XmlNodeType.Element && xml.LocalName is "s" or "tab" or "line-break")
                text.Append(xml.LocalName == "line-break" ? '\n' : ' ');
        }
        return text.ToString();
    }
}
