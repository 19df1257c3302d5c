using System.Diagnostics;
using System.Text.Json;
using MathNet.Numerics.Statistics;
using PricingGrid.Core;

namespace PricingGrid.Benchmarks;

/// <summary>Variable annuities of 65,536 paths on one core: what lapses add, and what the lack of AVX-512 does.</summary>
internal static class Guarantees
{
    private const int Rounds = 40;
    private const int ProcessesOfEachWidth = 5;

    private static readonly Basis Basis = new(new Gompertz(modalAge: 90, dispersion: 10), Interest.Force(0.04));
    private static readonly VariableAnnuityOptions Options = new() { Paths = 65_536 };
    private static readonly Lapse Lapse = new([0.05, 0.03, 0.03, 0.01]) { Charge = 0.05 };
    private static readonly VariableAnnuity Fund = new(new Life(65), volatility: 0.2, fee: 0.01);

    private static readonly (string Name, VariableAnnuity Contract)[] Contracts =
    [
        (
            "a yearly ratchet",
            Fund with
            {
                TermYears = 20,
                Accumulation = new() { RatchetYears = 1 },
            }
        ),
        ("lifelong withdrawals", Fund with { Withdrawal = new(0.05) }),
        ("withdrawals with a step-up", Fund with { Withdrawal = new(0.05) { StepUp = true } }),
    ];

    public static async IAsyncEnumerable<Row> RowsAsync()
    {
        foreach ((string name, VariableAnnuity contract) in Contracts)
        {
            (double, double) times = await Turns.TimeAsync(
                Rounds,
                () => Task.FromResult(Value(contract with { Lapse = Lapse })),
                () => Task.FromResult(Value(contract))
            );
            yield return Row.AtMost(1.3, $"{name}, with lapses against without", times);
        }

        await foreach (Row row in WidthRowsAsync())
            yield return row;
    }

    /// <summary>Times each contract in this process, and prints the times as JSON.</summary>
    public static void PrintTimes()
    {
        static Timed Time(VariableAnnuity contract)
        {
            long start = Stopwatch.GetTimestamp();
            double value = Value(contract);
            return new Timed(Stopwatch.GetElapsedTime(start).TotalSeconds, value);
        }

        // The first half of the rounds is for warming up.
        Timed[][] rounds =
        [
            .. Enumerable.Range(0, Rounds).Select(_ => Array.ConvertAll(Contracts, each => Time(each.Contract))),
        ];
        Console.WriteLine(JsonSerializer.Serialize(rounds[(Rounds / 2)..]));
    }

    private static async IAsyncEnumerable<Row> WidthRowsAsync()
    {
        if (!NewProcess.MachineHasAvx512)
        {
            yield return Row.Skipped(2, "variable annuity paths, with AVX2 only against AVX-512", "needs AVX-512");
            yield break;
        }

        List<Timed[]> wide = [];
        List<Timed[]> narrow = [];
        for (int turn = 0; turn < ProcessesOfEachWidth; turn++)
        {
            wide.AddRange(await NewProcess.RunAsync<Timed[][]>(nameof(Guarantees), hasAvx512: true));
            narrow.AddRange(await NewProcess.RunAsync<Timed[][]>(nameof(Guarantees), hasAvx512: false));
        }

        for (int i = 0; i < Contracts.Length; i++)
        {
            if (wide[0][i].Value != narrow[0][i].Value)
                throw new InvalidOperationException($"The two widths give different digits for {Contracts[i].Name}.");

            yield return Row.AtMost(
                2,
                $"{Contracts[i].Name}, with AVX2 only against AVX-512",
                (narrow.Select(round => round[i].Seconds).Median(), wide.Select(round => round[i].Seconds).Median())
            );
        }
    }

    private static double Value(VariableAnnuity contract) => contract.Value(Basis, Options).GuaranteeValue.Value;

    private sealed record Timed(double Seconds, double Value);
}
