namespace PricingGrid.Core;

/// <summary>The force of one transition as a function of time. It is 0 outside its window, and smooth between its kinks.</summary>
internal abstract class TransitionForce(TimeWindow window)
{
    public TimeWindow Window => window;

    /// <summary>The longest step over which the force keeps the shape of a low polynomial.</summary>
    public virtual double SmoothYears => double.PositiveInfinity;

    /// <summary>The force of a model's transition; null if it never acts.</summary>
    /// <exception cref="RefusalException">It has no rates for its life.</exception>
    public static TransitionForce? Of(MultiStateModel model, int index, List<string> warnings)
    {
        Transition transition = model.Transitions[index];
        var window = TimeWindow.OfAges(transition.FromAge, transition.UntilAge, model.Lives[0]);
        if (window.IsEmpty || window.From >= model.TermYears)
            return null;

        // A life's class chooses among a force's own classes, if it has any.
        var life = new InsuredLife(model.Lives[transition.LifeIndex], "life")
        {
            From = window.From,
            HasFoundClass = true,
        };
        try
        {
            if (
                transition.MultipleOfOwnForce is null
                && TableForce.PastLastAge(transition.Force, life, window) is { } last
            )
                return last;

            SurvivalCurve curve = transition.Force.CurveFor(life);
            if (transition.MultipleOfOwnForce is { } multiple)
                return OwnForce(curve, multiple, window);

            curve.AddWarnings(warnings, until: double.NegativeInfinity);
            return curve switch
            {
                TableLifetime or SelectSurvival => TableForce.Of(curve, window),
                LawLifetime or FunctionLifetime => OwnForce(curve, multiple: 1, window),
                _ => throw new RefusalException(
                    "force",
                    "A force is one law or one table, not a mix or a splice of two."
                ),
            };
        }
        catch (RefusalException refusal) when (refusal.ParameterName == "life.MortalityClass")
        {
            throw new RefusalException($"Lives[{transition.LifeIndex}].MortalityClass", refusal.Message);
        }
        catch (RefusalException refusal)
        {
            throw new RefusalException($"Transitions[{index}].Force", refusal.Message);
        }
    }

    /// <summary>The force at the <see cref="RadauRule.Nodes"/> of a step that holds no kink.</summary>
    public Lanes AtNodes(double start, double length) =>
        window.Holds(start + length / 2) ? AtNodesWithinWindow(start, length) : Lanes.Zero;

    /// <summary>The integral of the force between each pair of times.</summary>
    public Lanes HazardBetween(Lanes from, Lanes to) => HazardWithinWindow(window.Clamp(from), window.Clamp(to));

    /// <summary>The first later time at which the force is not smooth, or infinity.</summary>
    public double NextKink(double time)
    {
        if (time < window.From)
            return window.From;
        return time < window.Until ? Math.Min(window.Until, NextKinkWithinWindow(time)) : double.PositiveInfinity;
    }

    protected abstract Lanes AtNodesWithinWindow(double start, double length);

    protected abstract Lanes HazardWithinWindow(Lanes from, Lanes to);

    protected virtual double NextKinkWithinWindow(double time) => double.PositiveInfinity;

    private static TransitionForce OwnForce(SurvivalCurve curve, double multiple, TimeWindow window) =>
        curve is LawLifetime law
            ? new LawForce(law, multiple, window)
            : new SurvivalCurveForce(curve, multiple, window);
}
