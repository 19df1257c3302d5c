namespace PricingGrid.Core;

/// <summary>
/// The chance of each state, followed forward from time 0 one step at a time. Steps end at every kink of a force, and
/// are as long as keeps each probability to its tolerance.
/// </summary>
internal sealed class StateProbabilities
{
    /// <summary>Kinks that only rounding sets apart are one kink.</summary>
    public const double SameTime = 1e-10;

    // The error is estimated from the polynomial of one degree less than the one that is used, so the real error is
    // smaller than this within a step, and far less at its end.
    private const double RelativeTolerance = 3e-8;
    private const double AbsoluteTolerance = 1e-16;

    // A step of this many years is taken whatever its error. The method still moves the right amount to the right states.
    private const double MinStep = 1e-8;

    private readonly StateTransition[] transitions;
    private readonly ForwardEquations equations;
    private readonly WorkBudget budget;
    private readonly double maxStep;
    private readonly double[] atStepStart;
    private readonly double[] atStepEnd;
    private readonly StepPolynomial[] polynomials;
    private double nextStep = 2;

    public StateProbabilities(int stateCount, StateTransition[] transitions, WorkBudget budget)
    {
        this.transitions = transitions;
        this.budget = budget;
        equations = new ForwardEquations(stateCount, transitions);
        maxStep = transitions.Select(transition => transition.Force.SmoothYears).Append(double.PositiveInfinity).Min();
        polynomials = new StepPolynomial[stateCount];
        atStepStart = new double[stateCount];
        atStepEnd = new double[stateCount];
        atStepEnd[0] = 1;
    }

    public double StepStart { get; private set; }

    public double StepEnd { get; private set; }

    /// <summary>The probabilities at <see cref="StepEnd"/>.</summary>
    public ReadOnlySpan<double> AtStepEnd => atStepEnd;

    /// <summary>A state's probability within the step.</summary>
    public ref readonly StepPolynomial Of(int state) => ref polynomials[state];

    /// <summary>The lump sums that are expected to be paid, a year, within the step.</summary>
    public StepPolynomial LumpSumFlow()
    {
        Lanes flow = equations.LumpSumFlow();
        return StepPolynomial.Through(StepStart, StepEnd - StepStart, RadauRule.ExtrapolateToZero(flow), flow);
    }

    /// <summary>Takes one step.</summary>
    /// <param name="limit">It ends no later than this.</param>
    /// <param name="discount">The discount factor now. Above 1, it makes smaller probabilities matter.</param>
    public void Advance(double limit, double discount)
    {
        StepStart = StepEnd;
        atStepEnd.CopyTo(atStepStart);
        foreach (StateTransition transition in transitions)
            limit = Math.Min(limit, transition.Force.NextKink(StepStart + SameTime));

        double absoluteTolerance = AbsoluteTolerance / Math.Max(1, discount);
        bool isAccepted = false;
        while (!isAccepted)
        {
            budget.Spend(equations.WorkPerStep);
            double wanted = Math.Max(MinStep, Math.Min(nextStep, maxStep));
            StepEnd = Math.Min(limit, StepStart + wanted);
            double length = StepEnd - StepStart;
            equations.Solve(StepStart, length, atStepStart);

            double error = ErrorOverTolerance(absoluteTolerance);
            isAccepted = error <= 1 || wanted == MinStep;

            // The error goes as the eighth power of the length. A step that a kink cut short is no reason to slow down.
            double proposed = length * Math.Clamp(0.8 / Math.Sqrt(Math.Sqrt(Math.Sqrt(error))), 0.2, 4);
            nextStep = error <= 1 && StepEnd == limit ? Math.Max(wanted, proposed) : proposed;
        }

        for (int state = 0; state < polynomials.Length; state++)
        {
            Lanes atNodes = equations.Probabilities[state];
            polynomials[state] = StepPolynomial.Through(StepStart, StepEnd - StepStart, atStepStart[state], atNodes);
            atStepEnd[state] = atNodes[Column.Width - 1];
        }
    }

    /// <summary>The largest of the states' errors, each as a share of its tolerance.</summary>
    private double ErrorOverTolerance(double absoluteTolerance)
    {
        double worst = 0;
        for (int state = 0; state < atStepStart.Length; state++)
        {
            Lanes atNodes = equations.Probabilities[state];
            double error = RadauRule.InterpolationError(atStepStart[state], atNodes);
            double size = Math.Max(Math.Abs(atStepStart[state]), Math.Abs(atNodes[Column.Width - 1]));
            worst = Math.Max(worst, error / (RelativeTolerance * size + absoluteTolerance));
        }

        return double.IsNaN(worst) ? double.PositiveInfinity : worst;
    }
}
