namespace PricingGrid.Core;

/// <summary>
/// A Markov model in which a person, or a group of lives, moves between states and is paid in some of them. It prices
/// graded care, income protection with recovery, couples whose deaths are linked, and annuities on many lives.
/// </summary>
/// <example>
/// <code>
/// var model = new MultiStateModel([new Life(age: 40)], ["healthy", "sick", "dead"])
/// {
///     Transitions =
///     [
///         new("healthy", "sick", new Exponential(0.02)),
///         new("sick", "healthy", new Exponential(0.5)),
///         new("healthy", "dead", mortality),
///         new("sick", "dead", mortality.WithMultiplier(2)),
///     ],
///     Incomes = [new("sick", 24_000) { WaitingYears = 0.5, UntilAge = 65 }],
/// };
/// double premium = model.Value(Interest.Effective(0.03)).Premium;
/// </code>
/// </example>
public sealed record MultiStateModel
{
    /// <summary>A model with no transitions or incomes yet.</summary>
    /// <param name="lives">From 1 to 16. Every age at which something starts or ends is an age of the first.</param>
    /// <param name="states">From 1 to 32 names. The model is in the first at time 0.</param>
    public MultiStateModel(IEnumerable<Life> lives, IEnumerable<string> states)
    {
        Lives = Arguments.NonEmpty(lives, MultiStateLimits.MaxLives);
        States = Arguments.NonEmpty(states, MultiStateLimits.MaxStates);
    }

    /// <summary>The lives at whose ages the forces are read. None may have a multiplier, which would scale recoveries too.</summary>
    public IReadOnlyList<Life> Lives { get; }

    /// <summary>The names of the states.</summary>
    public IReadOnlyList<string> States { get; }

    /// <summary>Up to 1,024. The forces of several between the same two states add up.</summary>
    public IReadOnlyList<Transition> Transitions
    {
        get;
        init => field = Arguments.AtMost(value, MultiStateLimits.MaxTransitions, nameof(Transitions));
    } = [];

    /// <summary>Up to 256.</summary>
    public IReadOnlyList<StateIncome> Incomes
    {
        get;
        init => field = Arguments.AtMost(value, MultiStateLimits.MaxIncomes, nameof(Incomes));
    } = [];

    /// <summary>Nothing is paid later, premiums included: above 0, to 130. Null to go on until nothing of value is left.</summary>
    public double? TermYears
    {
        get;
        init => field = Limits.PositiveYears.Check(value);
    }

    /// <summary>The states in which a yearly premium is paid. With <see cref="PremiumYears"/> alone, it is the first.</summary>
    public IReadOnlyList<string> PremiumStates
    {
        get;
        init => field = Arguments.AtMost(value, MultiStateLimits.MaxStates, nameof(PremiumStates));
    } = [];

    /// <summary>The most yearly premiums, 1 to 130. With <see cref="PremiumStates"/> alone, they go on throughout the term.</summary>
    public int? PremiumYears
    {
        get;
        init => field = (int?)MultiStateLimits.PremiumYears.Check(value);
    }

    /// <summary>The value of each benefit, the premium, and the chance of each state year by year, to 1e-7.</summary>
    /// <param name="interest">How money is discounted. Segment rates are refused, since payments are continuous.</param>
    /// <param name="loading">The insurer's margin on the value of the benefits: a fraction, −0.5 to 2.</param>
    /// <param name="cancellation">Stops the calculation.</param>
    /// <exception cref="RefusalException">A state is unknown, a force has no rates for its life, or a value does not converge.</exception>
    public MultiStateValuation Value(Interest interest, double loading = 0, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(interest);
        Limits.Loading.Check(loading, nameof(loading));
        Arguments.ThrowFirst(MultiStateRules.Refusals(this, interest));
        return new MultiStateValuer(this, interest, cancellation).Value(loading);
    }
}

