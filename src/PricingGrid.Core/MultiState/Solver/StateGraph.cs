namespace PricingGrid.Core;

/// <summary>A transition between numbered states.</summary>
internal sealed record StateTransition(int From, int To, TransitionForce Force, double LumpSum);

/// <summary>Which states lead to which. A set of states is a bit for each, since there are at most 32.</summary>
internal sealed class StateGraph
{
    // For each state, those that can be reached from it, itself included.
    private readonly uint[] reachable;

    public StateGraph(int stateCount, IEnumerable<StateTransition> transitions)
    {
        reachable = new uint[stateCount];
        for (int state = 0; state < stateCount; state++)
            reachable[state] = 1u << state;
        foreach (StateTransition transition in transitions)
            reachable[transition.From] |= 1u << transition.To;

        // Warshall's closure.
        for (int via = 0; via < stateCount; via++)
        {
            for (int state = 0; state < stateCount; state++)
                reachable[state] |= Leads(state, via) ? reachable[via] : 0;
        }
    }

    public bool Leads(int from, int to) => (reachable[from] >> to & 1) != 0;

    /// <summary>
    /// The groups of states that all lead to each other, as healthy and sick do where there is recovery. No group leads
    /// to one before it, since a group reaches more states than any that it leads to.
    /// </summary>
    public int[][] CommunicatingClasses() =>
        [
            .. Enumerable
                .Range(0, reachable.Length)
                .OrderByDescending(state => uint.PopCount(reachable[state]))
                .GroupBy(state => reachable[state], (_, states) => states.ToArray()),
        ];
}
