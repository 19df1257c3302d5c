namespace PricingGrid.Core.Tests;

public sealed class PriceProperties
{
    private const int Cases = 2000;

    [Fact]
    public void The_price_is_the_least_root_of_its_equation_by_an_independent_valuation()
    {
        List<string> faults = [];
        int viable = 0,
            notViable = 0;
        foreach ((int seed, Case drawn, Price price) in Case.Priced(0, Cases))
        {
            // The slow valuation cannot follow payments for more than some thousands of years.
            var slow = new SlowPricer(drawn);
            if (slow.IsCutShort || (drawn.Annuity.DeathBenefit is InstalmentRefund && price.Value > 1e4))
                continue;

            (viable, notViable) = price.IsViable ? (viable + 1, notViable) : (viable, notViable + 1);
            if (
                price.IsViable
                && !(
                    Math.Abs(price.IncomeValue / slow.Income - 1) <= 1e-10
                    && Math.Abs(slow.RightSide(price.Value) / price.Value - 1) <= 1e-10
                )
            )
                faults.Add(
                    $"seed {seed}: {price} but the income is worth {slow.Income} and the right side is {slow.RightSide(price.Value)}; {drawn.Annuity}"
                );

            double[] lower = price.IsViable
                ? [0.5 * price.Value, 0.9 * price.Value]
                : [slow.Income, 1.5 * slow.Income, 4 * slow.Income, 30, 300];
            if (lower.FirstOrDefault(trial => slow.RightSide(trial) < trial * (1 - 1e-10)) is > 0 and var enough)
                faults.Add($"seed {seed}: {price} but {enough} pays for the contract; {drawn.Annuity}");
        }

        Assert.True(faults.Count == 0, string.Join('\n', faults));
        Assert.True(
            viable > Cases / 2 && notViable > Cases / 50,
            $"Only {viable} viable cases and {notViable} others were checked."
        );
    }

    [Fact]
    public void Unloaded_at_a_positive_rate_life_only_costs_no_more_than_instalment_refund_and_that_no_more_than_cash_refund()
    {
        int compared = 0;
        foreach (
            (int seed, Case drawn, _) in Case.Priced(10_000, 5 * Cases)
                .Where(each =>
                    each.Case is { Annuity.DeathBenefit: InstalmentRefund, Basis.Interest.LowestForward: > 0 }
                )
        )
        {
            Basis fair = drawn.Basis with { Loading = 0, Expenses = default };
            double Cost(DeathBenefit? benefit) =>
                Pricer.Price(drawn.Annuity with { DeathBenefit = benefit }, fair).Value;

            (double life, double instalment, double cash) = (
                Cost(null),
                Cost(new InstalmentRefund()),
                Cost(new CashRefund())
            );
            Assert.True(
                life <= instalment && instalment <= cash * (1 + 1e-10),
                $"seed {seed}: {life}, {instalment}, {cash}"
            );
            compared++;
        }

        Assert.True(compared > Cases / 2);
    }

    [Fact]
    public void A_price_does_not_depend_on_what_the_thread_priced_before()
    {
        var forwards = Case.Priced(20_000, Cases).ToList();

        foreach ((_, Case drawn, Price price) in Enumerable.Reverse(forwards))
            Assert.Equal(price, drawn.TryPrice());
    }

    [Fact]
    public void Work_that_is_kept_from_one_basis_to_the_next_changes_no_digit()
    {
        static object? Figures(Annuity annuity, Basis basis, Amount amount)
        {
            try
            {
                return Pricer.Sensitivities(annuity, basis, amount) is { } found
                    ? (found with { KeyRates = [] }, string.Join(' ', found.KeyRates))
                    : null;
            }
            catch (RefusalException refusal)
            {
                return refusal.Cause;
            }
        }

        foreach ((_, (Annuity annuity, Basis basis, Amount amount, _, _, _, _), _) in Case.Priced(30_000, Cases / 4))
        {
            double[] shifts = [0, 0.001, 0.002, -0.03, -0.4, 0.002, 0.07, 0.071];
            Basis[] bases =
            [
                .. shifts.Select(shift => basis with { Interest = basis.Interest.Shifted(shift) }),
                basis,
                basis with
                {
                    Loading = 0.05,
                },
            ];

            // A copy of the contract is not known again, and so is valued from the start.
            Assert.Equal(
                [.. bases.Select(each => Figures(annuity with { }, each, amount))],
                bases.Select(each => Figures(annuity, each, amount))
            );
        }
    }
}
