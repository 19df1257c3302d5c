namespace PricingGrid.Core;

/// <summary>
/// The lifetime income line of a US plan statement (29 CFR 2520.105-3): the monthly payments in advance that a balance buys at
/// age 67, or now if older. A payment is null where its contract is not viable.
/// </summary>
public sealed record Illustration
{
    private const double RuleAge = 67;

    private Illustration() { }

    /// <summary>The age at which the payments start, in years.</summary>
    public double StartAge { get; private init; }

    /// <summary>For one life.</summary>
    public double? SingleLifePayment { get; private init; }

    /// <summary>For two lives of that age, in full until the last death.</summary>
    public double? JointLifePayment { get; private init; }

    /// <summary>For one life with a cash refund; the rule does not ask for it.</summary>
    public double? CashRefundPayment { get; private init; }

    /// <summary>For one life with an instalment refund; the rule does not ask for it.</summary>
    public double? InstalmentRefundPayment { get; private init; }

    /// <summary>Illustrates a participant's balance.</summary>
    public static Illustration Of(double age, double balance, Basis basis)
    {
        var life = new Life(Math.Max(RuleAge, Limits.Years.Check(age, nameof(age))));
        var single = new Annuity(life, Payments.Monthly with { Timing = Timing.Advance });
        double? Payment(Annuity annuity) =>
            Pricer.Price(annuity, basis, Amount.Premium(balance)) is { IsViable: true } price
                ? balance / price.Value / 12
                : null;

        return new Illustration
        {
            StartAge = life.Age,
            SingleLifePayment = Payment(single),
            JointLifePayment = Payment(single with { Joint = new Joint(life) }),
            CashRefundPayment = Payment(single with { DeathBenefit = new CashRefund() }),
            InstalmentRefundPayment = Payment(single with { DeathBenefit = new InstalmentRefund() }),
        };
    }
}
