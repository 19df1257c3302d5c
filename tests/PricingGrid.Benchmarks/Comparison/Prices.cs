using System.Runtime.Intrinsics.X86;
using System.Text.Json;
using PricingGrid.Core;

namespace PricingGrid.Benchmarks;

/// <summary>The library on one core, against the baselines and against itself.</summary>
internal static class Prices
{
    private const int Rounds = 600;

    public static async IAsyncEnumerable<Row> RowsAsync()
    {
        Row[] narrow = await NewProcess.RunAsync<Row[]>(nameof(Prices), hasAvx512: false);
        Row[] wide = NewProcess.MachineHasAvx512
            ? await NewProcess.RunAsync<Row[]>(nameof(Prices), hasAvx512: true)
            : narrow;

        // Like every other part, this one reports on the instructions that the benchmark was started with.
        foreach (Row row in Avx512F.IsSupported ? wide : narrow)
            yield return row;
        if (!NewProcess.MachineHasAvx512)
        {
            yield return Row.Skipped(2, "without AVX-512, the worst of these", "needs AVX-512");
            yield break;
        }

        (Row off, Row on) = narrow.Zip(wide).MaxBy(pair => pair.First.Seconds / pair.Second.Seconds);
        yield return Row.AtMost(2, $"without AVX-512, the worst of these: {on.Work}", (off.Seconds, on.Seconds));
    }

    /// <summary>Measures in this process, and prints the rows as JSON.</summary>
    public static async Task PrintAsync()
    {
        Refunds continuous = Refunds.Singly(Payments.Continuous),
            monthly = Refunds.Singly(Payments.Monthly);
        Refunds lifeOnly = Refunds.Of(
            (age, force) =>
                (new Annuity(new Life(age), Payments.Monthly), new Basis(Refunds.Law, Interest.Force(force)))
        );
        MortalityTable table = PublishedShapes.ImprovedTable(firstAge: 0, lastAge: 120);
        Refunds onTableAndCurve = Refunds.Of(
            (age, force) =>
                (Refunds.Refund(age + 0.4, Payments.Monthly), new Basis(table, PublishedShapes.ParCurve(force)))
        );
        Row[] rows =
        [
            Row.AtLeast(
                40,
                "a continuous cash refund",
                await TimeAsync(continuous.MeanPrice, () =>
                    Refunds.Cells.Average(cell => Baselines.Continuous(cell.Age, cell.Force))
                )
            ),
            Row.AtLeast(
                15,
                "a monthly cash refund",
                await TimeAsync(monthly.MeanPrice, () =>
                    Refunds.Cells.Average(cell => Baselines.Monthly(cell.Age, cell.Force))
                )
            ),
            Row.AtLeast(
                120,
                "a cell of a grid, continuous",
                await TimeGridAsync(Payments.Continuous, Baselines.Continuous)
            ),
            Row.AtLeast(150, "a cell of a grid, monthly", await TimeGridAsync(Payments.Monthly, Baselines.Monthly)),
            Row.AtMost(
                1.5,
                "a cell on a table and a curve, against a law, continuous",
                await TimeTableGridAsync(Payments.Continuous)
            ),
            Row.AtMost(
                1.5,
                "a cell on a table and a curve, against a law, monthly",
                await TimeTableGridAsync(Payments.Monthly)
            ),
            Row.AtMost(
                3,
                "all sensitivities, continuous refund",
                await TimeAsync(continuous.MeanPriceWithSensitivities, continuous.MeanPrice)
            ),
            Row.AtMost(
                3,
                "all sensitivities, monthly for life",
                await TimeAsync(lifeOnly.MeanPriceWithSensitivities, lifeOnly.MeanPrice)
            ),
            Row.AtMost(
                5,
                "all sensitivities, monthly refund",
                await TimeAsync(monthly.MeanPriceWithSensitivities, monthly.MeanPrice)
            ),
            Row.AtMost(
                4,
                "all sensitivities with twelve key rates, monthly refund on a table",
                await TimeAsync(onTableAndCurve.MeanPriceWithSensitivities, onTableAndCurve.MeanPrice)
            ),
        ];
        Console.WriteLine(JsonSerializer.Serialize(rows));
    }

    private static Task<(double, double)> TimeGridAsync(Payments payments, Func<double, double, double> baseline) =>
        TimeAsync(RefundGrid.OnLaw(payments).MeanPrice, () => RefundGrid.MeanOf(baseline), RefundGrid.Cells);

    private static Task<(double, double)> TimeTableGridAsync(Payments payments)
    {
        RefundGrid onTable = RefundGrid.OnTableAndCurve(payments);
        RefundGrid onLaw = RefundGrid.OnLaw(payments);
        if (!(onTable.MeanPrice() > 0))
            throw new InvalidOperationException("Some cell has no price.");
        return Turns.TimeAsync(
            Rounds,
            () => Task.FromResult(onTable.MeanPrice()),
            () => Task.FromResult(onLaw.MeanPrice()),
            RefundGrid.Cells
        );
    }

    /// <summary>A ratio means nothing unless both sides give the same prices.</summary>
    private static Task<(double, double)> TimeAsync(Func<double> work, Func<double> against, int cells = Refunds.Quotes)
    {
        if (!(Math.Abs(work() / against() - 1) < 1e-9))
            throw new InvalidOperationException("The two sides disagree.");
        return Turns.TimeAsync(
            Rounds * Refunds.Quotes / cells,
            () => Task.FromResult(work()),
            () => Task.FromResult(against()),
            cells
        );
    }
}
