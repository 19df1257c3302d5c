namespace PricingGrid.Engine.Tests;

/// <summary>Each product against lives drawn through the three states, by inverting each hazard in closed form.</summary>
public sealed class CareSimulationTests
{
    private const double Force = 0.03,
        Markup = 1.1,
        Multiplier = 2.5,
        Extra = 0.1;

    private static readonly (double Entry, double Death)[] Lives = Draw(400_000);

    [Fact]
    public async Task A_life_care_pension_costs_what_simulated_lives_receive()
    {
        CareResponse answer = await RunAsync(""" "lifeCarePension": { "healthyIncome": 10, "careIncome": 25 } """);

        AssertMean(answer.HealthyValue, (entry, _) => Flow(0, entry));
        AssertMean(answer.CareValue, Flow);
        AssertMean(answer.Premium / Markup, (entry, death) => 10 * Flow(0, entry) + 25 * Flow(entry, death));
    }

    [Fact]
    public async Task An_enhanced_pension_pays_simulated_lives_as_much_as_the_basic_one()
    {
        CareResponse answer = await RunAsync(""" "enhancedPension": { "basicIncome": 10, "careIncome": 25 } """);

        AssertMean(answer.Premium / Markup, (_, death) => 10 * Flow(0, death));
        AssertMean(0, (entry, death) =>
            answer.HealthyIncome * Flow(0, entry) + 25 * Flow(entry, death) - 10 * Flow(0, death)
        );
    }

    [Theory]
    [InlineData(""", "premiumYears": 10""", 10)]
    [InlineData("", 1000)]
    public async Task Stand_alone_premiums_pay_for_the_care_of_simulated_lives(string field, int years)
    {
        CareResponse answer = await RunAsync($$""" "standAlone": { "careIncome": 25 {{field}} } """);

        AssertMean(answer.Premium / Markup, (entry, death) => 25 * Flow(entry, death));
        AssertMean(answer.Premium, (entry, _) =>
            answer.AnnualPremium * (1 - Discount(Math.Min(years, Math.Ceiling(entry)))) / (1 - Discount(1))
        );
    }

    [Theory]
    [InlineData(10, 25, "false")]
    [InlineData(10, 25, "true")]
    [InlineData(25, 10, "true")]
    [InlineData(0, 25, "true")]
    [InlineData(10, 0, "true")]
    public async Task A_package_costs_what_simulated_lives_receive(double healthy, double inCare, string less)
    {
        CareResponse answer = await RunAsync(
            $$"""
            "combined": { "deferralYears": 7.5, "healthyIncome": {{healthy}}, "careIncome": {{inCare}}, "deathBenefit": 150, "lessIncomePaid": {{less}} }
            """
        );

        AssertMean(answer.Premium / Markup, (entry, death) =>
        {
            double paid = less == "true" ? healthy * Math.Max(0, entry - 7.5) + inCare * (death - entry) : 0;
            return healthy * Flow(Math.Min(7.5, entry), entry)
                + inCare * Flow(entry, death)
                + Math.Max(0, 150 - paid) * Discount(death);
        });
    }

    [Fact]
    public async Task An_accelerated_assurance_costs_what_simulated_lives_receive()
    {
        CareResponse answer = await RunAsync(""" "acceleratedAssurance": { "sumAssured": 100, "careYears": 4 } """);

        AssertMean(answer.Premium / Markup, (entry, death) =>
            25 * Flow(entry, Math.Min(death, entry + 4)) + Math.Max(0, 100 - 25 * (death - entry)) * Discount(death)
        );
    }

    /// <summary>When each life stops being healthy, and when it dies; the same for one that never enters care.</summary>
    private static (double Entry, double Death)[] Draw(int count)
    {
        var random = new Random(2017);
        double Hazard() => -Math.Log(1 - random.NextDouble());
        double Gompertz(double age, double modalAge, double dispersion, double multiplier) =>
            dispersion * Math.Log(1 + Hazard() / multiplier * Math.Exp((modalAge - age) / dispersion));

        return
        [
            .. Enumerable
                .Range(0, count)
                .Select(_ =>
                {
                    double death = Gompertz(70, 90, 10, 1.2),
                        entry = Gompertz(70, 88, 8, 1);
                    return death < entry
                        ? (death, death)
                        : (entry, entry + Math.Min(Gompertz(70 + entry, 90, 10, 1.2 * Multiplier), Hazard() / Extra));
                }),
        ];
    }

    private static void AssertMean(double actual, Func<double, double, double> value)
    {
        double[] values = [.. Lives.Select(life => value(life.Entry, life.Death))];
        double mean = values.Average(),
            standardError = Math.Sqrt(values.Average(each => (each - mean) * (each - mean)) / values.Length);
        Assert.Equal(mean, actual, 3.5 * standardError);
    }

    private static double Discount(double time) => Math.Exp(-Force * time);

    private static double Flow(double from, double to) => (Discount(from) - Discount(to)) / Force;

    private static Task<CareResponse> RunAsync(string product) =>
        new CareProducts(Bases())
            .CareAsync(
                Message<CareRequest>(
                    $$"""
                    { "insured": { "age": 70, "mortalityMultiplier": 1.2 }, "basis": { {{PaperMortality}}, "interest": { "force": {{Force}} }, "loading": 0.1 },
                      "care": { "incidence": { "gompertz": { "modalAge": 88, "dispersion": 8 } }, "mortalityMultiplier": {{Multiplier}}, "extraForce": {{Extra}} }, {{product}} }
                    """
                ),
                Token
            )
            .AsTask();
}
