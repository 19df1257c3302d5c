using Spectre.Console;

namespace PricingGrid.Cli;

/// <summary>Tables on standard output. Cells are plain text, never markup.</summary>
internal static class TextTable
{
    /// <param name="headers">A header that starts with &gt; is of a column of numbers, set to the right.</param>
    /// <param name="rows">The cells.</param>
    public static void Print(IEnumerable<string> headers, IEnumerable<IEnumerable<string>> rows)
    {
        var table = new Spectre.Console.Table().Border(TableBorder.None);
        foreach (string header in headers)
            table.AddColumn(
                new TableColumn(Cell(header.TrimStart('>'), Decoration.Bold))
                {
                    Alignment = header.StartsWith('>') ? Justify.Right : Justify.Left,
                    Padding = new(0, 0, 3, 0),
                }
            );
        foreach (IEnumerable<string> row in rows)
            table.AddRow(row.Select(text => Cell(text, Decoration.None)));

        IAnsiConsole console = AnsiConsole.Create(
            new AnsiConsoleSettings
            {
                Ansi = Console.IsOutputRedirected ? AnsiSupport.No : AnsiSupport.Detect,
                Out = new AnsiConsoleOutput(SafeConsole.RawOut),
                Enrichment = new() { UseDefaultEnrichers = false },
            }
        );
        if (Console.IsOutputRedirected || console.Profile.Width <= 0)
            console.Profile.Width = 1000;
        console.Write(table);
    }

    /// <summary>Text from a file or a server, without the control characters that a terminal would obey.</summary>
    public static string Plain(string text) => Formats.PlainText.ForTerminal(text);

    public static void Warn(IEnumerable<string> warnings)
    {
        foreach (string warning in warnings.Distinct())
            Console.Error.WriteLine($"Warning: {Plain(warning)}");
    }

    private static Spectre.Console.Text Cell(string text, Decoration decoration) =>
        new(Plain(text), new Style(decoration: decoration));
}
