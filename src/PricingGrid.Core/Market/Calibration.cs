using MathNet.Numerics.LinearAlgebra;

namespace PricingGrid.Core;

/// <summary>
/// Fits parameters of a basis to market quotes by Levenberg-Marquardt, minimising the squares of model price ÷ market price − 1.
/// MathNet's minimiser cannot be told that a trial has no price, which here only means that the step was too long.
/// </summary>
internal sealed class Calibration(
    IReadOnlyList<MarketQuote> quotes,
    Basis start,
    IReadOnlyList<Parameter> fit,
    CancellationToken cancellation
)
{
    private const int MostSteps = 300;

    // The differences below are good to about 1e-9, so a weaker direction than this is indistinguishable from none.
    private const double LeastSingularValue = 1e-7;

    public static bool CanFit(Parameter parameter) => parameter is >= Parameter.Force and <= Parameter.Dispersion;

    public (double[] Values, double[] Residuals) Run()
    {
        Vector<double> values = Vector<double>.Build.DenseOfEnumerable(fit.Select(StartingValue)),
            residuals = StartingResiduals(values);
        Matrix<double> slopes = Slopes(values, residuals);
        CheckDistinct(slopes);
        double damping = 1e-3;
        for (int steps = 0; steps < MostSteps; steps++)
        {
            Vector<double> trial = Step(values, residuals, slopes, damping);
            if (Enumerable.Range(0, fit.Count).All(i => Math.Abs(trial[i] - values[i]) <= 1e-12 * Span(i)))
                return ([.. values], [.. residuals]);

            if (Residuals(trial) is { } better && better.L2Norm() < residuals.L2Norm())
                (values, residuals, slopes, damping) = (trial, better, Slopes(trial, better), damping / 10);
            else
                damping = Math.Max(damping, 1e-9) * 10;
        }

        throw new RefusalException(
            "fit",
            $"The fit did not settle in {MostSteps} steps: these quotes barely tell the parameters apart. Fit fewer, or add quotes."
        );
    }

    public Basis BasisAt(IReadOnlyList<double> values) =>
        fit.Index()
            .OrderBy(each => each.Item)
            .Aggregate(new Scenario(quotes[0].Annuity, start), (now, each) => now.With(each.Item, values[each.Index]))
            .Basis;

    private double StartingValue(Parameter parameter) =>
        parameter switch
        {
            Parameter.Force => start.Interest.FinalForward,
            Parameter.EffectiveRate => Math.Exp(start.Interest.FinalForward) - 1,
            Parameter.Loading => start.Loading,
            Parameter.ModalAge => ((Gompertz)start.Mortality).ModalAge,
            Parameter.Dispersion => ((Gompertz)start.Mortality).Dispersion,
            _ => 0,
        };

    private AcceptedRange Range(int i) => Scenario.RangeOf(fit[i]);

    private double Span(int i) => Range(i).Max - Range(i).Min;

    private Vector<double> StartingResiduals(Vector<double> values)
    {
        values.MapIndexedInplace((i, value) => Math.Clamp(value, Range(i).Min, Range(i).Max));
        Basis basis = BasisAt([.. values]);
        return Vector<double>.Build.DenseOfEnumerable(
            quotes.Select(
                (quote, i) =>
                    Residual(quote, basis)
                    ?? throw new RefusalException(
                        "basis",
                        $"quotes[{i}] has no price on the starting basis; start from a higher rate or a lower loading."
                    )
            )
        );
    }

    private Vector<double>? Residuals(Vector<double> values)
    {
        if (values.Index().Any(each => !Range(each.Index).Holds(each.Item)))
            return null;
        Basis basis = BasisAt([.. values]);
        double[] residuals =
        [
            .. quotes
                .Select(quote => Residual(quote, basis))
                .TakeWhile(residual => residual is not null)
                .Cast<double>(),
        ];
        return residuals.Length == quotes.Count ? Vector<double>.Build.Dense(residuals) : null;
    }

    private double? Residual(MarketQuote quote, Basis basis)
    {
        cancellation.ThrowIfCancellationRequested();
        try
        {
            return Pricer.Price(quote.Annuity, basis, Amount.Premium(quote.Premium)) is { IsViable: true } price
                ? price.Value * quote.Income / quote.Premium - 1
                : null;
        }
        catch (RefusalException)
        {
            return null;
        }
    }

    /// <summary>Central differences, or one-sided ones at the end of a range or of viability.</summary>
    private Matrix<double> Slopes(Vector<double> values, Vector<double> residuals) =>
        Matrix<double>.Build.DenseOfColumnVectors(
            fit.Select(
                (_, i) =>
                {
                    Vector<double> step = Vector<double>.Build.Dense(fit.Count, each => each == i ? 3e-7 * Span(i) : 0);
                    Vector<double>? up = Residuals(values + step),
                        down = Residuals(values - step);
                    return ((up ?? residuals) - (down ?? residuals)) / (step[i] * (up is null || down is null ? 1 : 2));
                }
            )
        );

    private void CheckDistinct(Matrix<double> slopes)
    {
        bool distinct =
            quotes.Count >= fit.Count
            && slopes.ColumnNorms(2).MapIndexed((i, norm) => norm * Span(i)).Minimum() > LeastSingularValue
            && slopes.NormalizeColumns(2).Svd(computeVectors: false).S.Minimum() > LeastSingularValue;
        if (!distinct)
            throw new RefusalException(
                "fit",
                $"These {quotes.Count} quotes cannot tell the {fit.Count} parameters apart. Fit fewer, or add quotes at other ages."
            );
    }

    /// <summary>A damped Gauss-Newton step within the ranges. A parameter that presses on the end of its range stays there.</summary>
    private Vector<double> Step(Vector<double> values, Vector<double> residuals, Matrix<double> slopes, double damping)
    {
        Vector<double> descent = -slopes.TransposeThisAndMultiply(residuals);
        bool IsHeld(int i) => descent[i] == 0 || values[i] == (descent[i] > 0 ? Range(i).Max : Range(i).Min);
        Matrix<double> normal = slopes
            .TransposeThisAndMultiply(slopes)
            .MapIndexed(
                (i, j, value) =>
                    IsHeld(i) || IsHeld(j) ? (i == j ? 1 : 0)
                    : i == j ? value * (1 + damping)
                    : value
            );
        Vector<double> step = normal.Solve(descent.MapIndexed((i, value) => IsHeld(i) ? 0 : value));
        return (values + step).MapIndexed((i, value) => Math.Clamp(value, Range(i).Min, Range(i).Max));
    }
}
