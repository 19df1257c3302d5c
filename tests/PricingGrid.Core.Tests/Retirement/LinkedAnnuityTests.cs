namespace PricingGrid.Core.Tests;

public sealed class LinkedAnnuityTests
{
    private static readonly Basis Basis = new(new Exponential(0.06), Interest.Effective(0.04));
    private static readonly Annuity Annuity = new(new Life(65), Payments.Annual);

    [Fact]
    public void A_floor_and_a_cap_bound_each_rate_before_the_assumed_rate_is_taken_off()
    {
        double[] rates = [0.3, -0.2, 0.02];

        AssertIncomes([1, 1.1, 1.1, 1.122], new(Annuity, new InflationLink(rates) { Floor = 0, Cap = 0.1 }));
        AssertIncomes(
            [1, 1.1 / 1.04, 0.88 / 1.04 / 1.04, 0.88 * 1.02 / 1.04 / 1.04 / 1.04],
            new(Annuity, new UnitLink(rates) { Cap = 0.1 })
        );
    }

    [Fact]
    public void A_longevity_link_beside_another_multiplies_its_income_and_is_bounded_alone()
    {
        var linked = new LinkedAnnuity(Annuity, new InflationLink([0.5, 0.5]))
        {
            WithLongevity = new LongevityLink(new Exponential(0.01)) { Floor = 0.93, Cap = 1 },
        };

        AssertIncomes([1, 1.5 * Math.Exp(-0.05), 2.25 * 0.93], linked);
    }

    [Fact]
    public void Past_the_end_of_both_tables_the_last_longevity_ratio_stands()
    {
        var linked = new LinkedAnnuity(Annuity, new InflationLink([0, 0, 0]))
        {
            WithLongevity = new LongevityLink(new MortalityTable(65, [0.2, 1])),
        };

        AssertIncomes([1, 0.75, 0.75, 0.75], linked, Basis with { Mortality = new MortalityTable(65, [0.4, 1]) });
    }

    [Fact]
    public void Links_with_no_meaning_are_refused_by_name()
    {
        var longevity = new LongevityLink(new Exponential(0.01));
        string FieldOf(LinkedAnnuity linked) => Assert.Throws<RefusalException>(() => linked.Project(Basis)).Field;

        Assert.Equal("link.floor", FieldOf(new(Annuity, new UnitLink([0]) { Floor = 0.02, Cap = 0.01 })));
        Assert.Equal("withLongevity", FieldOf(new(Annuity, longevity) { WithLongevity = longevity }));
        Assert.Equal("withLongevity", FieldOf(new(Annuity, new FundLink(0, 0.1)) { WithLongevity = longevity }));
    }

    private static void AssertIncomes(double[] expected, LinkedAnnuity linked, Basis? basis = null) =>
        Assert.Equal(expected, linked.Project(basis ?? Basis).Years.Select(year => year.Income), (a, b) =>
            Math.Abs(a - b) < 1e-12
        );
}
