using PricingGrid.Core;

namespace PricingGrid.Benchmarks;

/// <summary>A million pensions in the library on one core: against a plain loop, and with a hundred interest scenarios.</summary>
internal static class Valuations
{
    // Each round takes the next part of the book, so that a slow spell of the machine falls on both sides.
    private const int Parts = 20;
    private const int PartSize = 50_000;

    private static readonly Basis Basis = PensionBook.Basis();

    public static async IAsyncEnumerable<Row> RowsAsync()
    {
        ContractInForce[][] parts = [.. PensionBook.Draw(Parts * PartSize).Chunk(PartSize)];
        CheckThatBothSidesAgree(parts[0]);

        Func<Task> PartByPart(Func<ContractInForce[], object> value)
        {
            int round = 0;
            return () => Task.FromResult(value(parts[round++ % Parts]));
        }

        Task<(double, double)> TimeAsync(ValuationOptions options, Func<ContractInForce[], object> against) =>
            Turns.TimeAsync(Parts, PartByPart(part => Value(part, options)), PartByPart(against), PartSize);

        var plain = new ValuationOptions();
        yield return Row.AtLeast(10, "a pension in force, against a plain loop", await TimeAsync(plain, ValuePlainly));

        // Each contract gets its own value in every scenario.
        ValuationOptions shifts = Hundred(i => new($"{i}") { RateShift = 0.02 * (i / 49.5 - 1) });
        yield return Row.AtMost(
            1.5,
            "the same with 100 rate shifts from −2% to +2%, against none",
            await TimeAsync(shifts, part => Value(part, plain))
        );

        ValuationOptions curves = Hundred(i => new($"{i}") { Basis = Basis with { Interest = RandomCurve(seed: i) } });
        yield return Row.AtMost(
            1.5,
            "the same with 100 random curves of their own, against none",
            await TimeAsync(curves, part => Value(part, plain))
        );
    }

    private static ValuationOptions Hundred(Func<int, ValuationScenario> scenario) =>
        new() { Scenarios = [.. Enumerable.Range(0, 100).Select(scenario)] };

    /// <summary>The book's own curve, with a random walk of up to 0.25% a year added to its forward rates.</summary>
    private static YieldCurve RandomCurve(int seed)
    {
        var random = new Random(seed);
        double addedForward = 0;
        double addedExponent = 0;
        List<CurvePoint> points = [];
        foreach (CurvePoint point in PensionBook.Curve)
        {
            addedForward += 0.005 * (random.NextDouble() - 0.5);
            addedExponent += addedForward;
            points.Add(point with { Rate = point.Rate + addedExponent / point.Years });
        }

        return new YieldCurve(CurveKind.ZeroForce, points);
    }

    private static ValuationTotals Value(ContractInForce[] contracts, ValuationOptions options)
    {
        var valuation = new BookValuation(Basis, options);
        foreach (ContractInForce contract in contracts)
            valuation.Add(contract);
        return valuation.Total();
    }

    private static PlainValuation ValuePlainly(ContractInForce[] contracts)
    {
        var valuation = new PlainValuation();
        foreach (ContractInForce contract in contracts)
            valuation.Add(contract);
        return valuation;
    }

    /// <summary>A comparison means nothing unless both sides give the same figures.</summary>
    private static void CheckThatBothSidesAgree(ContractInForce[] contracts)
    {
        PlainValuation plain = ValuePlainly(contracts);
        ValuationTotals total = Value(contracts, new ValuationOptions());
        double[] ratios =
        [
            plain.Value / total.Value,
            plain.FirstMoment / plain.Value / total.Duration!.Value,
            plain.SecondMoment / plain.Value / total.Convexity!.Value,
            plain.CashFlows[20] / total.CashFlows[20].Income,
        ];
        if (!ratios.All(ratio => Math.Abs(ratio - 1) < 1e-10))
            throw new InvalidOperationException($"The plain loop and the library differ: {string.Join(", ", ratios)}.");
    }
}
