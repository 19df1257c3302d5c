using PricingGrid.Core;

namespace PricingGrid.Benchmarks;

/// <summary>The ages and forces of <see cref="Refunds"/> as a grid: one contract for each age, on a row of bases.</summary>
internal sealed class RefundGrid(Payments payments, Func<double, Basis> basisAt)
{
    public const int Rates = 101;
    public const int Cells = 31 * Rates;

    private readonly Annuity[] annuities = [.. Ages.Select(age => Refunds.Refund(age, payments))];
    private readonly Basis[] bases = [.. Forces.Select(basisAt)];
    private readonly Price[] prices = new Price[Rates];

    private static IEnumerable<double> Ages => Enumerable.Range(55, 31).Select(age => (double)age);

    private static IEnumerable<double> Forces => Enumerable.Range(0, Rates).Select(i => 0.01 + 0.05 * i / (Rates - 1));

    public static RefundGrid OnLaw(Payments payments, Expenses expenses = default) =>
        new(payments, force => new Basis(Refunds.Law, Interest.Force(force)) { Expenses = expenses });

    public static RefundGrid OnTableAndCurve(Payments payments)
    {
        MortalityTable table = PublishedShapes.ImprovedTable(firstAge: 0, lastAge: 120);
        YieldCurve curve = PublishedShapes.ParCurve(0.01);
        return new RefundGrid(payments, force => new Basis(table, curve.Shifted(force - 0.01)));
    }

    /// <summary>The mean of a baseline's prices over the same cells.</summary>
    public static double MeanOf(Func<double, double, double> baseline) =>
        Ages.Average(age => Forces.Average(force => baseline(age, force)));

    public double MeanPrice()
    {
        double total = 0;
        foreach (Annuity annuity in annuities)
        {
            Pricer.PriceOnEach(annuity, bases, prices);
            foreach (ref readonly Price price in prices.AsSpan())
                total += price.Value;
        }

        return total / Cells;
    }
}
