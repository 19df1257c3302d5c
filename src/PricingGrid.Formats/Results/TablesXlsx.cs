using SpreadCheetah;
using SpreadCheetah.Styling;
using SpreadCheetah.Worksheets;

namespace PricingGrid.Formats;

/// <summary>A table that is held in memory. A cell is a number, a flag, a text or null.</summary>
internal sealed record TableSheet(string Name, IReadOnlyList<string> Headings, IReadOnlyList<object?[]> Rows);

/// <summary>Tables as a workbook, with a sheet for each and a last one that says where they came from. No text is a formula.</summary>
internal static class TablesXlsx
{
    // Excel allows 31 characters. This leaves room for a number after the name.
    private const int LongestName = 27;

    private const int NarrowestColumn = 14;
    private const int WidestColumn = 60;

    public static async Task WriteAsync(
        IEnumerable<TableSheet> tables,
        FactSection source,
        Stream output,
        CancellationToken cancellation
    )
    {
        const string SourceSheet = "source";
        var options = new SpreadCheetahOptions { DocumentProperties = null };
        await using Spreadsheet workbook = await Spreadsheet.CreateNewAsync(output, options, cancellation);
        StyleId heading = workbook.AddStyle(WorkbookLook.Heading());
        var takenNames = new HashSet<string>(StringComparer.OrdinalIgnoreCase) { SourceSheet };
        foreach (TableSheet table in tables)
        {
            StyledCell[] header = [.. table.Headings.Select(text => WorkbookLook.Text(text, heading))];
            foreach (object?[][] rows in table.Rows.Chunk(WorkbookLook.RowsPerSheet))
            {
                await workbook.StartWorksheetAsync(FreeName(table.Name, takenNames), Layout(table), cancellation);
                await workbook.AddRowAsync(header, cancellation);
                foreach (object?[] row in rows)
                    await workbook.AddRowAsync(Array.ConvertAll(row, Cell), cancellation);
            }
        }

        await ProvenanceSheet.AddAsync(workbook, SourceSheet, [source], cancellation);
        await workbook.FinishAsync(cancellation);
    }

    private static string FreeName(string name, HashSet<string> taken)
    {
        string stem = name.Length > LongestName ? name[^LongestName..] : name;
        string free = stem;
        for (int number = 2; !taken.Add(free); number++)
            free = $"{stem} {number}";
        return free;
    }

    private static WorksheetOptions Layout(TableSheet table)
    {
        var layout = new WorksheetOptions { FrozenRows = 1 };
        foreach ((int column, string heading) in table.Headings.Index())
        {
            int longestText = table.Rows.Max(row => (row[column] as string)?.Length ?? 0);
            int wanted = Math.Max(longestText, heading.Length) + 4;
            layout.Column(column + 1).Width = Math.Clamp(wanted, NarrowestColumn, WidestColumn);
        }

        return layout;
    }

    private static DataCell Cell(object? value) =>
        value switch
        {
            double number => new DataCell(number),
            int number => new DataCell(number),
            long number => new DataCell(number),
            bool flag => new DataCell(flag),
            _ => new DataCell(WorkbookLook.CellText($"{value}")),
        };
}
