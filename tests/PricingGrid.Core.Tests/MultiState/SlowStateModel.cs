namespace PricingGrid.Core.Tests;

/// <summary>
/// The model's words on a fixed grid: Runge-Kutta for the probabilities, and Simpson's rule for the values. Every force
/// is a <see cref="Gompertz"/> law, and every age, waiting period and term must fall on a quarter of a year from now.
/// </summary>
internal sealed class SlowStateModel
{
    private const int StepsPerYear = 256;
    private const double Step = 1.0 / StepsPerYear;

    private readonly MultiStateModel model;
    private readonly Interest interest;
    private readonly int steps;
    private readonly (int From, int To, Transition Given)[] transitions;

    // At each point of the grid: the chance of each state, and the hazard of leaving it since time 0.
    private readonly List<double[]> chances = [];
    private readonly List<double[]> exitHazards = [];

    public SlowStateModel(MultiStateModel model, Interest interest)
    {
        this.model = model;
        this.interest = interest;
        steps = (int)(model.TermYears!.Value * StepsPerYear);
        transitions = [.. model.Transitions.Select(each => (Number(each.From), Number(each.To), each))];
        chances.Add([1, .. new double[model.States.Count - 1]]);
        exitHazards.Add(new double[model.States.Count]);
        for (int i = 0; i < steps; i++)
            Advance(i * Step);
    }

    public double[] ChancesIn(int year) => chances[year * StepsPerYear];

    public double ValueOf(StateIncome income)
    {
        int state = Number(income.State);
        int wait = (int)(income.WaitingYears * StepsPerYear);
        double Paid(int i) => chances[i - wait][state] * Math.Exp(exitHazards[i - wait][state] - exitHazards[i][state]);
        bool IsPaid(double time) => time > income.WaitingYears && IsBetween(time, income.FromAge, income.UntilAge);
        return income.Amount * Simpson((i, within) => IsPaid(within) ? Paid(i) : 0);
    }

    public double LumpSumValue() =>
        Simpson(
            (i, within) =>
                transitions.Sum(each =>
                    each.Given.LumpSum * chances[i][each.From] * Force(each.Given, i * Step, within)
                )
        );

    private static double[] Add(double[] values, double factor, double[] slopes) =>
        [.. values.Zip(slopes, (value, slope) => value + factor * slope)];

    private int Number(string state) => model.States.ToList().IndexOf(state);

    private bool IsBetween(double time, double? fromAge, double? untilAge) =>
        !(model.Lives[0].Age + time < fromAge) && !(model.Lives[0].Age + time > untilAge);

    /// <summary>The force at a time, on the side of any jump on which another time lies.</summary>
    private double Force(Transition transition, double time, double within)
    {
        var law = (Gompertz)transition.Force;
        double age = model.Lives[transition.LifeIndex].Age + time;
        double force = law.ConstantForce + Math.Exp((age - law.ModalAge) / law.Dispersion) / law.Dispersion;
        return IsBetween(within, transition.FromAge, transition.UntilAge) ? force : 0;
    }

    private void Advance(double start)
    {
        double middle = start + Step / 2;
        double[] Slopes(double time, double[] now)
        {
            double[] slopes = new double[now.Length];
            foreach ((int from, int to, Transition given) in transitions)
            {
                double flow = now[from] * Force(given, time, middle);
                slopes[from] -= flow;
                slopes[to] += flow;
            }

            return slopes;
        }

        double[] now = chances[^1];
        double[] k1 = Slopes(start, now);
        double[] k2 = Slopes(middle, Add(now, Step / 2, k1));
        double[] k3 = Slopes(middle, Add(now, Step / 2, k2));
        double[] k4 = Slopes(start + Step, Add(now, Step, k3));
        chances.Add(Add(Add(Add(Add(now, Step / 6, k1), Step / 3, k2), Step / 3, k3), Step / 6, k4));

        double[] hazards = [.. exitHazards[^1]];
        foreach ((int from, _, Transition given) in transitions)
            hazards[from] +=
                Step
                / 6
                * (Force(given, start, middle) + 4 * Force(given, middle, middle) + Force(given, start + Step, middle));
        exitHazards.Add(hazards);
    }

    /// <summary>The discounted integral of a rate that is given a point of the grid, and a time within its panel.</summary>
    private double Simpson(Func<int, double, double> rate)
    {
        double total = 0;
        for (int i = 0; i < steps; i += 2)
        {
            double Discounted(int point) => interest.Discount(point * Step) * rate(point, (i + 1) * Step);
            total += Step / 3 * (Discounted(i) + 4 * Discounted(i + 1) + Discounted(i + 2));
        }

        return total;
    }
}
