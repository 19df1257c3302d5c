using PricingGrid.Engine;

namespace PricingGrid.Cli;

/// <summary>What a sweep found, gathered as its rows stream past: where it is viable along its last axis, and each measure's range.</summary>
internal sealed class SweepSummary(Sweep sweep)
{
    private const int MaxLines = 11;
    private const int MaxRuns = 4;

    private readonly int lineLength = sweep.Axes[^1].Length();
    private readonly Dictionary<string, (double Least, double Most)> ranges = [];
    private readonly List<(string[] Place, List<(double From, double To)> Runs)> lines = [];
    private long cells;
    private long viableCells;
    private bool isInRun;

    public void Add(ResultBlock block, long totalCells)
    {
        int axes = sweep.Axes.Count;
        IList<bool> viable = block.Columns[axes].Flags;
        cells += block.RowCount;
        viableCells += viable.Count(flag => flag);
        foreach (ResultColumn measure in block.Columns.Skip(axes + 1))
            Widen(measure);

        // A line is a run of cells along the last axis. A few, evenly spaced, are followed.
        long lineCount = totalCells / lineLength;
        IEnumerable<long> followed = Enumerable.Range(0, MaxLines).Select(i => (lineCount - 1) * i / (MaxLines - 1));
        foreach (long line in followed.Distinct())
        {
            long lineStart = line * lineLength;
            long end = Math.Min(block.Offset + block.RowCount, lineStart + lineLength);
            for (long cell = Math.Max(block.Offset, lineStart); cell < end; cell++)
                Follow(block, (int)(cell - block.Offset), startsLine: cell == lineStart);
        }
    }

    public void Print()
    {
        string[] names = [.. sweep.Axes.Select(axis => Text.ColumnName(axis.Parameter))];
        Console.WriteLine($"{viableCells:N0} of {cells:N0} cells are viable.");
        if (viableCells > 0 && viableCells < cells)
        {
            Console.WriteLine();
            TextTable.Print(
                [.. names[..^1].Select(name => $">{name}"), $"viable for {names[^1]}"],
                lines.Select(line => line.Place.Append(Describe(line.Runs)))
            );
        }

        Console.WriteLine();
        TextTable.Print(
            ["measure", ">least", ">most"],
            ranges.Select(
                IEnumerable<string> (measure) =>
                    measure.Value is var (least, most) && least <= most
                        ? [measure.Key, $"{least:G7}", $"{most:G7}"]
                        : [measure.Key, "none", "none"]
            )
        );
    }

    private void Widen(ResultColumn measure)
    {
        (double least, double most) = ranges.GetValueOrDefault(
            measure.Name,
            (double.PositiveInfinity, double.NegativeInfinity)
        );
        for (int row = 0; row < measure.Numbers.Count; row++)
        {
            if (measure.Absent.Count == 0 || !measure.Absent[row])
                (least, most) = (Math.Min(least, measure.Numbers[row]), Math.Max(most, measure.Numbers[row]));
        }

        ranges[measure.Name] = (least, most);
    }

    private void Follow(ResultBlock block, int row, bool startsLine)
    {
        int last = sweep.Axes.Count - 1;
        if (startsLine)
            lines.Add(([.. block.Columns.Take(last).Select(axis => $"{axis.Numbers[row]:G7}")], []));

        List<(double From, double To)> runs = lines[^1].Runs;
        double value = block.Columns[last].Numbers[row];
        bool isViable = block.Columns[last + 1].Flags[row];
        if (isViable && isInRun && !startsLine)
            runs[^1] = (runs[^1].From, value);
        else if (isViable)
            runs.Add((value, value));
        isInRun = isViable;
    }

    private string Describe(List<(double From, double To)> runs)
    {
        string Run((double From, double To) run) =>
            run.From == run.To ? $"{run.From:G7}" : $"{run.From:G7} to {run.To:G7}";

        Axis axis = sweep.Axes[^1];
        return runs.Count == 0 ? "none"
            : runs[0] == (axis.ValueAt(0), axis.ValueAt(lineLength - 1)) ? $"{Run(runs[0])} (all)"
            : string.Join(", ", runs.Take(MaxRuns).Select(Run)) + (runs.Count > MaxRuns ? ", …" : "");
    }
}
