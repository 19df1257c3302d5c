namespace PricingGrid.Core.Tests;

public sealed class MortalityFitTests
{
    private static readonly double[] Index = [3, 2.5, 0.5, 0, -2, -4];
    private static readonly double[] Sensitivities = [0.4, 0.3, 0.2, 0.1];

    [Fact]
    public void Deaths_that_follow_Lee_and_Carter_exactly_give_back_their_parameters()
    {
        PopulationData data = Exactly((age, year) => -4 + 0.1 * age + Sensitivities[age] * Index[year]);

        var fit = MortalityFit.LeeCarter(data, omitCohorts: 1, TestContext.Current.CancellationToken);

        // The yearly changes are −0.5, −2, −0.5, −2 and −2, whose squares about their mean sum to 2.7.
        var model = Assert.IsType<LeeCarterModel>(fit.Model);
        Assert.Equal(Sensitivities, model.Sensitivities, AreClose);
        Assert.Equal(Index, fit.Indexes[0], AreClose);
        Assert.Equal([-4, -3.9, -3.8, -3.7], fit.AgeLevels, AreClose);
        Assert.Equal(Math.Sqrt(2.7 / 4), model.Volatility, 1e-8);
        Assert.Equal(-1.4, fit.Drifts[0], 1e-8);
        Assert.Equal((Math.Log(22) - 2) * 12, fit.Bic - fit.Aic, 1e-8);
    }

    [Fact]
    public void Deaths_that_follow_CBD_exactly_give_back_their_parameters()
    {
        PopulationData data = Exactly(
            (age, year) => -4 + 0.01 * Index[year] + (age - 1.5) * (0.1 - 0.001 * Index[year])
        );

        var model = Assert.IsType<CbdModel>(MortalityFit.Cbd(data).Model);

        Assert.Equal(61.5, model.MeanAge);
        Assert.Equal(0.01 * Math.Sqrt(2.7 / 4), model.LevelVolatility, 1e-10);
        Assert.Equal(0.001 * Math.Sqrt(2.7 / 4), model.SlopeVolatility, 1e-10);
        Assert.Equal(-1, model.Correlation, 1e-8);
    }

    [Fact]
    public void The_likelihood_is_binomial_and_a_population_that_never_changes_has_no_volatility()
    {
        // One death among two lives, in each of six cells, has a chance of a half at best.
        double[][] deaths =
        [
            [1, 1, 1],
            [1, 1, 1],
        ];
        double[][] exposures =
        [
            [1.5, 1.5, 1.5],
            [1.5, 1.5, 1.5],
        ];
        var data = new PopulationData(60, 2000, deaths, exposures);

        var leeCarter = MortalityFit.LeeCarter(data, cancellation: TestContext.Current.CancellationToken);
        var cbd = MortalityFit.Cbd(data);

        Assert.Equal(6 * Math.Log(0.5), leeCarter.LogLikelihood, 1e-10);
        Assert.Equal(12 - 12 * Math.Log(0.5), cbd.Aic, 1e-10);
        Assert.Equal(0, ((LeeCarterModel)leeCarter.Model).Volatility, 1e-12);
        Assert.Equal(0, ((CbdModel)cbd.Model).Correlation);
    }

    [Theory]
    [InlineData(0, 100, 0, "deaths", "Age 61 has no deaths")]
    [InlineData(300, 100, 0, "deaths[1].values[0]", "more deaths than lives")]
    [InlineData(-1, 100, 0, "deaths[1].values[0]", "age 61 in 2000")]
    [InlineData(5, double.NaN, 0, "exposures[1].values[0]", "age 61 in 2000")]
    [InlineData(5, 100, 2, "omitCohorts", "is left with 0 cells")]
    public void Data_that_cannot_be_fitted_are_refused_by_their_place(
        double died,
        double exposure,
        int omitCohorts,
        string field,
        string cause
    )
    {
        double[][] deaths =
        [
            [4, 3, 2],
            [died, died, died],
        ];
        double[][] exposures =
        [
            [100, 100, 100],
            [exposure, exposure, exposure],
        ];

        var refusal = Assert.Throws<RefusalException>(() =>
            MortalityFit.LeeCarter(
                new PopulationData(60, 2000, deaths, exposures),
                omitCohorts,
                TestContext.Current.CancellationToken
            )
        );

        Assert.Equal(field, refusal.Field);
        Assert.Contains(cause, refusal.Message);
    }

    private static bool AreClose(double expected, double actual) => Math.Abs(expected - actual) < 1e-8;

    private static PopulationData Exactly(Func<int, int, double> logOdds)
    {
        const double Lives = 100_000;
        double[][] deaths =
        [
            .. Enumerable
                .Range(0, Sensitivities.Length)
                .Select(age => Index.Select((_, year) => Lives / (1 + Math.Exp(-logOdds(age, year)))).ToArray()),
        ];
        return new PopulationData(60, 2000, deaths, deaths.Select(row => row.Select(died => Lives - died / 2)));
    }
}
