using System.Diagnostics;
using PricingGrid.Core;

namespace PricingGrid.Benchmarks;

/// <summary>Whole runs of the installed tool from file to file, each in a new process on an empty embedded store. A run that passes 500 MB fails.</summary>
internal static class Files
{
    private const int Million = 1_000_000;
    private const long MaxBytes = 500_000_000;
    private const string BasisJson =
        """{ "mortality": { "gompertz": { "modalAge": 90, "dispersion": 10 } }, "interest": { "force": 0.02 } }""";

    /// <summary>The most memory that any run has used since this was last set.</summary>
    public static long PeakBytes { get; set; }

    public static async IAsyncEnumerable<Row> BookAsync()
    {
        yield return await AgainstPlainLoopAsync("`bulk` on a million rows of CSV", Book(Million), rounds: 7);

        // The program solves a contract once however often a book repeats it, and the plain loop does not.
        yield return await AgainstPlainLoopAsync(
            "the same with no two ages alike",
            Book(Million, ages: Million),
            rounds: 3
        );
    }

    private static async Task<Row> AgainstPlainLoopAsync(string work, string[] bulk, int rounds)
    {
        (double, double) times = await Turns.TimeAsync(
            rounds,
            () => RunAsync(bulk),
            () => Task.Run(() => PlainLoop(bulk[1]))
        );
        if (!File.ReadLines(In("out.csv")).SequenceEqual(File.ReadLines(In("plain.csv"))))
            throw new InvalidOperationException("The program and the plain loop disagree.");
        return Row.AtMost(1.2, $"{work}, against a plain loop", times);
    }

    /// <summary>Nothing unless EARLIER_BUILD names the pricinggrid.dll of a Release build of an earlier version.</summary>
    public static async IAsyncEnumerable<Row> EarlierBookAsync()
    {
        if (Environment.GetEnvironmentVariable("EARLIER_BUILD") is not { } earlier)
            yield break;

        string[] bulk = Book(Million);
        Task PriceAsync(string build, string output) =>
            Shell.RunAsync(
                "dotnet",
                [build, .. bulk, "--out", In(output), "--data", Shell.Folder($"store-{Guid.NewGuid()}")]
            );

        string current = Path.Combine(AppContext.BaseDirectory, "pricinggrid.dll");
        (double, double) times = await Turns.TimeAsync(
            5,
            () => PriceAsync(current, "out.csv"),
            () => PriceAsync(earlier, "earlier.csv")
        );
        if (File.ReadLines(In("out.csv")).First() != File.ReadLines(In("earlier.csv")).First())
            throw new InvalidOperationException("The two builds give different columns.");
        yield return Row.AtMost(1.1, "`bulk` on a million rows of CSV, against an earlier build", times);
    }

    public static async IAsyncEnumerable<Row> GrowthAsync()
    {
        foreach (
            (string things, Func<int, string[]> write) in new (string, Func<int, string[]>)[]
            {
                ("rows", rows => Book(rows)),
                ("cells", Sweep),
            }
        )
        {
            (string[] large, string[] small, PeakBytes) = (write(10 * Million), write(Million), 0);
            (double, double) times = await Turns.TimeAsync(1, () => RunAsync(large), () => RunAsync(small));
            yield return Row.AtMost(
                12,
                $"ten million {things} to CSV in {PeakBytes / 1e6:F0} MB, against one million",
                times
            );
        }
    }

    /// <summary>The least that gives the same file: one thread, already running, that trusts every cell and stores nothing.</summary>
    private static void PlainLoop(string book)
    {
        var basis = new Basis(Refunds.Law, Interest.Force(0.02));
        using var output = new StreamWriter(In("plain.csv"));
        output.Write("id,age,sex,product,premium,status,price,income,payment,error\n");
        foreach (string line in File.ReadLines(book).Skip(1))
        {
            string[] cells = line.Split(',');
            var life = new Life(double.Parse(cells[1])) { Sex = cells[2] == "M" ? Sex.Male : Sex.Female };
            double premium = double.Parse(cells[4]);
            Price price = Pricer.Price(
                new Annuity(life, Payments.Monthly) { DeathBenefit = cells[3] == "life" ? null : new CashRefund() },
                basis,
                Amount.Premium(premium)
            );
            double income = price.IncomeFor(premium);
            output.Write($"{line},ok,{price.Value},{income},{income / 12},\n");
        }
    }

    public static string In(string name) => Path.Combine(Shell.Folder("files"), name);

    /// <summary>Writes a book with so many different ages from 55 to 85, and returns the command that prices it.</summary>
    private static string[] Book(int rows, int ages = 3000)
    {
        File.WriteAllText(In("basis.json"), BasisJson);
        File.WriteAllLines(
            In($"{rows}.csv"),
            Enumerable
                .Range(0, rows)
                .Select(i =>
                    $"{i:D8},{(55.0 * ages + 30 * (i % ages)) / ages},{"MF"[i % 2]},{(i % 3 == 0 ? "life" : "cash refund")},{50_000.5 + i % 997 * 100}"
                )
                .Prepend("id,age,sex,product,premium")
        );
        return ["bulk", In($"{rows}.csv"), "--basis", In("basis.json")];
    }

    private static string[] Sweep(int cells)
    {
        File.WriteAllText(
            In($"{cells}.json"),
            $$"""
            { "quote": { "contract": { "cashRefund": {} }, "basis": {{BasisJson}} },
              "axes": [{ "parameter": "PARAMETER_AGE", "from": 55, "to": 85, "count": {{cells
                / 1000}} }, { "parameter": "PARAMETER_FORCE", "from": 0.01, "to": 0.06, "count": 1000 }] }
            """
        );
        return ["sweep", In($"{cells}.json")];
    }

    /// <summary>Runs a command into an output file, or none, and returns what it prints.</summary>
    public static async Task<string> RunAsync(string[] command, string? output = "out.csv")
    {
        string[] target = output is null ? [] : ["--out", In(output)];

        // Each run has a new store. Deleting the last one here would be timed.
        using Process program = Shell.Start(
            await InstalledTool.PathAsync(),
            [.. command, .. target, "--data", Shell.Folder($"store-{Guid.NewGuid()}")]
        );
        Task<string> errors = program.StandardError.ReadToEndAsync();
        Task<string> printed = program.StandardOutput.ReadToEndAsync();
        while (!program.WaitForExit(milliseconds: 100))
            PeakBytes = Math.Max(PeakBytes, PeakOf(program));
        if (program.ExitCode != 0 || PeakBytes > MaxBytes)
            throw new InvalidOperationException(
                $"The program ended with {program.ExitCode} and used {PeakBytes:N0} bytes.\n{await errors}"
            );
        return await printed;
    }

    private static long PeakOf(Process program)
    {
        try
        {
            program.Refresh();
            return program.PeakWorkingSet64;
        }
        catch (InvalidOperationException)
        {
            // It has just ended.
            return 0;
        }
    }
}
