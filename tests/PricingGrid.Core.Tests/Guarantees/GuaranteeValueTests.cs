using MathNet.Numerics.Distributions;
using static PricingGrid.Core.Tests.Funds;

namespace PricingGrid.Core.Tests;

public sealed class GuaranteeValueTests
{
    public static TheoryData<string> Contracts => [.. Named.Keys];

    [Theory, MemberData(nameof(Contracts))]
    public void Closed_forms_and_simulations_agree_with_a_plain_simulation(string name)
    {
        (Estimate guarantee, Estimate fees, _) = PlainFund.Value(Named[name], OnCurve);
        VariableAnnuityValuation result = Value(Named[name], OnCurve);

        AssertAgree(guarantee, result.GuaranteeValue);
        AssertAgree(fees, result.FeeValue);
    }

    [Theory, MemberData(nameof(Contracts))]
    public void Zero_volatility_gives_the_deterministic_answer(string name)
    {
        VariableAnnuity contract = Named[name] with { Volatility = 0, Fee = 0.045 };
        (Estimate guarantee, Estimate fees, _) = PlainFund.Value(contract, OnCurve, paths: 2);
        VariableAnnuityValuation result = Value(contract, OnCurve);

        Assert.True(guarantee.Value > 1e-4);
        Assert.Equal(guarantee.Value, result.GuaranteeValue.Value, 1e-8);
        Assert.Equal(fees.Value, result.FeeValue.Value, 1e-12);
        Assert.Equal((0, 0), (result.GuaranteeValue.StandardError, result.FeeValue.StandardError));
    }

    [
        Theory,
        InlineData("roll-up"),
        InlineData("death"),
        InlineData("reset"),
        InlineData("income"),
        InlineData("annuity rate")
    ]
    public void A_rider_with_no_ratchet_needs_no_paths(string name) =>
        Assert.Equal(0, Value(Named[name], OnCurve, solveFee: true).Paths);

    [Fact]
    public void A_return_of_premium_is_the_textbook_put()
    {
        // Hull's example of Black and Scholes: a share of 42, a strike of 40, 10% interest, 20% volatility and six months give 0.81.
        var contract = new VariableAnnuity(null, 0.2, 0)
        {
            TermYears = 0.5,
            Accumulation = new() { RollUp = Math.Pow(40.0 / 42, 2) - 1 },
        };

        Assert.Equal(0.81, 42 * Value(contract, new Basis(Law, Interest.Force(0.1))).GuaranteeValue.Value, 0.005);
    }

    [Fact]
    public void One_simulated_withdrawal_is_a_put_in_value_delta_and_vega()
    {
        var fund = new VariableAnnuity(new Life(70), 0.25, 0.02);
        VariableAnnuityValuation put = Value(fund with { TermYears = 10, Accumulation = new() }, OnCurve);
        VariableAnnuityValuation simulated = Value(
            fund with
            {
                Withdrawal = new(1) { Years = 1, DeferralYears = 9 },
            },
            OnCurve
        );

        AssertAgree(put.GuaranteeValue, simulated.GuaranteeValue);
        AssertAgree(put.FeeValue, simulated.FeeValue);
        AssertAgree(put.Delta, simulated.Delta);
        AssertAgree(put.Vega, simulated.Vega);
    }

    [Theory, InlineData(0.05, 10), InlineData(0.2, 10), InlineData(0.4, 30), InlineData(1, 60)]
    public void A_yearly_ratchet_agrees_with_Spitzers_identity_however_volatile_the_fund(double volatility, int years)
    {
        // n × E[highest of n steps] = Σ E[max(1, fund after k)] × E[highest of n − k steps].
        double growth = 0.03 - 0.01;
        double AtLeastOne(int k) =>
            Normal.CDF(0, 1, (volatility / 2 - growth / volatility) * Math.Sqrt(k))
            + Math.Exp(growth * k) * Normal.CDF(0, 1, (volatility / 2 + growth / volatility) * Math.Sqrt(k));
        List<double> highest = [1];
        for (int n = 1; n <= years; n++)
            highest.Add(Enumerable.Range(1, n).Sum(k => AtLeastOne(k) * highest[n - k]) / n);

        Estimate value = Value(
            new(null, volatility, 0.01)
            {
                TermYears = years,
                Accumulation = new() { RatchetYears = 1 },
            },
            Flat
        ).GuaranteeValue;

        AssertAgree(new(Math.Exp(-0.03 * years) * (highest[years] - Math.Exp(growth * years))), value);
        Assert.InRange(value.StandardError / value.Value, 1e-4, 1e-2);
    }

