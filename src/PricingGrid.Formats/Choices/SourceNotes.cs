namespace PricingGrid.Formats;

/// <summary>Where the figures were found and how they were taken, noted on the way so that an import can show it.</summary>
internal sealed record SourceNotes
{
    public string? Sheet { get; init; }

    public CellRange? Range { get; init; }

    /// <summary>What holds the ages or terms: column A (Age).</summary>
    public string Keys { get; init; } = "";

    /// <summary>What holds the figures: column C (qx).</summary>
    public string Columns { get; init; } = "";

    /// <summary>What the keys were taken for: ages, or terms in months.</summary>
    public string KeysAre { get; init; } = "ages";

    /// <summary>What the figures were taken for: death rates, or survivors.</summary>
    public string FiguresAre { get; init; } = "rates";

    public Unit? Unit { get; init; }

    /// <summary>Text from a file on one line, without the control characters that a terminal would obey.</summary>
    public static string Printable(string text) =>
        string.Concat(text.ReplaceLineEndings(" ").Select(letter => char.IsControl(letter) ? ' ' : letter));

    /// <summary>Widens the range to hold a cell.</summary>
    public static CellRange Including(CellRange? range, (int Row, int Column) cell) =>
        new(
            Math.Min(range?.Top ?? cell.Row, cell.Row),
            Math.Min(range?.Left ?? cell.Column, cell.Column),
            Math.Max(range?.Bottom ?? cell.Row, cell.Row),
            Math.Max(range?.Right ?? cell.Column, cell.Column)
        );

    public FileSource ToMessage(IEnumerable<string> samples)
    {
        string figures = Unit is { } unit ? $"{FiguresAre} {InWords(unit)}" : FiguresAre;
        string sheet = Sheet is null ? "" : $" of sheet {Text.Quoted(Sheet)}";
        string summary = Range is null
            ? $"The file's {figures}."
            : $"Cells {Range}{sheet}: {KeysAre} from {Keys}, and {figures} from {Columns}.";
        return new FileSource
        {
            Sheet = Sheet ?? "",
            Range = $"{Range}",
            Keys = Printable(Keys),
            Column = Printable(Columns),
            Unit = Unit is null ? "" : Reading.Spell(Unit.Value),
            Summary = Printable(summary),
            Samples = { samples },
        };
    }

    private static string InWords(Unit unit) =>
        unit switch
        {
            Formats.Unit.Fraction => "as fractions",
            Formats.Unit.Percent => "in percent",
            Formats.Unit.PerMille => "per 1,000",
            Formats.Unit.BasisPoints => "in basis points",
            _ => "per 100,000",
        };
}
