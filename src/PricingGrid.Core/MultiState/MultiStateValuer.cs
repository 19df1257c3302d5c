namespace PricingGrid.Core;

/// <summary>
/// Values a checked <see cref="MultiStateModel"/> in one pass forward in time. After each step of the probabilities it
/// adds that step's part of every income, of the lump sums and of the yearly premiums.
/// </summary>
internal sealed class MultiStateValuer
{
    private const int YearsListedWithoutTerm = 120;

    // An annuity of premiums that is worth less than this cannot carry a premium.
    private const double MinPremiumAnnuity = 1e-9;

    private readonly MultiStateModel model;
    private readonly Interest interest;
    private readonly Dictionary<string, int> stateNumbers;
    private readonly StateTransition[] transitions;
    private readonly StateProbabilities probabilities;
    private readonly (int State, PaymentIntegral Integral)[] incomes;
    private readonly PaymentIntegral? lumpSums;
    private readonly int[] premiumStates;
    private readonly double term;
    private readonly double premiumsEnd;
    private readonly int lastListedYear;
    private readonly List<string> warnings;
    private readonly List<double[]> listedYears = [];

    // The value of 1 at each premium date so far, if in a premium state.
    private double premiumAnnuity;

    public MultiStateValuer(MultiStateModel model, Interest interest, CancellationToken cancellation)
    {
        this.model = model;
        this.interest = interest;
        warnings = [.. interest.Warnings];
        stateNumbers = model.States.Index().ToDictionary(state => state.Item, state => state.Index);
        term = model.TermYears ?? double.PositiveInfinity;
        lastListedYear = (int)(model.TermYears ?? YearsListedWithoutTerm);
        transitions = [.. ActiveTransitions()];

        var budget = new WorkBudget(cancellation);
        probabilities = new StateProbabilities(model.States.Count, transitions, budget);
        incomes = [.. model.Incomes.Select(income => (stateNumbers[income.State], IntegralOf(income, budget)))];
        if (transitions.Any(transition => transition.LumpSum > 0))
            lumpSums = new PaymentIntegral(new TimeWindow(0, term), waitingYears: 0, exits: [], interest, budget);

        premiumStates = [.. model.PremiumStates.Select(state => stateNumbers[state]).Distinct()];
        if (premiumStates.Length == 0 && model.PremiumYears is not null)
            premiumStates = [0];
        premiumsEnd = premiumStates.Length == 0 ? 0 : Math.Min(term, model.PremiumYears ?? double.PositiveInfinity);
    }

    public MultiStateValuation Value(double loading)
    {
        LifelongHorizon? horizon = model.TermYears is null
            ? new(model.States.Count, transitions, Payments(), interest)
            : null;
        bool IsFinished(double time) =>
            horizon is null ? time >= term : time >= lastListedYear && horizon.IsReached(time, probabilities.AtStepEnd);

        RecordYear(0, probabilities.AtStepEnd);
        while (!IsFinished(probabilities.StepEnd))
            TakeStep();

        // Rounding can take a value that is next to nothing below zero.
        double[] incomeValues =
        [
            .. model.Incomes.Select((income, i) => income.Amount * Math.Max(0, incomes[i].Integral.Value)),
        ];
        double lumpSumValue = Math.Max(0, lumpSums?.Value ?? 0);
        double premium = (1 + loading) * (incomeValues.Sum() + lumpSumValue);
        if (!double.IsFinite(premium))
            throw new RefusalException(
                nameof(interest),
                "Forward rates are so far below zero that the values do not converge to a finite number.",
                RefusalCause.Divergent,
                requestField: "basis.interest"
            );

        return new MultiStateValuation
        {
            IncomeValues = incomeValues,
            LumpSumValue = lumpSumValue,
            Premium = premium,
            AnnualPremium = premiumStates.Length == 0 ? null : premium / CheckedPremiumAnnuity(),
            Probabilities = listedYears,
            Warnings = [.. warnings.Distinct()],
        };
    }

    private IEnumerable<StateTransition> ActiveTransitions()
    {
        foreach ((int i, Transition transition) in model.Transitions.Index())
        {
            if (TransitionForce.Of(model, i, warnings) is { } force)
                yield return new(stateNumbers[transition.From], stateNumbers[transition.To], force, transition.LumpSum);
        }
    }

    private TimeWindow WindowOf(StateIncome income)
    {
        var window = TimeWindow.OfAges(income.FromAge, income.UntilAge, model.Lives[0]);
        return window with { Until = Math.Min(window.Until, term) };
    }

    private PaymentIntegral IntegralOf(StateIncome income, WorkBudget budget)
    {
        int state = stateNumbers[income.State];
        TransitionForce[] exits = [.. transitions.Where(each => each.From == state).Select(each => each.Force)];
        return new PaymentIntegral(WindowOf(income), income.WaitingYears, exits, interest, budget);
    }

    /// <summary>Everything that is paid, as a <see cref="LifelongHorizon"/> needs to know it.</summary>
    private List<(string Name, int State, TimeWindow Window)> Payments()
    {
        List<(string, int, TimeWindow)> payments = [];
        foreach ((int i, StateIncome income) in model.Incomes.Index().Where(each => each.Item.Amount > 0))
            payments.Add(($"incomes[{i}]", stateNumbers[income.State], WindowOf(income)));
        foreach (StateTransition transition in transitions.Where(each => each.LumpSum > 0))
            payments.Add(("a lumpSum", transition.From, transition.Force.Window));
        foreach (int state in premiumStates)
            payments.Add(("the premiums in premiumStates", state, new TimeWindow(0, premiumsEnd)));
        return payments;
    }

    private void TakeStep()
    {
        // Steps can grow fast, so each is held to the time so far, lest it run far past the last year that matters.
        double start = probabilities.StepEnd;
        double limit = Math.Min(term, start < lastListedYear ? lastListedYear + 1 : 1.25 * start + 1);
        probabilities.Advance(limit, interest.Discount(start));
        double end = probabilities.StepEnd;

        foreach ((int state, PaymentIntegral integral) in incomes)
            integral.Add(probabilities.Of(state), start, end);
        lumpSums?.Add(probabilities.LumpSumFlow(), start, end);

        Span<double> chances = stackalloc double[model.States.Count];
        for (int year = (int)start + 1; year <= end && (year <= lastListedYear || year < premiumsEnd); year++)
        {
            for (int state = 0; state < chances.Length; state++)
                chances[state] = Math.Clamp(probabilities.Of(state).At(year), 0, 1);
            RecordYear(year, chances);
        }
    }

    private void RecordYear(int year, ReadOnlySpan<double> chances)
    {
        if (year <= lastListedYear)
            listedYears.Add(chances.ToArray());
        if (year >= premiumsEnd)
            return;

        double chanceOfPremium = 0;
        foreach (int state in premiumStates)
            chanceOfPremium += chances[state];
        if (chanceOfPremium > 0)
            premiumAnnuity += chanceOfPremium * interest.Discount(year);
    }

    private double CheckedPremiumAnnuity() =>
        premiumAnnuity >= MinPremiumAnnuity
            ? premiumAnnuity
            : throw new RefusalException(
                nameof(MultiStateModel.PremiumStates),
                "The model is almost never in these states on a premium date, so no yearly premium can pay for the benefits.",
                RefusalCause.Worthless
            );
}
