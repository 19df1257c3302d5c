namespace PricingGrid.Core;

/// <summary>Lists the parts of a multi-state model that have no meaning together.</summary>
internal sealed class MultiStateRules
{
    public const string LifeMultiplier =
        "It would scale recoveries too: put a multiplier on the force of each transition that it should scale.";

    private readonly MultiStateModel model;
    private readonly List<RefusalException> refusals = [];

    private MultiStateRules(MultiStateModel model) => this.model = model;

    public static List<RefusalException> Refusals(MultiStateModel model, Interest interest)
    {
        var rules = new MultiStateRules(model);
        if (interest.HasJumps)
            rules.refusals.Add(BasisRules.SegmentsRefusal("interest", "continuous payments"));
        rules.CheckLives();
        rules.CheckStateNames();
        rules.CheckTransitions();
        rules.CheckIncomes();
        foreach ((int i, string state) in model.PremiumStates.Index())
        {
            if (!model.States.Contains(state))
                rules.RefuseUnknown(state, $"PremiumStates[{i}]");
        }

        return rules.refusals;
    }

    private void CheckLives()
    {
        foreach ((int i, Life life) in model.Lives.Index())
        {
            if (life.MortalityMultiplier != 1)
                Refuse($"Lives[{i}].MortalityMultiplier", LifeMultiplier);
        }
    }

    private void CheckStateNames()
    {
        HashSet<string> seen = [];
        foreach ((int i, string state) in model.States.Index())
        {
            if (
                string.IsNullOrWhiteSpace(state)
                || state.Length > MultiStateLimits.MaxNameLength
                || state.Any(char.IsControl)
            )
                Refuse(
                    $"States[{i}]",
                    $"A state needs a name of 1 to {MultiStateLimits.MaxNameLength} printable characters."
                );
            else if (!seen.Add(state))
                Refuse($"States[{i}]", $"{Quoted(state)} is given twice; each state needs a name of its own.");
        }
    }

    private void CheckTransitions()
    {
        foreach ((int i, Transition transition) in model.Transitions.Index())
        {
            if (!model.States.Contains(transition.From))
                RefuseUnknown(transition.From, $"Transitions[{i}].From");
            if (!model.States.Contains(transition.To))
                RefuseUnknown(transition.To, $"Transitions[{i}].To");
            else if (transition.To == transition.From)
                Refuse(
                    $"Transitions[{i}].To",
                    $"It is {Quoted(transition.To)}, as from is; a transition leads to another state."
                );

            if (transition.LifeIndex < 0 || transition.LifeIndex >= model.Lives.Count)
                refusals.Add(
                    new RefusalException(
                        $"Transitions[{i}].LifeIndex",
                        $"There is no life {transition.LifeIndex}; the lives are numbered from 0 to {model.Lives.Count - 1}.",
                        requestField: $"transitions[{i}].life"
                    )
                );
            if (transition.UntilAge <= transition.FromAge)
                RefuseAges($"Transitions[{i}].UntilAge", transition.FromAge, transition.UntilAge);
        }
    }

    private void CheckIncomes()
    {
        foreach ((int i, StateIncome income) in model.Incomes.Index())
        {
            if (!model.States.Contains(income.State))
                RefuseUnknown(income.State, $"Incomes[{i}].State");
            if (income.UntilAge <= income.FromAge)
                RefuseAges($"Incomes[{i}].UntilAge", income.FromAge, income.UntilAge);
        }
    }

    private void RefuseUnknown(string state, string name) =>
        Refuse(
            name,
            $"{Quoted(state)} is an unknown state; the states are {string.Join(", ", model.States.Select(Quoted))}."
        );

    private void RefuseAges(string name, double? fromAge, double? untilAge) =>
        Refuse(name, $"{untilAge} is not above the fromAge of {fromAge}.");

    private void Refuse(string name, string message) => refusals.Add(new RefusalException(name, message));

    /// <summary>A name as it may stand in a message: short, and with nothing that a terminal would act on.</summary>
    private static string Quoted(string name)
    {
        IEnumerable<char> shown = name.Take(MultiStateLimits.MaxNameLength)
            .Select(each => char.IsControl(each) ? '?' : each);
        return $"\"{string.Concat(shown)}\"";
    }
}