    [Theory, InlineData(0.2), InlineData(0.8)]
    public void One_withdrawal_on_a_stepped_up_base_is_a_ratchet(double volatility)
    {
        var fund = new VariableAnnuity(new Life(70), volatility, 0.02);
        VariableAnnuityValuation ratchet = Value(
            fund with
            {
                TermYears = 10,
                Accumulation = new() { RatchetYears = 1 },
            },
            OnCurve,
            paths: 262_144,
            seed: 2
        );
        VariableAnnuityValuation stepUp = Value(
            fund with
            {
                Withdrawal = new(1)
                {
                    Years = 1,
                    DeferralYears = 9,
                    StepUp = true,
                },
            },
            OnCurve
        );

        AssertAgree(ratchet.GuaranteeValue, stepUp.GuaranteeValue);
        AssertAgree(ratchet.Delta, stepUp.Delta);
        AssertAgree(ratchet.Vega, stepUp.Vega);
    }

    [Theory, InlineData("fixed withdrawals"), InlineData("lifelong")]
    public void The_discounted_fund_withdrawals_and_fees_add_up_to_the_premium(string name)
    {
        VariableAnnuity contract = Named[name];
        WithdrawalRider rider = contract.Withdrawal!;
        double perYear = (int)rider.Frequency;
        double withdrawals = Enumerable
            .Range(1, (int)((rider.Years ?? 60) * perYear))
            .Sum(k =>
                rider.Rate
                / perYear
                * OnCurve.Interest.Discount(k / perYear)
                * (contract.Policyholder is { } life ? Law.Survival(life, k / perYear) : 1)
            );
        Estimate left = PlainFund.Value(contract, OnCurve, paths: 50_000).Left;
        VariableAnnuityValuation result = Value(contract, OnCurve);

        AssertAgree(
            left with
            {
                Value = 1 - left.Value,
            },
            result.GuaranteeValue with
            {
                Value = withdrawals - result.GuaranteeValue.Value + result.FeeValue.Value,
            }
        );
    }

    [Theory, MemberData(nameof(Contracts))]
    public void Vega_is_the_slope_of_the_value_in_the_volatility(string name)
    {
        double At(double volatility) => Unhedged(Named[name] with { Volatility = volatility }, OnCurve);

        Assert.Equal(
            (At(0.1 + 1e-7) - At(0.1 - 1e-7)) / 2e-7,
            Value(Named[name] with { Volatility = 0.1 }, OnCurve, paths: 4096).Vega.Value,
            1e-4
        );
    }

    [Theory, InlineData("ratchet"), InlineData("step-up")]
    public void Vega_on_tilted_paths_is_the_slope_of_the_value_too(string name)
    {
        VariableAnnuityValuation At(double volatility) =>
            Value(Named[name] with { Volatility = volatility }, OnCurve, paths: 262_144);

        Assert.Equal(
            1,
            (At(0.61).GuaranteeValue.Value - At(0.59).GuaranteeValue.Value) / 0.02 / At(0.6).Vega.Value,
            0.015
        );
    }

    [Theory, MemberData(nameof(Contracts))]
    public void Delta_is_the_slope_of_the_value_in_a_jump_of_the_fund(string name)
    {
        double At(double jump) => Math.Exp(jump) * Unhedged(Named[name], Jumped(jump));

        Assert.Equal((At(1e-7) - At(-1e-7)) / 2e-7, Value(Named[name], Flat, paths: 4096).Delta.Value, 1e-4);
    }

    [Fact]
    public void A_month_written_in_decimals_still_meets_the_anniversaries()
    {
        VariableAnnuityValuation With(double years) =>
            Value(Named["death"] with { Death = new() { RatchetYears = years } }, Flat, paths: 1024);

        Assert.Equal(With(1.0 / 12).GuaranteeValue, With(0.083333).GuaranteeValue);
    }

    /// <summary>The guarantee on the first 4096 paths of seed 1 with no control variate, whose own slope would be noise in a difference.</summary>
    private static double Unhedged(VariableAnnuity contract, Basis basis)
    {
        var riders = RiderModel.Of(contract, new PolicyholderBasis(contract.Policyholder, basis, contract.IncomeStart));
        double value = riders.ClosedForm(contract.Fee).Guarantee;
        if (riders.Steps.Length == 0)
            return value;

        var sampler = new PathSampler(riders.Steps, contract.Volatility);
        var mean = new RiderValue[1];
        sampler.Start(seed: 1, block: 0);
        for (int paths = 0; paths < 4096; paths += PathSampler.GroupPaths)
        {
            sampler.NextGroup([riders.PayoffAt(contract.Fee)], mean);
            value += mean[0].Guarantee * PathSampler.GroupPaths / 4096;
        }

        return value;
    }
}
