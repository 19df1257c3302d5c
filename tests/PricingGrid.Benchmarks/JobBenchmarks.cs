using System.Diagnostics;
using BenchmarkDotNet.Attributes;
using BenchmarkDotNet.Configs;
using PricingGrid.Core;

namespace PricingGrid.Benchmarks;

/// <summary>Whole runs of the program from file to file, each in a new process on an empty embedded store. A run that passes 500 MB fails.</summary>
[WarmupCount(0), IterationCount(3), InvocationCount(1, unrollFactor: 1)]
[GroupBenchmarksBy(BenchmarkLogicalGroupRule.ByCategory)]
public class JobBenchmarks
{
    private const int Million = 1_000_000;
    private const long MostBytes = 500_000_000;
    private const string BasisJson = """{ "mortality": { "gompertz": { "modalAge": 90, "dispersion": 10 } }, "interest": { "force": 0.02 } }""";

    private string folder = "";
    private long peakBytes;

    [GlobalSetup(Targets = [nameof(PlainLoop), nameof(Book)])]
    public void WriteBookAndCheckBaseline()
    {
        WriteBook(rows: 1000);
        PlainLoop();
        string plain = File.ReadAllText(In("out.csv"));
        Book();
        if (File.ReadAllText(In("out.csv")) != plain)
            throw new InvalidOperationException("The program and the plain loop disagree.");
        WriteBook(Million);
    }

    [GlobalSetup(Target = nameof(MillionRows))]
    public void WriteMillionRows() => WriteBook(Million);

    [GlobalSetup(Target = nameof(TenMillionRows))]
    public void WriteTenMillionRows() => WriteBook(10 * Million);

    [GlobalSetup(Targets = [nameof(MillionCells), nameof(TenMillionCells)])]
    public void MakeFolder() => folder = folder.Length > 0 ? folder : Directory.CreateTempSubdirectory("pricinggrid-benchmark-").FullName;

    [IterationSetup]
    public void EmptyStore()
    {
        if (Directory.Exists(In("data")))
            Directory.Delete(In("data"), recursive: true);
    }

    [GlobalCleanup]
    public void Report()
    {
        Console.WriteLine($"// Peak memory of the program: {peakBytes / 1e6:F0} MB");
        Directory.Delete(folder, recursive: true);
    }

    /// <summary>The least that gives the same file: one thread, already running, that trusts every cell and stores nothing.</summary>
    [Benchmark(Baseline = true), BenchmarkCategory("book")]
    public void PlainLoop()
    {
        var basis = new Basis(new Gompertz(modalAge: 90, dispersion: 10), Interest.Force(0.02));
        using var output = new StreamWriter(In("out.csv"));
        output.Write("id,age,sex,product,premium,status,price,income,payment,error\n");
        foreach (string line in File.ReadLines(In("book.csv")).Skip(1))
        {
            string[] cells = line.Split(',');
            var life = new Life(double.Parse(cells[1])) { Sex = cells[2] == "M" ? Sex.Male : Sex.Female };
            double premium = double.Parse(cells[4]);
            Price price = Pricer.Price(new Annuity(life, Payments.Monthly) { DeathBenefit = cells[3] == "life" ? null : new CashRefund() }, basis, Amount.Premium(premium));
            double income = price.IncomeFor(premium);
            output.Write($"{line},ok,{price.Value},{income},{income / 12},\n");
        }
    }

    [Benchmark, BenchmarkCategory("book")]
    public void Book() => Run("bulk", In("book.csv"), "--basis", In("basis.json"));

    [Benchmark(Baseline = true), BenchmarkCategory("rows")]
    public void MillionRows() => Book();

    [Benchmark, BenchmarkCategory("rows")]
    public void TenMillionRows() => Book();

    [Benchmark(Baseline = true), BenchmarkCategory("cells")]
    public void MillionCells() => Sweep(ages: 1000);

    [Benchmark, BenchmarkCategory("cells")]
    public void TenMillionCells() => Sweep(ages: 10_000);

    private string In(string name) => Path.Combine(folder, name);

    private void WriteBook(int rows)
    {
        MakeFolder();
        File.WriteAllText(In("basis.json"), BasisJson);
        File.WriteAllLines(In("book.csv"), Enumerable.Range(0, rows)
            .Select(i => $"{i:D8},{(5500 + i % 3000) / 100.0},{"MF"[i % 2]},{(i % 3 == 0 ? "life" : "cash refund")},{50_000.5 + i % 997 * 100}")
            .Prepend("id,age,sex,product,premium"));
    }

    private void Sweep(int ages)
    {
        File.WriteAllText(In("sweep.json"), $$"""
            { "quote": { "contract": { "cashRefund": {} }, "basis": {{BasisJson}} },
              "axes": [{ "parameter": "PARAMETER_AGE", "from": 55, "to": 85, "count": {{ages}} }, { "parameter": "PARAMETER_FORCE", "from": 0.01, "to": 0.06, "count": 1000 }] }
            """);
        Run("sweep", In("sweep.json"));
    }

    private void Run(params string[] arguments)
    {
        var start = new ProcessStartInfo("dotnet", [Path.Combine(AppContext.BaseDirectory, "pricinggrid.dll"), .. arguments, "--out", In("out.csv"), "--data", In("data")])
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        using Process program = Process.Start(start)!;
        Task<string> errors = program.StandardError.ReadToEndAsync();
        while (!program.WaitForExit(milliseconds: 100))
            peakBytes = Math.Max(peakBytes, PeakOf(program));
        if (program.ExitCode != 0 || peakBytes > MostBytes)
            throw new InvalidOperationException($"The program ended with {program.ExitCode} and used {peakBytes:N0} bytes.\n{errors.Result}");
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
