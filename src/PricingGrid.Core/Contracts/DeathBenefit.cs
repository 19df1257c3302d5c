namespace PricingGrid.Core;

/// <summary>
/// What the heirs get on the last death: a <see cref="CashRefund"/>, an <see cref="InstalmentRefund"/>,
/// a <see cref="DecreasingBequest"/> or a <see cref="LumpSum"/>. Any other type is refused.
/// </summary>
public abstract record DeathBenefit
{
    private protected DeathBenefit() { }

    /// <summary>Says what this benefit pays. No other code asks which benefit a contract has.</summary>
    /// <param name="annuitant">The life whose age may end the cover.</param>
    /// <param name="schedule">The income's schedule.</param>
    /// <param name="yearsSinceIssue">How long the contract has been in force; 0 for a new one.</param>
    internal virtual DeathCover Resolve(Life annuitant, in Schedule schedule, double yearsSinceIssue) =>
        // C# lets any record be derived from, by way of its copy constructor.
        throw new RefusalException(
            "annuity.DeathBenefit",
            $"{GetType().Name} is not a death benefit that can be priced; use one of the library's own."
        );
}

/// <summary>A lump sum of share × premium less the income received, if positive. Cover starts at once and ends with the term.</summary>
public sealed record CashRefund : DeathBenefit
{
    /// <summary>The share of the premium that is protected, 0 to 1.</summary>
    public double Share
    {
        get;
        init => field = Limits.Share.Check(value);
    } = 1;

    /// <summary>Cover ends when the annuitant would reach this age.</summary>
    public double? UntilAge
    {
        get;
        init => field = Limits.Years.Check(value);
    }

    internal override DeathCover Resolve(Life annuitant, in Schedule schedule, double yearsSinceIssue)
    {
        double yearsToAgeLimit = UntilAge is { } age ? Math.Max(0, age - annuitant.Age) : double.PositiveInfinity;
        return new DeathCover(DeathPayment.LumpSumLessIncome)
        {
            PerPrice = Share,
            End = Math.Max(0, Math.Min(yearsToAgeLimit, schedule.End)),
            EndsAtAge = UntilAge is not null && yearsToAgeLimit <= schedule.End + DeathCover.SameTime,
        };
    }
}

/// <summary>The scheduled payments go on, from the income start, until they total the premium.</summary>
public sealed record InstalmentRefund : DeathBenefit
{
    internal override DeathCover Resolve(Life annuitant, in Schedule schedule, double yearsSinceIssue) =>
        new(DeathPayment.Instalments) { PerPrice = 1 };
}

/// <summary>On death at t &lt; years, the first amount × (1 − t / years).</summary>
public sealed record DecreasingBequest : DeathBenefit
{
    /// <summary>A bequest that runs out after the given years.</summary>
    public DecreasingBequest(double years) => Years = years;

    /// <summary>Years of cover: above 0, to 130.</summary>
    public double Years
    {
        get;
        init => field = Limits.PositiveYears.Check(value);
    }

    /// <summary>What the first amount is.</summary>
    public BequestBase Base
    {
        get;
        init => field = Limits.CheckDefined(value);
    }

    internal override DeathCover Resolve(Life annuitant, in Schedule schedule, double yearsSinceIssue)
    {
        double yearsLeft = Math.Max(0, Years - yearsSinceIssue);
        return new DeathCover(DeathPayment.LumpSum)
        {
            PerPrice = Base == BequestBase.Premium ? yearsLeft / Years : 0,
            PerIncome = Base == BequestBase.Income ? yearsLeft : 0,
            RunOffRate = yearsLeft > 0 ? 1 / yearsLeft : 0,
            End = yearsLeft,
        };
    }
}

/// <summary>The first amount of a <see cref="DecreasingBequest"/>.</summary>
public enum BequestBase
{
    /// <summary>The premium.</summary>
    Premium,

    /// <summary>The bequest's years × the first-year income.</summary>
    Income,
}

/// <summary>
/// A fixed sum of money, as under a life assurance. The income's term does not end its cover.
/// Since it is money, the price depends on the contract's <see cref="Core.Amount"/>.
/// </summary>
public sealed record LumpSum : DeathBenefit
{
    /// <summary>This sum on the last death, whenever it comes.</summary>
    public LumpSum(double amount) => Amount = amount;

    /// <summary>Money: above 0, to 1e15.</summary>
    public double Amount
    {
        get;
        init => field = Limits.Amount.Check(value);
    }

    /// <summary>Years of cover, above 0 and to 130, or null for life.</summary>
    public double? Years
    {
        get;
        init => field = Limits.PositiveYears.Check(value);
    }

    internal override DeathCover Resolve(Life annuitant, in Schedule schedule, double yearsSinceIssue) =>
        new(DeathPayment.LumpSum)
        {
            Money = Amount,
            End = Years is { } years ? Math.Max(0, years - yearsSinceIssue) : double.PositiveInfinity,
        };
}
