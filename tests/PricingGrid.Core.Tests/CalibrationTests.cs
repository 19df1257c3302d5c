namespace PricingGrid.Core.Tests;

public sealed class CalibrationTests
{
    private static readonly Basis Start = new(new Exponential(0.05), Interest.Force(0.02));

    private static CancellationToken Token => TestContext.Current.CancellationToken;

    [Fact]
    public void Ten_thousand_quotes_are_fitted_without_a_matrix_of_quotes_by_quotes()
    {
        // On constant forces, 1 a year for n years is worth (1 − exp(−0.08 n)) / 0.08 when interest is 3%.
        MarketQuote[] quotes = [.. Enumerable.Range(0, 10_000).Select(i => Temporary(years: 1 + i % 20))];
        static MarketQuote Temporary(int years) =>
            new(
                new Annuity(new Life(65), Payments.Continuous with { TermYears = years }),
                premium: 1.1 * (1 - Math.Exp(-0.08 * years)) / 0.08,
                income: 1
            );

        long before = GC.GetAllocatedBytesForCurrentThread();
        var fitted = Calibration.Fit(quotes, Start, [BasisParameter.Force, BasisParameter.Loading], Token);
        long allocated = GC.GetAllocatedBytesForCurrentThread() - before;

        Assert.Equal(0.03, fitted.Values[0], 1e-9);
        Assert.Equal(0.1, fitted.Basis.Loading, 1e-9);
        Assert.InRange(allocated, 0, sizeof(double) * 10_000L * 10_000 / 4);
    }

    [Theory]
    [InlineData("fit[0]", BasisParameter.ModalAge)]
    [InlineData("fit", BasisParameter.Force, BasisParameter.RateShift)]
    [InlineData("fit", BasisParameter.Loading, BasisParameter.Loading)]
    [InlineData("fit", BasisParameter.Force, BasisParameter.Loading)]
    public void Parameters_that_the_quotes_cannot_fix_are_refused_by_name(string field, params BasisParameter[] fit)
    {
        var quote = new MarketQuote(new Annuity(new Life(65), Payments.Monthly), premium: 14, income: 1);

        var refusal = Assert.Throws<RefusalException>(() => Calibration.Fit([quote, quote, quote], Start, fit, Token));

        Assert.Equal(field, refusal.Field);
    }
}
