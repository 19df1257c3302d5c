namespace PricingGrid.Core.Tests;

/// <summary>A row of a grid, priced in lanes, against the single quote and the slow reference.</summary>
public sealed class GridProperties
{
    private const int Seeds = 600;

    [Fact]
    public void Every_cell_agrees_with_its_single_quote()
    {
        int inLanes = 0;
        foreach ((int seed, Case drawn) in Cases(Seeds))
        {
            Basis[] row = RowOf(drawn.Basis, new Random(seed));
            Price[] cells = InLanes(drawn, row);
            foreach (
                (Basis basis, Price cell) in row.Zip(cells).Where(each => !GridPricer.IsLeftForSingleQuote(each.Second))
            )
            {
                Price single = Pricer.Price(drawn.Annuity, basis, drawn.Amount);
                inLanes++;
                Assert.True(single.IsViable == cell.IsViable, $"seed {seed}: {cell.Value} against {single.Value}");
                if (!single.IsViable)
                    continue;

                AssertClose(single.Value, cell.Value, single.Value, seed);
                AssertClose(single.IncomeValue, cell.IncomeValue, single.IncomeValue, seed);
                AssertClose(single.DeathBenefitValue, cell.DeathBenefitValue, single.Value, seed);
                AssertClose(single.AnnualPremium ?? 0, cell.AnnualPremium ?? 0, single.Value, seed);
            }
        }

        Assert.InRange(inLanes, 10 * Seeds, int.MaxValue);
    }

    [Fact]
    public void A_cell_does_not_depend_on_its_neighbours()
    {
        foreach ((int seed, Case drawn) in Cases(100))
        {
            Basis[] row = RowOf(drawn.Basis, new Random(seed));

            Assert.Equal(InLanes(drawn, row), row.Select(basis => InLanes(drawn, [basis])[0]));
        }
    }

    [Fact]
    public void A_cell_solves_the_equation_of_the_slow_reference()
    {
        int solved = 0;
        foreach ((int seed, Case drawn, _) in Case.Priced(0, 120).Where(each => each.Seed % 2 == 0))
        {
            if (InLanes(drawn, [drawn.Basis]) is not [{ IsViable: true } cell])
                continue;

            solved++;
            Assert.True(Math.Abs(new SlowPricer(drawn).RightSide(cell.Value) / cell.Value - 1) < 1e-11, $"seed {seed}");
        }

        Assert.InRange(solved, 20, 60);
    }

    [Theory]
    [InlineData(Frequency.Monthly, false)]
    [InlineData(Frequency.Monthly, true)]
    [InlineData(Frequency.Continuous, false)]
    [InlineData(Frequency.Continuous, true)]
    public void The_lanes_price_nearly_all_of_an_ordinary_grid_and_its_frontier(
        Frequency frequency,
        bool isOnTableAndCurve
    )
    {
        var law = new Gompertz(90, 10);
        Mortality mortality = isOnTableAndCurve
            ? new MortalityTable(0, Enumerable.Range(0, 120).Select(age => 1 - law.Survival(new Life(age), 1)))
            : law;
        Interest lowest = isOnTableAndCurve
            ? new YieldCurve(CurveKind.ZeroForce, [new(0.5, 0.001), new(7, 0.002), new(30, 0.004)])
            : Interest.Force(0.001);
        Basis[] row =
        [
            .. Enumerable
                .Range(0, 200)
                .Select(step => new Basis(mortality, lowest.Shifted(step * 3e-4)) { Loading = 0.15 }),
        ];

        List<Price> cells = [];
        for (double age = 50.3; age < 100; age += 4)
        {
            var annuity = new Annuity(new Life(age), new Payments(frequency)) { DeathBenefit = new CashRefund() };
            Price[] inLanes = InLanes(annuity, row, default);
            cells.AddRange(inLanes);
            var prices = new Price[row.Length];
            Pricer.PriceOnEach(annuity, row, prices);
            foreach ((Basis basis, Price price) in row.Zip(prices))
                Assert.Equal(Math.Log(Pricer.Price(annuity, basis).Value), Math.Log(price.Value), 1e-12);
        }

        Assert.InRange(cells.Count(cell => GridPricer.IsLeftForSingleQuote(cell)), 0, cells.Count / 20);
        Assert.InRange(cells.Count(cell => double.IsNaN(cell.Value)), cells.Count / 10, cells.Count / 2);
    }

