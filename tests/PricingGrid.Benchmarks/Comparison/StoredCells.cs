using System.Buffers.Text;
using Google.Protobuf;
using PricingGrid.Api.V1;

namespace PricingGrid.Benchmarks;

/// <summary>Ten million cash refunds by age and rate, on their way from the kernel to the store and to a file.</summary>
internal static class StoredCells
{
    private const int Ages = 10_000;
    private const int Forces = 1000;
    private const int Cells = Ages * Forces;

    // The baseline prices one cell in this many, which is a prime so that they cover both axes.
    private const int BaselineStep = 997;

    public static async IAsyncEnumerable<Row> RowsAsync()
    {
        yield return Row.AtLeast(
            80,
            "a continuous cell of a queued sweep on one worker, until stored",
            await QueuedAgainstBaselineAsync()
        );
        yield return Row.AtMost(
            1.5,
            "`sweep` of ten million cells to CSV, against one thread that only formats them",
            await CommandAgainstFormattingAsync()
        );
    }

    private static Sweep Grid(Frequency frequency)
    {
        QuoteRequest quote = CheckedQuote.At(0).Request.Clone();
        quote.Contract.Payments = new Payments { Frequency = frequency };
        var ages = new Axis
        {
            Parameter = Parameter.Age,
            From = 55,
            To = 85,
            Count = Ages,
        };
        var forces = new Axis
        {
            Parameter = Parameter.Force,
            From = 0.01,
            To = 0.06,
            Count = Forces,
        };
        return new Sweep { Quote = quote, Axes = { ages, forces } };
    }

    private static async Task<(double, double)> QueuedAgainstBaselineAsync()
    {
        using Served service = await Served.StartAsync("--workers", "1");
        var request = new SubmitJobRequest { Sweep = Grid(Frequency.Continuous) };
        (double Age, double Force, double Price)[] sample = await service
            .Client.RunJobAsync(request)
            .SelectMany(SampleOf)
            .ToArrayAsync();

        async Task StoreAsync() =>
            await service.UntilSucceededAsync((await service.Client.Jobs.SubmitJobAsync(request)).Job.Id);

        void PriceSample()
        {
            foreach ((double age, double force, double price) in sample)
            {
                if (!(Math.Abs(Baselines.Continuous(age, force) / price - 1) < 1e-8))
                    throw new InvalidOperationException($"The queue and the baseline disagree at {age} and {force}.");
            }
        }

        (double stored, double baseline) = await Turns.TimeAsync(5, StoreAsync, () => Task.Run(PriceSample));
        return (stored / Cells, baseline / sample.Length);
    }

    private static IEnumerable<(double Age, double Force, double Price)> SampleOf(ResultBlock block) =>
        from row in Enumerable.Range(0, block.RowCount)
        where (block.Offset + row) % BaselineStep == 0
        select (block.Columns[0].Numbers[row], block.Columns[1].Numbers[row], block.Columns[^1].Numbers[row]);

    /// <summary>The command is a new process on an empty store, and prices the cells too.</summary>
    private static async Task<(double, double)> CommandAgainstFormattingAsync()
    {
        Sweep sweep = Grid(Frequency.Monthly);
        await File.WriteAllTextAsync(Files.In("cells.json"), JsonFormatter.Default.Format(sweep));
        ResultBlock[] blocks;
        using (Served service = await Served.StartAsync())
            blocks = await service.Client.RunJobAsync(new SubmitJobRequest { Sweep = sweep }).ToArrayAsync();

        (double, double) times = await Turns.TimeAsync(
            3,
            () => Files.RunAsync(["sweep", Files.In("cells.json")]),
            () => Task.Run(() => Format(blocks, Files.In("plain.csv")))
        );
        if (!File.ReadLines(Files.In("out.csv")).SequenceEqual(File.ReadLines(Files.In("plain.csv"))))
            throw new InvalidOperationException("The program and the plain loop disagree.");
        return times;
    }

    /// <summary>Writes the same bytes from numbers in memory, with .NET's formatter for UTF-8.</summary>
    private static void Format(ResultBlock[] blocks, string path)
    {
        using var file = new FileStream(path, FileMode.Create, FileAccess.Write, FileShare.None, bufferSize: 1 << 20);
        file.Write("age,force,viable,price\n"u8);
        Span<byte> line = stackalloc byte[128];
        foreach (ResultBlock block in blocks)
        {
            for (int row = 0; row < block.RowCount; row++)
            {
                int length = Append(line, 0, block.Columns[0].Numbers[row], ","u8);
                length = Append(line, length, block.Columns[1].Numbers[row], ",true,"u8);
                length = Append(line, length, block.Columns[^1].Numbers[row], "\n"u8);
                file.Write(line[..length]);
            }
        }
    }

    private static int Append(Span<byte> line, int length, double number, ReadOnlySpan<byte> ending)
    {
        Utf8Formatter.TryFormat(number, line[length..], out int digits);
        ending.CopyTo(line[(length + digits)..]);
        return length + digits + ending.Length;
    }
}
