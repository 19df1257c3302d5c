using MathNet.Numerics.Distributions;
using static PricingGrid.Core.Tests.Funds;

namespace PricingGrid.Core.Tests;

public sealed class AnnuityOptionTests
{
    private static readonly Life Holder = new(50);

    [Theory, InlineData(0.1, 0.01, 0.075), InlineData(0.02, 0.015, 0.06), InlineData(1, 0.03, 0.09)]
    public void The_closed_form_agrees_with_a_simulation_of_the_short_rate(
        double speed,
        double volatility,
        double annuityRate
    )
    {
        const int Term = 15,
            Steps = 60,
            Paths = 20_000;
        double Faded(double rate, double years) => (1 - Math.Exp(-rate * years)) / rate;

        // The rate is the curve's fit plus x, which starts at 0 and reverts to it. This is the variance of x's integral over some years.
        double Variance(double years) =>
            Math.Pow(volatility / speed, 2) * (years - 2 * Faded(speed, years) + Faded(2 * speed, years));
        (double Value, double Slope)[] bonds =
        [
            .. Enumerable
                .Range(0, 70)
                .Select(year =>
                    (
                        Law.Survival(Holder, Term + year)
                            * OnCurve.Interest.Discount(Term + year)
                            * Math.Exp((Variance(year) - Variance(Term + year)) / 2),
                        Faded(speed, year)
                    )
                ),
        ];

        var random = new Random(3);
        SampleMoments payoffs = default;
        for (int path = 0; path < Paths; path++)
        {
            double x = 0,
                integral = 0,
                step = (double)Term / Steps;
            for (int i = 0; i < Steps; i++)
            {
                double next =
                    x * Math.Exp(-speed * step)
                    + volatility * Math.Sqrt(Faded(2 * speed, step)) * Normal.Sample(random, 0, 1);
                (integral, x) = (integral + step * (x + next) / 2, next);
            }

            payoffs += SampleMoments.Of(
                Math.Exp(-integral)
                    * Math.Max(
                        0,
                        annuityRate * bonds.Sum(bond => bond.Value * Math.Exp(-bond.Slope * x)) - bonds[0].Value
                    )
            );
        }

        AssertAgree(
            payoffs.MeanPlus(0),
            new(new AnnuityOption(Holder, Term, annuityRate).Value(OnCurve, new HullWhite(speed, volatility)).Value)
        );
    }

    [Theory, InlineData(15, 0.1, 0), InlineData(15, 0.03, 0), InlineData(0, 0.1, 0.01), InlineData(15, 1, 0.01)]
    public void Where_the_choice_is_certain_the_value_is_intrinsic(double term, double annuityRate, double volatility)
    {
        // On constant forces the annuity in advance is a geometric series.
        double expected = Math.Exp(-0.05 * term) * Math.Max(0, annuityRate / (1 - Math.Exp(-0.05)) - 1);

        AnnuityOptionValuation valuation = new AnnuityOption(Holder, term, annuityRate).Value(
            new(new Exponential(0.02), Interest.Force(0.03)),
            new HullWhite(0.1, volatility)
        );

        Assert.Equal(expected, valuation.IntrinsicValue, 1e-12);
        Assert.Equal(expected, valuation.Value, 1e-12);
    }

    [Fact]
    public void No_mean_reversion_is_the_limit_of_little()
    {
        double At(double speed) => new AnnuityOption(Holder, 15, 0.07).Value(OnCurve, new HullWhite(speed, 0.01)).Value;

        Assert.Equal(1, At(0) / At(1e-12), 1e-9);
    }
}
