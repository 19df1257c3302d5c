namespace PricingGrid.Core;

/// <summary>
/// The value of a continuous payment, added up step by step. With a waiting period w, whoever is in the state at a time
/// s is paid at s + w if there has been no exit in between, so the value of 1 a year is
/// <code>∫ p(s) × exp(−E(s)) ds,  where E(s) = −ln discount(s + w) + the hazard of an exit from s to s + w</code>
/// </summary>
internal sealed class PaymentIntegral
{
    // A panel over which the exponent changes by more than this is halved.
    private const double MaxExponentChange = 3;

    // A weight below exp(−80) adds nothing.
    private const double NegligibleExponent = 80;

    private readonly Interest interest;
    private readonly WorkBudget budget;
    private readonly double waitingYears;
    private readonly TransitionForce[] exits;
    private readonly double maxPanel;

    // The times s that lead to a payment.
    private readonly TimeWindow window;

    /// <param name="paid">When it is paid.</param>
    /// <param name="waitingYears">The waiting period.</param>
    /// <param name="exits">The forces out of the state.</param>
    /// <param name="interest">How it is discounted.</param>
    /// <param name="budget">Bounds the work.</param>
    public PaymentIntegral(
        TimeWindow paid,
        double waitingYears,
        TransitionForce[] exits,
        Interest interest,
        WorkBudget budget
    )
    {
        this.interest = interest;
        this.budget = budget;
        this.waitingYears = waitingYears;
        this.exits = waitingYears > 0 ? exits : [];
        window = new TimeWindow(Math.Max(0, paid.From - waitingYears), paid.Until - waitingYears);

        // The chance of no exit is the exponential of a force, and so less smooth than the force itself.
        maxPanel = this.exits.Select(exit => exit.SmoothYears / 3).Append(double.PositiveInfinity).Min();
    }

    /// <summary>The value so far.</summary>
    public double Value { get; private set; }

    /// <summary>Adds one step, over which the chance of the state, or the flow of money, is this polynomial.</summary>
    public void Add(in StepPolynomial rate, double stepStart, double stepEnd)
    {
        double start = Math.Max(stepStart, window.From);
        double end = Math.Min(stepEnd, window.Until);
        while (start < end)
        {
            double panelEnd = Math.Min(end, Math.Min(start + maxPanel, NextKink(start)));
            AddPanel(rate, start, panelEnd - start);
            start = panelEnd;
        }
    }

    /// <summary>The step itself ends at any kink of a force at s, so only those at s + w are left.</summary>
    private double NextKink(double time)
    {
        double paidAt = time + waitingYears + StateProbabilities.SameTime;
        double kink = interest.NextKink(paidAt);
        foreach (TransitionForce exit in exits)
            kink = Math.Min(kink, exit.NextKink(paidAt));
        return kink - waitingYears;
    }

    private void AddPanel(in StepPolynomial rate, double start, double length)
    {
        Lanes times = Vector512.Create(start) + length * GaussLegendre.Nodes;
        Lanes exponents = ExponentAt(times);
        Lanes change = Vector512.Abs(exponents - Vector512.Create(exponents[0]));
        if (Vector512.LessThanAll(change, Vector512.Create(MaxExponentChange)) || length < StateProbabilities.SameTime)
        {
            Value += length * Vector512.Dot(GaussLegendre.Weights, rate.At(times) * Exponent.Exp(-exponents));
            return;
        }

        // The nodes stop short of the ends, where a steep weight would be largest.
        Lanes withEnds = times.WithElement(0, start).WithElement(Column.Width - 1, start + length);
        if (Vector512.GreaterThanAll(ExponentAt(withEnds), Vector512.Create(NegligibleExponent)))
            return;

        AddPanel(rate, start, length / 2);
        AddPanel(rate, start + length / 2, length / 2);
    }

    private Lanes ExponentAt(Lanes times)
    {
        budget.Spend(WorkBudget.PerForce * (2 + 2L * exits.Length));
        Lanes paidAt = times + Vector512.Create(waitingYears);
        Lanes exponents = interest.ExponentAt(paidAt);
        foreach (TransitionForce exit in exits)
            exponents += exit.HazardBetween(times, paidAt);
        return exponents;
    }
}