/// <summary>A move from one state to another.</summary>
public sealed record Transition
{
    /// <summary>A move at all ages of the first life, on which nothing is paid.</summary>
    public Transition(string from, string to, Mortality force)
    {
        From = Arguments.NotNull(from);
        To = Arguments.NotNull(to);
        Force = Arguments.NotNull(force);
    }

    /// <summary>The state that is left.</summary>
    public string From { get; }

    /// <summary>The state that is entered.</summary>
    public string To { get; }

    /// <summary>
    /// The force of the move, written as a mortality. A table gives the constant force −ln(1 − q) within each year of
    /// age, and its last rate below 1 persists.
    /// </summary>
    public Mortality Force { get; }

    /// <summary>The place in <see cref="MultiStateModel.Lives"/> of the life at whose age the force is read. The default is 0.</summary>
    public int LifeIndex { get; init; }

    /// <summary>The force is 0 before the first life reaches this age, 0 to 200.</summary>
    public double? FromAge
    {
        get;
        init => field = MultiStateLimits.Age.Check(value);
    }

    /// <summary>The force is 0 once the first life has reached this age, 0 to 200.</summary>
    public double? UntilAge
    {
        get;
        init => field = MultiStateLimits.Age.Check(value);
    }

    /// <summary>Money that is paid at the moment of the move, 0 to 1e15.</summary>
    public double LumpSum
    {
        get;
        init => field = MultiStateLimits.Money.Check(value);
    }

    /// <summary>
    /// If given, the force is this multiple of the one that the mortality's own survival implies, so that a table keeps
    /// its rule for fractional ages and its last age. <see cref="LongTermCare"/> reads its mortalities in this way.
    /// </summary>
    internal double? MultipleOfOwnForce { get; init; }
}

/// <summary>Money that is paid continuously while the model is in one state.</summary>
public sealed record StateIncome
{
    /// <summary>An income at all ages, with no waiting period.</summary>
    public StateIncome(string state, double amount)
    {
        State = Arguments.NotNull(state);
        Amount = MultiStateLimits.Money.Check(amount, nameof(amount));
    }

    /// <summary>The state in which it is paid.</summary>
    public string State { get; }

    /// <summary>Money a year, 0 to 1e15.</summary>
    public double Amount { get; }

    /// <summary>Nothing is paid before the first life reaches this age, 0 to 200.</summary>
    public double? FromAge
    {
        get;
        init => field = MultiStateLimits.Age.Check(value);
    }

    /// <summary>Nothing is paid once the first life has reached this age, 0 to 200.</summary>
    public double? UntilAge
    {
        get;
        init => field = MultiStateLimits.Age.Check(value);
    }

    /// <summary>
    /// It is paid only once the model has been in the state for this long without a break: 0 to 130 years. Time before
    /// 0 does not count.
    /// </summary>
    public double WaitingYears
    {
        get;
        init => field = Limits.Years.Check(value);
    }
}

/// <summary>What the benefits of a <see cref="MultiStateModel"/> are worth.</summary>
public sealed record MultiStateValuation
{
    internal MultiStateValuation() { }

    /// <summary>The value of each of the model's incomes, before loading.</summary>
    public IReadOnlyList<double> IncomeValues { get; internal init; } = [];

    /// <summary>The value of all the lump sums, before loading.</summary>
    public double LumpSumValue { get; internal init; }

    /// <summary>The single premium: the sum of those values, with loading.</summary>
    public double Premium { get; internal init; }

    /// <summary>The level premium, yearly in advance, if the model has premium states or premium years.</summary>
    public double? AnnualPremium { get; internal init; }

    /// <summary>For t = 0, 1, … to the term, or else to 120: the chance of being in each state.</summary>
    public IReadOnlyList<IReadOnlyList<double>> Probabilities { get; internal init; } = [];

    /// <summary>What a user should know about how this was valued.</summary>
    public IReadOnlyList<string> Warnings { get; internal init; } = [];
}
