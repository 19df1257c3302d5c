using static PricingGrid.Core.Tests.Funds;

namespace PricingGrid.Core.Tests;

/// <summary>Seeded draws from the whole accepted range, with its ends drawn often.</summary>
public sealed class GuaranteeRangeTests
{
    private readonly Random random = new(11);

    [Fact]
    public void Every_accepted_variable_annuity_has_finite_figures()
    {
        for (int i = 0; i < 400; i++)
        {
            var fund = new VariableAnnuity(new Life(Draw(0, 130)), Draw(0, 1), Draw(0, 1));
            VariableAnnuity contract =
                i % 2 == 0
                    ? fund with
                    {
                        TermYears = Draw(1e-9, 130),
                        Death = DrawAmount(),
                        Income = new() { Amount = DrawAmount(), AnnuityRate = Draw(1e-9, 1) },
                    }
                    : fund with
                    {
                        Withdrawal = new(Draw(1e-9, 1))
                        {
                            Years = i % 4 == 1 ? null : random.Next(1, 131),
                            DeferralYears = Draw(0, 130),
                            StepUp = random.Next(2) == 0,
                        },
                    };

            if (i % 3 == 0)
                contract = WithLaterTerms(contract);

            VariableAnnuityValuation result = Value(contract, DrawBasis(), paths: 1, solveFee: true);

            Estimate[] figures =
            [
                result.GuaranteeValue,
                result.FeeValue,
                result.Delta,
                result.Vega,
                result.FairFee ?? default,
            ];
            Assert.True(
                result.GuaranteeValue.Value >= 0
                    && figures.All(figure => double.IsFinite(figure.Value + figure.StandardError)),
                $"{contract} gave {result}"
            );
        }
    }

    [Fact]
    public void An_annuity_option_gains_with_volatility_and_is_worth_less_than_its_income()
    {
        for (int i = 0; i < 300; i++)
        {
            (AnnuityOption option, Basis basis, HullWhite rates) = (
                new(new Life(Draw(0, 130)), Draw(0, 130), Draw(1e-9, 1)),
                DrawBasis(),
                new(Draw(0, 5), Draw(0, 0.2))
            );
            double income =
                option.AnnuityRate
                * Enumerable
                    .Range(0, 400)
                    .Select(year => option.TermYears + year)
                    .Sum(time => basis.Mortality.Survival(option.Policyholder, time) * basis.Interest.Discount(time));

            double calmer = option.Value(basis, rates with { Volatility = rates.Volatility / 2 }).Value;

            Assert.InRange(option.Value(basis, rates).Value, calmer - 1e-12 * income, income * (1 + 1e-12));
        }
    }

    /// <summary>The same contract with lapses, and with contributions or the further terms of withdrawals.</summary>
    private VariableAnnuity WithLaterTerms(VariableAnnuity contract)
    {
        contract = contract with { Lapse = new([Draw(0, 1), Draw(0, 1)]) { Charge = Draw(0, 1) } };
        if (contract.Withdrawal is { } withdrawal)
            return contract with
            {
                Death = new(),
                Withdrawal = withdrawal with { RollUp = Draw(-0.2, 0.2), LaterRates = [Draw(0, 1)] },
            };

        int lastYear = (int)contract.TermYears!.Value - 1;
        return lastYear < 1
            ? contract
            : contract with
            {
                Contributions = [new(1, Draw(0, 1)), new(lastYear, Draw(0, 1e9))],
            };
    }

    private double Draw(double low, double high) =>
        random.Next(8) switch
        {
            0 => low,
            1 => high,
            _ => low + (high - low) * Math.Pow(random.NextDouble(), 2),
        };

    private Basis DrawBasis() => new(new Gompertz(Draw(40, 130), Draw(1, 30)), Interest.Force(Draw(-0.2, 1)));

    private GuaranteedAmount DrawAmount() =>
        random.Next(3) switch
        {
            0 => new() { RollUp = Draw(-0.2, 0.2) },
            1 => new() { RollUp = Draw(-0.2, 0.2), RatchetYears = Draw(0.5, 20) },
            _ => new() { ResetYears = Draw(0.08, 130) },
        };
}
