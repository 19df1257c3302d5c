namespace PricingGrid.Benchmarks;

/// <summary>The multi-state example against a monthly cash refund quote, both from request message to answer, on one core.</summary>
internal static class GradedCare
{
    private const int Rounds = 100;
    private const int CallsPerRound = 100;

    public static async IAsyncEnumerable<Row> RowsAsync()
    {
        var examples = new RetirementBenchmarks();
        yield return Row.AtMost(
            300,
            "graded care with recovery and a waiting period, against a monthly quote",
            await Turns.TimeAsync(
                Rounds,
                () => RepeatAsync(examples.GradedCare),
                () => RepeatAsync(examples.MonthlyQuote),
                CallsPerRound
            )
        );
    }

    private static async Task RepeatAsync<TAnswer>(Func<ValueTask<TAnswer>> call)
    {
        for (int i = 0; i < CallsPerRound; i++)
            await call();
    }
}
