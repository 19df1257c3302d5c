namespace PricingGrid.Core;

/// <summary>What is assumed.</summary>
/// <param name="Mortality">How lives end.</param>
/// <param name="Interest">How money is discounted.</param>
public sealed record Basis(Mortality Mortality, Interest Interest)
{
    /// <summary>The insurer's margin on the value of the benefits: a fraction, −0.5 to 2.</summary>
    public double Loading
    {
        get;
        init => field = Limits.Loading.Check(value);
    }

    /// <summary>Costs that the premium must also cover.</summary>
    public Expenses Expenses { get; init; }

    /// <summary>Price for a return on capital, in place of a loading. The rest of this basis is then the best estimate.</summary>
    public Profit? Profit { get; init; }

    /// <summary>How the payments within a year are valued; exactly, unless this says otherwise.</summary>
    public Approximation Approximation
    {
        get;
        init => field = Limits.CheckDefined(value);
    }
}

/// <summary>Costs of a contract. They are not loaded, and a refund is still of the whole premium.</summary>
public readonly record struct Expenses
{
    /// <summary>Tax and commission as a share of the premium, 0 to 1.</summary>
    public double PremiumShare
    {
        get;
        init => field = Limits.Share.Check(value);
    }

    /// <summary>Money at time 0.</summary>
    public double Upfront
    {
        get;
        init => field = Limits.Expense.Check(value);
    }

    /// <summary>Money yearly in advance from time 0 while anyone lives, whatever the term.</summary>
    public double PerYear
    {
        get;
        init => field = Limits.Expense.Check(value);
    }
}
