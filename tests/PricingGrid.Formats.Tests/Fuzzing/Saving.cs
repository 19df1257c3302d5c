using System.Text;

namespace PricingGrid.Formats.Tests;

/// <summary>One way to save rows of cells: as text, or with no separator as a workbook.</summary>
internal sealed record Saving(char? Separator, string LineEnd, Encoding Encoding)
{
    public static Saving Any(Random random) =>
        new(
            random.Pick<char?>([',', ',', ';', '\t', '|', null]),
            random.Pick(["\n", "\r\n", "\r"]),
            random.Next(8) == 0 ? Encoding.Unicode : new UTF8Encoding()
        );

    public byte[] Save(List<List<string>> rows) =>
        Separator is null ? Xlsx.Of(("Sheet", Xlsx.Sheet(rows, hasFormats: false))) : Encode(Text(rows));

    public string Text(List<List<string>> rows) =>
        string.Concat(rows.Select(cells => string.Join(Separator ?? ',', cells.Select(Quoted)) + LineEnd));

    public byte[] Encode(string text) => [.. Encoding.GetPreamble(), .. Encoding.GetBytes(text)];

    private string Quoted(string cell) =>
        cell.AsSpan().ContainsAny($"\"\r\n{Separator}") ? $"\"{cell.Replace("\"", "\"\"")}\"" : cell;
}
