namespace PricingGrid.Core;

/// <summary>
/// Kolmogorov's forward equations, p′(j) = Σ p(i) × force(i → j) − p(j) × exit force(j), solved over one step by
/// collocation at the <see cref="RadauRule"/>'s nodes:
/// <code>P(j) = p(j) at the start + length × ∫ (Σ P(i) × force(i → j) − P(j) × exit force(j))</code>
/// What leaves one state enters another, so the probabilities keep their sum. Only states that lead to each other are
/// solved together, and each such class is solved after those that lead to it.
/// </summary>
internal sealed class ForwardEquations
{
    private readonly StateTransition[] transitions;
    private readonly StateClass[] classes;
    private readonly int[] placeInClass;

    // At the nodes of the step: each transition's force, and each state's inflow from earlier classes and probability.
    private readonly Lanes[] forces;
    private readonly Lanes[] inflows;
    private readonly Lanes[] probabilities;

    public ForwardEquations(int stateCount, StateTransition[] transitions)
    {
        this.transitions = transitions;
        classes = Array.ConvertAll(new StateGraph(stateCount, transitions).CommunicatingClasses(), ClassOf);
        forces = new Lanes[transitions.Length];
        inflows = new Lanes[stateCount];
        probabilities = new Lanes[stateCount];
        placeInClass = new int[stateCount];
        WorkPerStep = 2L * WorkBudget.PerForce * transitions.Length;
        foreach (StateClass stateClass in classes)
        {
            foreach ((int place, int state) in stateClass.States.Index())
                placeInClass[state] = place;

            // Each state takes an inverse, and eliminating n of them takes up to n³ / 3 products of 64 operations.
            long size = stateClass.States.Length;
            WorkPerStep += 300 * size + 22 * size * size * size;
        }
    }

    public long WorkPerStep { get; }

    /// <summary>Each state's probability at the nodes of the step that was last solved.</summary>
    public ReadOnlySpan<Lanes> Probabilities => probabilities;

    /// <summary>The lump sums that are expected to be paid, a year, at those nodes.</summary>
    public Lanes LumpSumFlow()
    {
        Lanes flow = default;
        for (int i = 0; i < transitions.Length; i++)
            flow += transitions[i].LumpSum * (probabilities[transitions[i].From] * forces[i]);
        return flow;
    }

    /// <summary>Solves a step that holds no kink of any force.</summary>
    public void Solve(double start, double length, double[] probabilitiesAtStart)
    {
        for (int i = 0; i < transitions.Length; i++)
            forces[i] = transitions[i].Force.AtNodes(start, length);

        Array.Clear(inflows);
        foreach (StateClass stateClass in classes)
        {
            foreach (int state in stateClass.States)
            {
                Lanes entered = length * RadauRule.Integration.Times(inflows[state]);
                probabilities[state] = Vector512.Create(probabilitiesAtStart[state]) + entered;
            }

            if (stateClass.Moves.Length + stateClass.Exits.Length > 0)
                AllowForLeavers(stateClass, length);
            foreach (int i in stateClass.Exits)
                inflows[transitions[i].To] += probabilities[transitions[i].From] * forces[i];
        }
    }

    private void AllowForLeavers(StateClass stateClass, double length)
    {
        ClassEquations equations = stateClass.Equations;
        equations.Clear();
        foreach (int i in stateClass.Exits)
            equations.AddExit(placeInClass[transitions[i].From], length * forces[i]);
        foreach (int i in stateClass.Moves)
            equations.AddMove(placeInClass[transitions[i].From], placeInClass[transitions[i].To], length * forces[i]);
        foreach (int state in stateClass.States)
            equations.Values[placeInClass[state]] = probabilities[state];

        equations.Solve();
        foreach (int state in stateClass.States)
            probabilities[state] = equations.Values[placeInClass[state]];
    }

    private StateClass ClassOf(int[] states)
    {
        ILookup<bool, int> byStayingInClass = Enumerable
            .Range(0, transitions.Length)
            .Where(i => states.Contains(transitions[i].From))
            .ToLookup(i => states.Contains(transitions[i].To));
        return new StateClass(states, [.. byStayingInClass[true]], [.. byStayingInClass[false]], new(states.Length));
    }

    /// <summary>States that all lead to each other, with the numbers of the transitions among them and out of them.</summary>
    private sealed record StateClass(int[] States, int[] Moves, int[] Exits, ClassEquations Equations);
}
