using System.Numerics;

namespace PricingGrid.Core.Tests;

public sealed class BookValuationTests
{
    private static readonly Basis ThreeYears = new(new MortalityTable(100, [0.5, 0.5, 1]), Interest.Effective(0.1));
    private static readonly ContractInForce Pension = new(new Annuity(new Life(100), Payments.Annual), income: 100);

    [Fact]
    public void A_small_book_comes_to_what_its_payments_add_up_to()
    {
        Basis basis = ThreeYears with
        {
            Loading = 0.5,
            Expenses = new Expenses { PerYear = 8, Upfront = 1000 },
        };
        var valuation = new BookValuation(basis, new() { KeyYears = [1, 3] });
        valuation.Add(Pension, "b", count: 3);
        valuation.Add(Pension with { Annuity = Pension.Annuity with { Annuitant = new Life(40) } }, "B");
        valuation.AddError("b");
        ValuationTotals total = valuation.Total();

        // The expenses of 8, 4 and 2 are paid in advance, and the incomes of 50 and 25 in arrears.
        double[] presentValues = [8, (50 + 4) / 1.1, (25 + 2) / 1.21];
        double value = presentValues.Sum();
        Assert.Equal((1, 2, 300), (total.Contracts, total.Errors, total.Income));
        Assert.Equal(3 * value, total.Value, 1e-11);
        Assert.Equal((presentValues[1] + 2 * presentValues[2]) / value, total.Duration!.Value, 1e-13);
        Assert.Equal((presentValues[1] + 4 * presentValues[2]) / value, total.Convexity!.Value, 1e-13);
        Assert.Equal(2 * 0.5 * presentValues[2] / value, total.KeyRates[1].Duration, 1e-13);
        Assert.Equal([new(150, 0, 24), new(75, 0, 12), new(0, 0, 6)], total.CashFlows);
        Assert.Equal(
            [("B", 0, 1), ("b", 1, 1)],
            valuation.Groups().Select(group => (group.Name, group.Contracts, group.Errors))
        );
        Assert.Null(valuation.Groups()[0].Duration);
    }

    [Fact]
    public void A_contract_that_fails_in_one_scenario_is_in_no_total()
    {
        // At a force of 0.03 − 0.1, a life with a force of mortality of 0.05 is worth more with each year that it may last.
        var basis = new Basis(new Exponential(0.05), Interest.Force(0.03));
        ValuationScenario down = new("down") { RateShift = -0.1 };
        var valuation = new BookValuation(basis, new() { Scenarios = [new("up") { RateShift = 0.01 }, down] });

        ContractValue failed = valuation.Add(Pension);
        valuation.Add(
            Pension with
            {
                Annuity = Pension.Annuity with { Payments = Payments.Annual with { TermYears = 1 } },
            }
        );

        Assert.Same(down, failed.FailedScenario);
        Assert.Equal((1, 1), (valuation.Total().Contracts, valuation.Total().Errors));
        Assert.Equal(100 * Math.Exp(-0.08), valuation.Total().Value, 1e-11);
        Assert.Equal(100 * (Math.Exp(0.02) - Math.Exp(-0.08)), valuation.Total().Scenarios[1].Change, 1e-11);
    }

    [Fact]
    public void Cash_flows_that_outlast_their_list_are_valued_in_full_and_warned_of()
    {
        var basis = new Basis(new Exponential(0.02), Interest.Force(0.001));
        var valuation = new BookValuation(basis, new() { CashFlowFrequency = Frequency.Monthly });
        valuation.Add(Pension);

        Assert.Equal(100 / (Math.Exp(0.021) - 1), valuation.Total().Value, 1e-8);
        Assert.Equal(1800, valuation.Total().CashFlows.Count);
        Assert.Contains("listed for 1,800 periods", Assert.Single(valuation.Warnings()));
    }

    [Fact]
    public void Parts_on_different_assumptions_are_not_merged() =>
        Assert.Throws<ArgumentException>(() =>
            new BookValuation(ThreeYears).Merge(new BookValuation(ThreeYears, new() { KeyYears = [5] }))
        );

    [Fact]
    public void Exact_sums_are_those_of_whole_number_arithmetic_also_once_stored()
    {
        var random = new Random(3);
        var sums = new ExactSums();
        BigInteger[] expected = new BigInteger[11];
        for (int list = 0; list < 5000; list++)
        {
            int scale = random.Next(100);
            long[] figures = [.. expected.Take(random.Next(12)).Select(_ => random.NextInt64(-1L << 52, 1L << 53))];
            sums.Add([.. figures.Select(figure => Math.ScaleB(figure, scale - 80))]);
            for (int place = 0; place < figures.Length; place++)
                expected[place] += (BigInteger)figures[place] << scale;
        }

        using var stored = new MemoryStream();
        sums.Write(new BinaryWriter(stored));
        stored.Position = 0;

        // Parsing rounds to the nearest double, which a cast does not.
        Assert.Equal(
            expected.Select(sum => Math.ScaleB(double.Parse($"{sum}"), -80)),
            ExactSums.Read(new BinaryReader(stored)).ToArray(expected.Length)
        );
    }
}
