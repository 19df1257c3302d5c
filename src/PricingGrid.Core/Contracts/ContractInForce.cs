namespace PricingGrid.Core;

/// <summary>
/// A contract that has already been sold, so that its income and premium are known and nothing is solved.
/// Every life named is alive at the valuation date, and its age is the age on that date.
/// A payment in arrears that is due on the valuation date has been made. One in advance has not.
/// </summary>
public sealed record ContractInForce
{
    /// <summary>A contract that pays the given yearly income.</summary>
    public ContractInForce(Annuity annuity, double income)
    {
        Annuity = annuity;
        Income = income;
    }

    /// <summary>The terms. Unlike in a quote, a <see cref="Payments.StartAge"/> that has passed is a start in the past.</summary>
    public Annuity Annuity { get; init; }

    /// <summary>The yearly rate of the next payment, before any joint share: money, above 0, to 1e15.</summary>
    public double Income
    {
        get;
        init => field = Limits.Amount.Check(value);
    }

    /// <summary>What was paid for the contract. A refund, or a bequest on the premium, needs it.</summary>
    public double? Premium
    {
        get;
        init => field = Limits.Amount.Check(value);
    }

    /// <summary>The income paid so far, which a refund deducts. If null, every payment that has fallen due, in full.</summary>
    public double? Received
    {
        get;
        init => field = Limits.Expense.Check(value);
    }

    /// <summary>
    /// How long ago the income started, 0 to 130, in place of a deferral or a start age.
    /// Escalation steps, the certain period and the term count from the start.
    /// </summary>
    public double? YearsSinceStart
    {
        get;
        init => field = Limits.Years.Check(value);
    }

    /// <summary>
    /// How long ago the contract was issued, 0 to 130. The years of a bequest or a lump sum count from then.
    /// If null, it was issued at the start or on the valuation date, whichever is earlier.
    /// </summary>
    public double? YearsSinceIssue
    {
        get;
        init => field = Limits.Years.Check(value);
    }

    /// <summary>The time of the income's start, which is negative if it is past.</summary>
    internal double Start
    {
        get
        {
            if (YearsSinceStart is { } years)
                return 0 - years;
            return Annuity.Payments.StartAge is { } age ? age - Annuity.Annuitant.Age : Annuity.Payments.DeferralYears;
        }
    }
}
