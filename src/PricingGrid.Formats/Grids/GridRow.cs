namespace PricingGrid.Formats;

/// <summary>A row of a text file or a sheet: its number from 1, and its trimmed cells up to the last that is filled.</summary>
internal sealed record GridRow(int Number, string[] Cells)
{
    /// <summary>Whether the workbook hides the row, or a filter does. It is read all the same.</summary>
    public bool IsHidden { get; init; }

    /// <summary>The columns whose cells repeat the one to their left, because the two are merged. Null if the row has no merged cell.</summary>
    public IReadOnlySet<int>? MergedFromLeft { get; init; }

    /// <summary>Where this is a column of the file turned into a row, the number of the file's row that each cell came from.</summary>
    public IReadOnlyList<int>? TransposedFrom { get; init; }

    /// <summary>How many columns the cells were moved to the left, to stand under the first half of a table printed in two.</summary>
    public int ColumnShift { get; init; }

    /// <summary>The cell in a column counted from 0; empty past the row's end.</summary>
    public string this[int column] => column < Cells.Length ? Cells[column] : "";

    /// <summary>Trims the cells in place. Null for a blank row.</summary>
    public static GridRow? Of(int number, string[] cells)
    {
        int length = 0;
        for (int i = 0; i < cells.Length; i++)
        {
            if (cells[i] is [<= ' ' or > '~', ..] or [.., <= ' ' or > '~'])
                cells[i] = Trim(cells[i]);
            if (cells[i].Length > 0)
                length = i + 1;
        }

        return length == 0 ? null : new GridRow(number, length == cells.Length ? cells : cells[..length]);
    }

    /// <summary>A spreadsheet's name for a column counted from 0: A, B, … Z, AA.</summary>
    public static string Letter(int column) =>
        (column < 26 ? "" : Letter((column / 26) - 1)) + (char)('A' + (column % 26));

    /// <summary>The column, from 0, that one to three letters name in either case. Null for any other text.</summary>
    public static int? ColumnOf(string letters) =>
        letters.Length is >= 1 and <= 3 && letters.All(char.IsAsciiLetter)
            ? letters.ToUpperInvariant().Aggregate(0, (number, letter) => (26 * number) + (letter - 'A') + 1) - 1
            : null;

    /// <summary>Where the file has a cell: its row from 1, and its column from 0.</summary>
    public (int Row, int Column) Position(int column) =>
        TransposedFrom is { } rows
            ? (rows[Math.Min(column + ColumnShift, rows.Count - 1)], Number - 1)
            : (Number, column + ColumnShift);

    public string Place(int column) => $"row {Position(column).Row}, column {Letter(Position(column).Column)}";

    // Zero-width spaces, byte-order marks and the DOS end-of-file mark are as invisible as white space.
    private static string Trim(string cell) => cell.Trim().Trim('\u200B', '\uFEFF', '\u001A', '\0').Trim();
}
