namespace PricingGrid.Core.Tests;

public sealed class ViabilityProperties
{
    private const double Just = 1e-7;

    private static readonly Lazy<(int Seed, Case Case, Viability Bounds)[]> Drawn = new(() =>
        [
            .. from each in Case.Priced(0, 800)
            where each.Case.Annuity.DeathBenefit is not null
            select (each.Seed, each.Case, Pricer.Viability(each.Case.Annuity, each.Case.Basis, each.Case.Amount)),
        ]
    );

    [Fact]
    public void A_price_exists_just_above_the_lowest_force_and_not_just_below() =>
        Check(
            bounds => bounds.MinForce,
            inward: Just,
            (drawn, force) => drawn with { Basis = drawn.Basis with { Interest = Interest.Force(force) } }
        );

    [Fact]
    public void A_price_exists_just_above_the_lowest_shift_and_not_just_below() =>
        Check(
            bounds => bounds.MinShift,
            inward: Just,
            (drawn, shift) => drawn with { Basis = drawn.Basis with { Interest = drawn.Basis.Interest.Shifted(shift) } }
        );

    [Fact]
    public void A_price_exists_just_below_the_highest_loading_and_not_just_above() =>
        Check(
            bounds => bounds.MaxLoading,
            inward: -Just,
            (drawn, loading) => drawn with { Basis = drawn.Basis with { Loading = loading } }
        );

    [Fact]
    public void A_price_exists_just_below_the_highest_age_and_not_just_above() =>
        Check(bounds => bounds.MaxAge, inward: -10 * Just, Aged);

    [Fact]
    public void The_cheapest_age_is_cheaper_than_its_neighbours()
    {
        var turning = Drawn.Value.Where(each => each.Bounds.CheapestAge > 0.01).ToList();

        Assert.NotEmpty(turning);
        foreach ((int seed, Case drawn, Viability bounds) in turning)
        {
            double Cost(double years) => Aged(drawn, bounds.CheapestAge!.Value + years).TryPrice()?.Value ?? double.NaN;
            Assert.False(
                Cost(-0.001) < Cost(0) * (1 - 1e-11) || Cost(0.001) < Cost(0) * (1 - 1e-11),
                $"seed {seed}: {bounds}, {Cost(-0.001)}, {Cost(0)}, {Cost(0.001)}; {drawn.Annuity}"
            );
        }
    }

    [Theory]
    [InlineData(0.03, 0.15)]
    [InlineData(0.1, 0.5)]
    public void On_exponential_mortality_the_bounds_have_closed_forms(double mortality, double loading)
    {
        // 1 paid on death is worth μ / (μ + r), and a cash refund is viable while (1 + loading) times that is below 1.
        var annuity = new Annuity(new Life(65), Payments.Continuous) { DeathBenefit = new CashRefund() };
        var basis = new Basis(new Exponential(mortality), Interest.Force(0.04)) { Loading = loading };

        Viability bounds = Pricer.Viability(annuity, basis, cancellation: TestContext.Current.CancellationToken);

        Assert.Equal(loading * mortality, bounds.MinForce!.Value, 1e-11);
        Assert.Equal(0.04 / mortality, bounds.MaxLoading!.Value, 1e-10);
        Assert.Equal((null, null, null), (bounds.MaxAge, bounds.CheapestAge, bounds.MinShift));
    }

    private static Case Aged(Case drawn, double age) =>
        drawn.WithLives(life => life with { Age = Math.Clamp(life.Age + age - drawn.Annuity.Annuitant.Age, 0, 130) });

    private static void Check(Func<Viability, double?> bound, double inward, Func<Case, double, Case> at)
    {
        var bounded = Drawn.Value.Where(each => bound(each.Bounds) is not null).ToList();
        string[] faults =
        [
            .. from each in bounded
            let edge = bound(each.Bounds)!.Value
            let inside = at(each.Case, edge + inward).TryPrice()
            let outside = at(each.Case, edge - inward).TryPrice()
            where inside is not { IsViable: true } || outside is { IsViable: true }
            select $"seed {each.Seed}: at {edge}, inside {inside}, outside {outside}; {each.Case.Annuity} {each.Case.Basis}",
        ];

        Assert.True(faults.Length == 0, string.Join('\n', faults));
        Assert.True(bounded.Count > 10);
    }
}
