using MathNet.Numerics.RootFinding;
using static PricingGrid.Core.Tests.Funds;

namespace PricingGrid.Core.Tests;

public sealed class FairFeeTests
{
    [Theory]
    [
        InlineData("roll-up", 0.2),
        InlineData("reset", 0.2),
        InlineData("ratchet", 0.2),
        InlineData("two ratchets", 0.2),
        InlineData("fixed withdrawals", 0.2)
    ]
    [
        InlineData("lifelong", 0.2),
        InlineData("lifelong", 0.01),
        InlineData("lifelong", 0),
        InlineData("step-up", 0.2),
        InlineData("step-up", 0.6)
    ]
    public void The_fair_fee_is_the_root_that_a_search_on_the_same_paths_finds(string name, double volatility) =>
        AssertIsRoot(Named[name] with { Volatility = volatility }, OnCurve);

    [Fact]
    public void A_guarantee_that_can_barely_be_paid_for_still_has_its_fee() =>
        AssertIsRoot(Named["fixed withdrawals"], new Basis(Law, Interest.Force(0.0002)));

    [
        Theory,
        InlineData("fixed withdrawals", 0),
        InlineData("fixed withdrawals", -0.01),
        InlineData("roll-up", 0),
        InlineData("ratchet", 0),
        InlineData("lifelong", 0)
    ]
    public void No_fee_pays_for_a_promise_that_is_worth_the_premium_on_an_empty_fund(string name, double force)
    {
        VariableAnnuity contract = name == "lifelong" ? Named[name] : Named[name] with { Policyholder = null };

        Assert.All(Enumerable.Range(1, 10), seed =>
            Assert.Null(
                Value(
                    contract with
                    {
                        Volatility = seed / 10.0,
                    },
                    new Basis(Law, Interest.Force(force)),
                    paths: 1024,
                    seed,
                    solveFee: true
                ).FairFee
            )
        );
    }

    [Fact]
    public void A_steady_fund_that_just_meets_its_withdrawals_needs_no_fee()
    {
        VariableAnnuity contract = Named["fixed withdrawals"] with { Volatility = 0 };

        Assert.Equal(new Estimate(0), Value(contract, new Basis(Law, Interest.Force(0)), solveFee: true).FairFee);
    }

    [Fact]
    public void A_guarantee_that_is_never_called_on_costs_no_fee()
    {
        VariableAnnuity contract = new(null, 0.02, 0.01) { Withdrawal = new(0.01) { Years = 5 } };

        Assert.Equal(new Estimate(0), Value(contract, Flat, paths: 4096, solveFee: true).FairFee);
    }

    private static void AssertIsRoot(VariableAnnuity contract, Basis basis)
    {
        double root = Brent.FindRoot(
            fee =>
                Value(contract with { Fee = fee }, basis) is var at ? at.FeeValue.Value - at.GuaranteeValue.Value : 0,
            0,
            1,
            accuracy: 1e-13
        );
        Estimate fair = Value(contract, basis, solveFee: true).FairFee!.Value;

        Assert.Equal(root, fair.Value, 1e-11 + fair.StandardError / 10);
    }
}
