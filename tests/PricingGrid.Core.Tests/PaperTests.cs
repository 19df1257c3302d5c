namespace PricingGrid.Core.Tests;

/// <summary>The printed tables of Milevsky and Salisbury, "Refundable income annuities", and of Milevsky's 2006 lecture on pension annuities.</summary>
public sealed class PaperTests
{
    private static readonly Gompertz Paper = new(modalAge: 90, dispersion: 10),
        Lecture = new(modalAge: 86.34, dispersion: 9.5);

    [Theory]
    [InlineData(55, 0.02, 22.12615, 23.79569, 23.55514)]
    [InlineData(55, 0.04, 16.82003, 17.47113, 17.34376)]
    [InlineData(65, 0.02, 17.04378, 19.54472, 19.18235)]
    [InlineData(65, 0.04, 13.73359, 14.90225, 14.68173)]
    [InlineData(75, 0.02, 11.91615, 15.19471, 14.7048)]
    [InlineData(75, 0.04, 10.17229, 11.97156, 11.63911)]
    public void Prices_are_those_of_Milevsky_and_Salisbury_tables_2_to_4(
        double age,
        double force,
        double lifeOnly,
        double cash,
        double instalment
    )
    {
        var basis = new Basis(Paper, Interest.Force(force));

        Assert.Equal(lifeOnly, Pricer.Price(Continuous(age), basis).Value, 5e-5);
        Assert.Equal(cash, Pricer.Price(Continuous(age) with { DeathBenefit = new CashRefund() }, basis).Value, 5e-5);
        Assert.Equal(
            instalment,
            Pricer.Price(Continuous(age) with { DeathBenefit = new InstalmentRefund() }, basis).Value,
            5e-5
        );
    }

    [Theory]
    [InlineData(55, 16, 46, 74)]
    [InlineData(65, 23, 65, 105)]
    [InlineData(75, 35, 101, 163)]
    public void Lowest_viable_rates_are_those_of_Milevsky_and_Salisbury_table_5(
        double age,
        double at5,
        double at15,
        double at25
    )
    {
        foreach ((double loading, double basisPoints) in new[] { (0.05, at5), (0.15, at15), (0.25, at25) })
        {
            var basis = new Basis(Paper, Interest.Force(0.02)) { Loading = loading };
            Viability viability = Pricer.Viability(
                Continuous(age) with
                {
                    DeathBenefit = new CashRefund(),
                },
                basis,
                cancellation: TestContext.Current.CancellationToken
            );
            Assert.Equal(basisPoints, 1e4 * viability.MinForce!.Value, 1.0);
        }
    }

    [Theory]
    [InlineData(55, 0, 15.822, 12.700, 10.480)]
    [InlineData(65, 0, 12.454, 10.474, 8.963)]
    [InlineData(75, 0, 8.718, 7.696, 6.857)]
    [InlineData(85, 0, 5.234, 4.832, 4.480)]
    [InlineData(45, 10, 10.354, 6.804, 4.597)]
    [InlineData(45, 20, 5.099, 2.875, 1.649)]
    [InlineData(45, 30, 1.964, 0.951, 0.465)]
    [InlineData(45, 40, 0.449, 0.186, 0.077)]
    public void Prices_are_those_of_the_lecture_tables_5_and_6(
        double age,
        double deferral,
        double at4,
        double at6,
        double at8
    )
    {
        foreach ((double force, double printed) in new[] { (0.04, at4), (0.06, at6), (0.08, at8) })
            AssertAsPrinted(printed, OnLectureBasis(age, deferral, force).Price.Value, 0.001);
    }

    [Theory]
    [InlineData(55, 11.76, 10.26, 8.99)]
    [InlineData(65, 9.13, 8.21, 7.39)]
    [InlineData(75, 6.49, 5.99, 5.55)]
    [InlineData(85, 4.1, 3.88, 3.68)]
    public void Durations_are_those_of_the_lecture_table_7(double age, double at4, double at6, double at8)
    {
        foreach ((double force, double printed) in new[] { (0.04, at4), (0.06, at6), (0.08, at8) })
            AssertAsPrinted(printed, OnLectureBasis(age, 0, force).Duration, 0.01);
    }

    [Theory]
    [InlineData(0, 15.229, 12.058, 237.23)]
    [InlineData(10, 7.477, 19.839, 453.15)]
    [InlineData(20, 3.087, 27.439, 787.19)]
    [InlineData(30, 0.895, 35.073, 1246.84)]
    public void Deferred_annuities_are_those_of_the_lecture_table_8(
        double deferral,
        double price,
        double duration,
        double convexity
    )
    {
        Sensitivities found = OnLectureBasis(50, deferral, 0.05);

        AssertAsPrinted(price, found.Price.Value, 0.001);
        AssertAsPrinted(duration, found.Duration, 0.001);
        AssertAsPrinted(convexity, found.Convexity!.Value, 0.01);
    }

    // The lecture mostly cuts its figures off and now and then rounds them up, so they hold to one unit of their last digit.
    private static void AssertAsPrinted(double printed, double actual, double lastDigit) =>
        Assert.InRange(actual, printed - lastDigit, printed + lastDigit);

    private static Annuity Continuous(double age, double deferral = 0) =>
        new(new Life(age), Payments.Continuous with { DeferralYears = deferral });

    private static Sensitivities OnLectureBasis(double age, double deferral, double force) =>
        Pricer.Sensitivities(
            Continuous(age, deferral),
            new Basis(Lecture, Interest.Force(force)),
            cancellation: TestContext.Current.CancellationToken
        )!;
}
