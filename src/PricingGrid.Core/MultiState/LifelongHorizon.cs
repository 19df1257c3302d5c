namespace PricingGrid.Core;

/// <summary>Says when nothing of value is left in a multi-state model that has no term.</summary>
internal sealed class LifelongHorizon
{
    /// <summary>A value that still matters after this many years is refused.</summary>
    public const double MaxYears = 100_000;

    // The discounted chance of any further payment at which the rest is dropped.
    private const double Negligible = 1e-15;

    private readonly Interest interest;

    // Every payment that has no end, and the states from which it can be reached for ever.
    private readonly List<(string Name, int[] States)> endlessPayments = [];

    // By this time every window that ends has ended, and the discount factors have stopped turning.
    private readonly double settledFrom;

    /// <param name="stateCount">The number of states.</param>
    /// <param name="transitions">The model's transitions.</param>
    /// <param name="payments">Each payment's name in a refusal, the state in or from which it is made, and when.</param>
    /// <param name="interest">How money is discounted.</param>
    public LifelongHorizon(
        int stateCount,
        StateTransition[] transitions,
        List<(string Name, int State, TimeWindow Window)> payments,
        Interest interest
    )
    {
        this.interest = interest;
        IEnumerable<TimeWindow> windows = payments
            .Select(payment => payment.Window)
            .Concat(transitions.Select(transition => transition.Force.Window));
        settledFrom = interest.LowestForward < 0 ? interest.LastKink : 0;
        foreach (TimeWindow window in windows.Where(IsFinite))
            settledFrom = Math.Max(settledFrom, window.Until);

        var graph = new StateGraph(stateCount, transitions.Where(transition => !IsFinite(transition.Force.Window)));
        foreach ((string name, int paidIn, _) in payments.Where(payment => !IsFinite(payment.Window)))
            endlessPayments.Add(
                (name, [.. Enumerable.Range(0, stateCount).Where(state => graph.Leads(state, paidIn))])
            );
    }

    /// <summary>Whether the payments after this time are worth nothing, given the chance of each state then.</summary>
    /// <exception cref="RefusalException">They never will be, or not soon enough.</exception>
    public bool IsReached(double time, ReadOnlySpan<double> probabilities)
    {
        if (time < settledFrom)
            return false;

        double logDiscount = -interest.ExponentAt(time);
        foreach ((string name, int[] states) in endlessPayments)
        {
            double chance = 0;
            foreach (int state in states)
                chance += Math.Abs(probabilities[state]);
            if (Math.Log(chance) + logDiscount <= Math.Log(Negligible))
                continue;
            return time < MaxYears && logDiscount <= Limits.MaxDiscountExponent ? false : throw DoesNotConverge(name);
        }

        return true;
    }

    private static RefusalException DoesNotConverge(string payment) =>
        new(
            nameof(MultiStateModel.TermYears),
            $"Without one, the value of {payment} does not converge, or converges too slowly to be computed: the basis's "
                + "interest and the forces of the transitions that would end it are too low. Give a term, or raise them.",
            RefusalCause.TooSlow
        );

    private static bool IsFinite(TimeWindow window) => double.IsFinite(window.Until);
}
