using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;

namespace PricingGrid.Core;

/// <summary>
/// The search behind a <see cref="Calibration"/>: Levenberg-Marquardt on the residuals, model price ÷ market price − 1.
/// MathNet's minimiser cannot be told that a trial has no price, which here only means that the step was too long.
/// </summary>
internal sealed class LeastSquaresSearch(
    MarketQuote[] quotes,
    Basis start,
    Parameter[] parameters,
    CancellationToken cancellation
)
{
    private const int MaxSteps = 300;

    // The finite differences are good to about 1e-9, so a weaker direction than this is indistinguishable from none.
    private const double MinSingularValue = 1e-7;

    // Both are shares of a parameter's accepted range.
    private const double DifferenceStep = 3e-7;
    private const double SettledStep = 1e-12;

    public (double[] Values, double[] Residuals) Run()
    {
        Vector<double> values = WithinRanges(CreateVector.DenseOfEnumerable(parameters.Select(StartingValue)));
        Vector<double> residuals = StartingResiduals(values);
        Matrix<double> jacobian = Jacobian(values, residuals);
        CheckIdentifiable(jacobian);

        double damping = 1e-3;
        for (int steps = 0; steps < MaxSteps; steps++)
        {
            Vector<double> trial = DampedStep(values, residuals, jacobian, damping);
            if (HasSettled(trial - values))
                return ([.. values], [.. residuals]);

            if (Residuals(trial) is { } trialResiduals && trialResiduals.L2Norm() < residuals.L2Norm())
            {
                values = trial;
                residuals = trialResiduals;
                jacobian = Jacobian(values, residuals);
                damping /= 10;
            }
            else
            {
                damping = Math.Max(damping, 1e-9) * 10;
            }
        }

        throw new RefusalException(
            "fit",
            $"The fit did not settle in {MaxSteps} steps: these quotes barely tell the parameters apart. Fit fewer, or add quotes."
        );
    }

    public Basis BasisAt(IReadOnlyList<double> values)
    {
        var scenario = new Scenario(quotes[0].Annuity, start);
        foreach ((int i, Parameter parameter) in parameters.Index())
            scenario = scenario.With(parameter, values[i]);
        return scenario.Basis;
    }

    private double StartingValue(Parameter parameter) =>
        parameter switch
        {
            Parameter.Force => start.Interest.WithSpread(0).FinalForward,
            Parameter.EffectiveRate => Math.Exp(start.Interest.WithSpread(0).FinalForward) - 1,
            Parameter.Loading => start.Loading,
            Parameter.Spread => start.Interest.Spread,
            Parameter.HurdleRate => start.Profit!.HurdleRate,
            Parameter.ModalAge => start.Mortality.MainLaw!.ModalAge,
            Parameter.Dispersion => start.Mortality.MainLaw!.Dispersion,
            _ => 0,
        };

    private AcceptedRange Range(int i) => Scenario.RangeOf(parameters[i]);

    private double RangeWidth(int i) => Range(i).Max - Range(i).Min;

    private Vector<double> WithinRanges(Vector<double> values) =>
        values.MapIndexed((i, value) => Math.Clamp(value, Range(i).Min, Range(i).Max));

    private bool HasSettled(Vector<double> step) =>
        step.Index().All(change => Math.Abs(change.Item) <= SettledStep * RangeWidth(change.Index));

    private Vector<double> StartingResiduals(Vector<double> values)
    {
        Basis basis = BasisAt([.. values]);
        return CreateVector.Dense(quotes.Length, i => Residual(quotes[i], basis) ?? throw NoPriceAtStart(i));
    }

    private static RefusalException NoPriceAtStart(int quote) =>
        new(
            "basis",
            $"quotes[{quote}] has no price on the starting basis; start from a higher rate or a lower loading."
        );

    /// <summary>Null if a value is out of range, or a quote has no price.</summary>
    private Vector<double>? Residuals(Vector<double> values)
    {
        if (values.Index().Any(value => !Range(value.Index).Holds(value.Item)))
            return null;

        Basis basis = BasisAt([.. values]);
        double[] residuals = new double[quotes.Length];
        for (int i = 0; i < quotes.Length; i++)
        {
            if (Residual(quotes[i], basis) is not { } residual)
                return null;
            residuals[i] = residual;
        }

        return CreateVector.Dense(residuals);
    }

    private double? Residual(MarketQuote quote, Basis basis)
    {
        cancellation.ThrowIfCancellationRequested();
        try
        {
            Price price = Pricer.Price(quote.Annuity, basis, Amount.Premium(quote.Premium));
            return price.IsViable ? price.Value * quote.Income / quote.Premium - 1 : null;
        }
        catch (RefusalException)
        {
            return null;
        }
    }

    /// <summary>The derivatives of the residuals: a row for each quote, and a column for each parameter.</summary>
    private Matrix<double> Jacobian(Vector<double> values, Vector<double> residuals) =>
        CreateMatrix.DenseOfColumnVectors(parameters.Select((_, i) => Derivative(i, values, residuals)));

    /// <summary>A central difference, or a one-sided one at the end of a range or of viability.</summary>
    private Vector<double> Derivative(int parameter, Vector<double> values, Vector<double> residuals)
    {
        Vector<double> step = CreateVector.Dense<double>(parameters.Length);
        step[parameter] = DifferenceStep * RangeWidth(parameter);
        Vector<double>? above = Residuals(values + step);
        Vector<double>? below = Residuals(values - step);
        int sides = above is null || below is null ? 1 : 2;
        return ((above ?? residuals) - (below ?? residuals)) / (step[parameter] * sides);
    }

    private void CheckIdentifiable(Matrix<double> jacobian)
    {
        double weakestEffect = jacobian.ColumnNorms(2).MapIndexed((i, norm) => norm * RangeWidth(i)).Minimum();
        bool isIdentifiable =
            quotes.Length >= parameters.Length
            && weakestEffect > MinSingularValue
            && LeastSingularValue(jacobian.NormalizeColumns(2)) > MinSingularValue;
        if (!isIdentifiable)
            throw new RefusalException(
                "fit",
                $"These {quotes.Length} quotes cannot tell the {parameters.Length} parameters apart. Fit fewer, or add quotes at other ages."
            );
    }

    // MathNet's Svd allocates rows × rows. The triangle of a thin QR has the same singular values, and is tiny.
    private static double LeastSingularValue(Matrix<double> tall) =>
        tall.QR(QRMethod.Thin).R.Svd(computeVectors: false).S.Minimum();

    /// <summary>A damped Gauss-Newton step. A parameter that presses on the end of its range is held there.</summary>
    private Vector<double> DampedStep(
        Vector<double> values,
        Vector<double> residuals,
        Matrix<double> jacobian,
        double damping
    )
    {
        Vector<double> descent = -jacobian.TransposeThisAndMultiply(residuals);
        Matrix<double> normalEquations = jacobian.TransposeThisAndMultiply(jacobian);
        for (int i = 0; i < parameters.Length; i++)
        {
            normalEquations[i, i] *= 1 + damping;
            double limitAhead = descent[i] > 0 ? Range(i).Max : Range(i).Min;
            if (descent[i] == 0 || values[i] == limitAhead)
            {
                normalEquations.ClearRow(i);
                normalEquations.ClearColumn(i);
                normalEquations[i, i] = 1;
                descent[i] = 0;
            }
        }

        return WithinRanges(values + normalEquations.Solve(descent));
    }
}
