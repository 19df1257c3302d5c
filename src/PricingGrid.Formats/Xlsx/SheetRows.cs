using System.Globalization;
using System.Xml;

namespace PricingGrid.Formats;

/// <summary>Reads the rows of one sheet. A cell that is out of order or out of place is damage, so that none is lost in silence.</summary>
internal sealed class SheetRows(
    string name,
    XmlReader xml,
    List<string> sharedTexts,
    NumberFormats formats,
    long mostCells
)
{
    // A program that writes formulas may leave them for a spreadsheet to compute. Such a cell must not pass for an empty one.
    private const string NotComputed = "#NOT COMPUTED!";
    private const int MostColumns = 16_384;

    private readonly List<string> cells = [];
    private int row,
        width;

    public IEnumerable<GridRow> Read()
    {
        foreach (var child in xml.Children().Where(child => child == "sheetData").SelectMany(_ => xml.Children()))
        {
            row =
                child == "row"
                    ? After(row, xml["r"] is { } number ? int.Parse(number) : row + 1)
                    : throw new InvalidDataException();
            if (GridRow.Of(row, ReadCells()) is { } filled)
                yield return filled;
        }
    }

    private static int After(int last, int next) => next > last ? next : throw new InvalidDataException();

    // B7 is in column 2.
    private static int ColumnOf(string place)
    {
        var column = 0;
        foreach (var letter in place.AsSpan().TrimEnd("0123456789"))
            column = char.IsAsciiLetterUpper(letter)
                ? checked((26 * column) + (letter - 'A') + 1)
                : throw new InvalidDataException();
        return column;
    }

    private string[] ReadCells()
    {
        cells.Clear();
        var column = 0;
        foreach (var child in xml.Children().Where(child => child != "extLst"))
        {
            column =
                child == "c"
                    ? After(column, xml["r"] is { } place ? ColumnOf(place) : column + 1)
                    : throw new InvalidDataException();
            if (ReadCell() is not [_, ..] text)
                continue;
            // The empty cells before a far one take no room in the file, so each counts as a byte.
            width = Math.Max(width, column);
            if (width > MostColumns || (long)row * width > mostCells)
                throw Refusal.OfContent(
                    $"Sheet {Text.Quoted(name)} spans {row:N0} rows and {width:N0} columns, which is too many cells. Delete those beyond the data."
                );
            while (cells.Count < column - 1)
                cells.Add("");
            cells.Add(text);
        }
        return [.. cells];
    }

    private string ReadCell()
    {
        var (type, style) = (xml["t"], xml["s"]);
        (string? formula, string value) = (null, "");
        foreach (var child in xml.Children().Where(child => child != "extLst"))
        {
            if (child == "f")
                formula = xml.PlainText();
            else
                value = (child, value) switch
                {
                    ("v", "") => xml.PlainText(),
                    ("is", "") => xml.RichText(),
                    _ => throw new InvalidDataException(),
                };
        }

        return type switch
        {
            _ when value.Length == 0 => formula is not null && type != "str" ? NotComputed : "",
            "s" => sharedTexts[int.Parse(value)],
            "b" => $"{value is "1" or "true"}",
            null or "n" when double.TryParse(value, NumberStyles.Float, null, out var number) => formats.Spell(
                number,
                style is null ? 0 : int.Parse(style)
            ),
            _ => value,
        };
    }
}
