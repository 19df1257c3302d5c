using static PricingGrid.Core.Tests.Funds;

namespace PricingGrid.Core.Tests;

public sealed class LapseTests
{
    public static TheoryData<string> Contracts => [.. Lapsing.Keys];

    [Theory, MemberData(nameof(Contracts))]
    public void Withdrawals_with_lapses_agree_with_a_plain_simulation(string name)
    {
        (Estimate guarantee, Estimate fees, _) = PlainFund.Value(Lapsing[name], OnCurve);
        VariableAnnuityValuation result = Value(Lapsing[name], OnCurve);

        AssertAgree(guarantee, result.GuaranteeValue);
        AssertAgree(fees, result.FeeValue);
    }

    [Theory, MemberData(nameof(Contracts))]
    public void On_a_steady_fund_they_give_the_deterministic_answer(string name)
    {
        VariableAnnuity contract = Lapsing[name] with { Volatility = 0, Fee = 0.045 };
        (Estimate guarantee, Estimate fees, _) = PlainFund.Value(contract, OnCurve, paths: 2);
        VariableAnnuityValuation result = Value(contract, OnCurve);

        Assert.Equal(guarantee.Value, result.GuaranteeValue.Value, 1e-8);
        Assert.Equal(fees.Value, result.FeeValue.Value, 1e-12);
    }

    [Theory, MemberData(nameof(Contracts))]
    public void Delta_and_vega_count_the_lapses_that_end_when_the_fund_is_emptied(string name)
    {
        const long Paths = 262_144;
        VariableAnnuity contract = Lapsing[name];
        double AtVolatility(double volatility) =>
            Value(contract with { Volatility = volatility }, Flat, Paths).GuaranteeValue.Value;
        double AfterJump(double jump) => Math.Exp(jump) * Value(contract, Jumped(jump), Paths).GuaranteeValue.Value;
        VariableAnnuityValuation result = Value(contract, Flat, Paths);

        Assert.Equal(1, (AtVolatility(0.22) - AtVolatility(0.18)) / 0.04 / result.Vega.Value, 0.02);
        Assert.Equal(1, (AfterJump(0.01) - AfterJump(-0.01)) / 0.02 / result.Delta.Value, 0.02);
    }

    [Fact]
    public void The_fair_fee_is_found_where_a_much_higher_one_would_lose_money()
    {
        // On an empty fund nobody lapses, and 8% for life from 65 is worth more than the premium.
        var contract = new VariableAnnuity(new Life(65), volatility: 0.2, fee: 1)
        {
            Withdrawal = new(0.08),
            Lapse = new([0.3]),
        };
        double Margin(double fee) =>
            Value(contract with { Fee = fee }, Flat) is var at ? at.FeeValue.Value - at.GuaranteeValue.Value : 0;

        Estimate fair = Value(contract, Flat, solveFee: true).FairFee!.Value;

        Assert.True(Value(contract with { Lapse = null }, Flat, solveFee: true).FairFee is null);
        Assert.True(Margin(fair.Value - 4 * fair.StandardError) < 0);
        Assert.True(Margin(fair.Value + 4 * fair.StandardError) > 0);
    }

    [Fact]
    public void A_charge_that_alone_pays_for_the_guarantee_leaves_no_fee() =>
        Assert.Equal(
            new Estimate(0),
            Value(Named["lapses"] with { Lapse = new([0.5]) { Charge = 0.5 } }, Flat, solveFee: true).FairFee
        );
}