    [Fact]
    public void A_continuous_income_on_a_users_own_law_is_left_to_the_single_quote()
    {
        var basis = new Basis(Mortality.FromSurvivalFunction(age => Math.Max(0, 100.4 - age)), Interest.Force(0.03));
        var annuity = new Annuity(new Life(65), Payments.Continuous) { DeathBenefit = new CashRefund() };
        var prices = new Price[1];

        Pricer.PriceOnEach(annuity, [basis], prices);

        Assert.Equal(Pricer.Price(annuity, basis), prices[0]);
    }

    [Fact]
    public void A_row_of_unlike_bases_is_priced_on_each_and_a_sized_price_knows_its_basis()
    {
        var law = new Gompertz(90, 10);
        var plain = new Basis(law, Interest.Force(0.03));
        Basis[] row =
        [
            plain,
            plain with
            {
                Expenses = new Expenses { Upfront = 500 },
            },
            plain with
            {
                Mortality = new Gompertz(80, 10),
            },
            plain with
            {
                Interest = Interest.Force(0.5),
            },
            plain with
            {
                Interest = Interest.Segments(0.04, 0.05, 0.06),
            },
            plain with
            {
                Approximation = Approximation.Woolhouse,
            },
            plain with
            {
                Profit = new Profit(plain, hurdleRate: 0.1) { CapitalShare = 0.05 },
            },
        ];
        var annuity = new Annuity(new Life(65), Payments.Monthly);
        var prices = new Price[row.Length];

        Pricer.PriceOnEach(annuity, row, prices, Amount.Premium(1e4));

        foreach ((Basis basis, Price price) in row.Zip(prices))
            Assert.Equal(Pricer.Price(annuity, basis, Amount.Premium(1e4)).IncomeFor(1e5), price.IncomeFor(1e5), 1e-8);
    }

    /// <summary>Changes if any digit of any cell does.</summary>
    internal static long Digest() =>
        Cases(30)
            .SelectMany(each => InLanes(each.Case, RowOf(each.Case.Basis, new Random(each.Seed))))
            .Aggregate(0L, (digest, cell) =>
                31 * digest + (cell.IsViable ? BitConverter.DoubleToInt64Bits(cell.Value) : 0)
            );

    private static IEnumerable<(int Seed, Case Case)> Cases(int count) =>
        Enumerable
            .Range(0, count)
            .SelectMany(seed => new[] { (seed, Case.Draw(seed)), (-seed, PensionCase.Draw(seed)) });

    private static Basis[] RowOf(Basis basis, Random random) =>
        [
            .. Enumerable
                .Range(0, 19)
                .Select(_ =>
                    basis with
                    {
                        Interest = basis.Interest.Shifted(random.NextDouble() * 0.22 - 0.1),
                        Loading = basis.Loading + random.Next(2) * 0.05 * random.NextDouble(),
                    }
                ),
        ];

    private static Price[] InLanes(Case drawn, Basis[] row) => InLanes(drawn.Annuity, row, drawn.Amount);

    private static Price[] InLanes(Annuity annuity, Basis[] row, Amount amount)
    {
        using Workspace workspace = Workspace.Borrow();
        var prices = new Price[row.Length];
        workspace.GridPricer.Price(workspace, annuity, row, amount, prices);
        return prices;
    }

    private static void AssertClose(double expected, double found, double scale, int seed) =>
        Assert.True(Math.Abs(found - expected) <= 1e-12 * scale, $"seed {seed}: {found:R} against {expected:R}");
}
