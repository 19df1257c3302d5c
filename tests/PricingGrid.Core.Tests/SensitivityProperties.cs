namespace PricingGrid.Core.Tests;

public sealed class SensitivityProperties
{
    private const int Cases = 1500;

    [Fact]
    public void Duration_matches_a_finite_difference() =>
        Compare(found => -found.Duration * found.Price.Value, Shifted);

    [Fact]
    public void Loading_sensitivity_matches_a_finite_difference() =>
        Compare(
            found => found.LoadingSensitivity,
            (drawn, step) => drawn with { Basis = drawn.Basis with { Loading = drawn.Basis.Loading + step } }
        );

    [Fact]
    public void Age_sensitivity_matches_a_finite_difference_from_above() =>
        Compare(
            found => found.AgeSensitivity,
            (drawn, step) => drawn.WithLives(life => life with { Age = life.Age + step })
        );

    [Fact]
    public void Mortality_sensitivity_matches_a_finite_difference() =>
        Compare(
            found => found.MortalitySensitivity,
            (drawn, step) =>
                drawn.WithLives(life => life with { MortalityMultiplier = life.MortalityMultiplier * (1 + step) })
        );

    [Fact]
    public void A_key_rate_duration_matches_a_finite_difference() =>
        Compare(
            found => found.KeyRates.Count > 0 ? -found.KeyRates[2].Duration * found.Price.Value : null,
            (drawn, step) =>
                drawn with
                {
                    Basis = drawn.Basis with
                    {
                        Interest = new YieldCurve(
                            CurveKind.ZeroForce,
                            drawn.CurveTerms.Select(
                                (years, i) =>
                                    new CurvePoint(
                                        years,
                                        -Math.Log(drawn.Discount(years)) / years + (i == 2 ? step : 0)
                                    )
                            )
                        ),
                    },
                }
        );

    [Fact]
    public void Convexity_of_a_smooth_price_matches_a_finite_difference_of_its_slope() =>
        Compare(
            found => found.Convexity * found.Price.Value,
            Shifted,
            measure: drawn => Of(drawn) is { } found ? -found.Duration * found.Price.Value : double.NaN,
            applies: drawn =>
                drawn.Annuity
                    is { Payments.Frequency: Frequency.Continuous }
                        or { DeathBenefit: null or DecreasingBequest }
        );

    [Fact]
    public void Macaulay_duration_matches_a_finite_difference_with_the_refund_held_as_sold()
    {
        foreach ((int seed, Case drawn, Price price) in Case.Priced(0, Cases).Where(each => each.Price.Value < 1e4))
        {
            double LogValue(double step) =>
                Math.Log(Pricer.Value(drawn.Annuity, Shifted(drawn, step).Basis, price.Value));

            double expected = (LogValue(-1e-7) - LogValue(1e-7)) / 2e-7,
                actual = Of(drawn)!.MacaulayDuration;
            Assert.True(
                Math.Abs(actual - expected) <= 1e-5 * Math.Max(1, expected),
                $"seed {seed}: {actual} against {expected}"
            );
        }
    }

    [Fact]
    public void Key_rate_durations_sum_to_the_duration()
    {
        Sensitivities[] onCurves =
        [
            .. Case.Priced(0, Cases)
                .Where(each => each.Price.IsViable && each.Case.CurveTerms.Length > 0)
                .Select(each => Of(each.Case)!),
        ];

        Assert.NotEmpty(onCurves);
        Assert.All(onCurves, found =>
            Assert.Equal(found.Duration, found.KeyRates.Sum(key => key.Duration), 1e-8 * Math.Max(1, found.Duration))
        );
    }

    private static Sensitivities? Of(Case drawn) =>
        Pricer.Sensitivities(drawn.Annuity, drawn.Basis, drawn.Amount, TestContext.Current.CancellationToken);

    private static Case Shifted(Case drawn, double step) =>
        drawn with
        {
            Basis = drawn.Basis with { Interest = drawn.Basis.Interest.Shifted(step) },
        };

    /// <summary>A step may straddle a kink or drown in rounding, so it is enough that one of several agrees.</summary>
    private static void Compare(
        Func<Sensitivities, double?> analytic,
        Func<Case, double, Case> moved,
        Func<Case, double>? measure = null,
        Func<Case, bool>? applies = null
    )
    {
        measure ??= drawn => drawn.TryPrice()?.Value ?? double.NaN;
        List<string> faults = [];
        int compared = 0;
        foreach (
            (int seed, Case drawn, Price price) in Case.Priced(0, Cases)
                .Where(each => each.Price.IsViable && applies?.Invoke(each.Case) != false)
        )
        {
            if (analytic(Of(drawn)!) is not { } slope)
                continue;
            double Difference(double step) =>
                (4 * measure(moved(drawn, step)) - 3 * measure(drawn) - measure(moved(drawn, 2 * step))) / (2 * step);

            compared++;
            double[] steps = [1e-5, 1e-6, 1e-4, 1e-7, 1e-8];
            if (!steps.Any(step => Math.Abs(Difference(step) - slope) <= 1e-6 * (Math.Abs(slope) + price.Value)))
                faults.Add(
                    $"seed {seed}: {slope} against {string.Join(", ", steps.Select(Difference))}; {price}; {drawn.Annuity}"
                );
        }

        Assert.True(faults.Count == 0, string.Join('\n', faults));
        Assert.True(compared > Cases / 10);
    }
}
