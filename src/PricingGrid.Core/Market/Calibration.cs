namespace PricingGrid.Core;

/// <summary>A number of a <see cref="Basis"/> that a <see cref="Calibration"/> can fit.</summary>
public enum BasisParameter
{
    /// <summary>A flat rate of interest, continuously compounded.</summary>
    Force,

    /// <summary>A flat rate of interest, compounded yearly.</summary>
    EffectiveRate,

    /// <summary>What is added to the force of interest at every term of the starting basis.</summary>
    RateShift,

    /// <summary>The <see cref="Basis.Loading"/>.</summary>
    Loading,

    /// <summary>The modal age of a <see cref="Gompertz"/> mortality.</summary>
    ModalAge,

    /// <summary>The dispersion of a <see cref="Gompertz"/> mortality.</summary>
    Dispersion,

    /// <summary>The <see cref="Interest.Spread"/>.</summary>
    Spread,

    /// <summary>The <see cref="Profit.HurdleRate"/>.</summary>
    HurdleRate,
}

/// <summary>A basis that has been fitted to market quotes.</summary>
public sealed class Calibration
{
    private Calibration(Basis basis, BasisParameter[] parameters, double[] values, double[] residuals)
    {
        Basis = basis;
        Values = values;
        Residuals = residuals;
        RootMeanSquare = Math.Sqrt(residuals.Average(residual => residual * residual));
        ParametersAtLimit = [.. parameters.Where((parameter, i) => IsAtLimit(parameter, values[i]))];
    }

    /// <summary>The starting basis with the fitted values in place.</summary>
    public Basis Basis { get; }

    /// <summary>The fitted value of each parameter, in the order in which they were given.</summary>
    public IReadOnlyList<double> Values { get; }

    /// <summary>For each quote, the price on the fitted basis ÷ the market's price − 1.</summary>
    public IReadOnlyList<double> Residuals { get; }

    /// <summary>The root mean square of the <see cref="Residuals"/>.</summary>
    public double RootMeanSquare { get; }

    /// <summary>The parameters that stopped at an end of their accepted range.</summary>
    public IReadOnlyList<BasisParameter> ParametersAtLimit { get; }

    /// <summary>Minimises the sum of the squared residuals. It finds the minimum nearest to the start.</summary>
    /// <param name="quotes">At least as many as there are parameters.</param>
    /// <param name="basis">Where the search starts. Every quote must have a price on it.</param>
    /// <param name="fit">The parameters to vary, of which at most one may move interest.</param>
    /// <param name="cancellation">Stops the search.</param>
    /// <exception cref="RefusalException">The quotes cannot tell the parameters apart, or the basis lacks one of them.</exception>
    public static Calibration Fit(
        IEnumerable<MarketQuote> quotes,
        Basis basis,
        IEnumerable<BasisParameter> fit,
        CancellationToken cancellation = default
    )
    {
        MarketQuote[] offers = Arguments.NonEmpty(quotes);
        BasisParameter[] parameters = Arguments.NonEmpty(fit);
        ArgumentNullException.ThrowIfNull(basis);
        CheckParameters(parameters, new Scenario(offers[0].Annuity, basis));
        CheckQuotes(offers, basis);

        var search = new LeastSquaresSearch(offers, basis, Array.ConvertAll(parameters, ToParameter), cancellation);
        (double[] values, double[] residuals) = search.Run();
        return new Calibration(search.BasisAt(values), parameters, values, residuals);
    }

    private static void CheckParameters(BasisParameter[] parameters, Scenario start)
    {
        foreach ((int i, BasisParameter parameter) in parameters.Index())
        {
            if (start.Lacks(ToParameter(parameter)) is { } need)
                throw new RefusalException($"fit[{i}]", $"{parameter} needs {need}.");
        }

        if (parameters.Distinct().Count() < parameters.Length)
            throw new RefusalException("fit", "A parameter is given twice.");
        if (parameters.Count(MovesInterest) > 1)
            throw new RefusalException("fit", "Two parameters move interest, and cannot be told apart; keep one.");
    }

    private static void CheckQuotes(MarketQuote[] quotes, Basis basis)
    {
        foreach ((int i, MarketQuote quote) in quotes.Index())
        {
            try
            {
                MarketQuote.CheckPrice(quote.Premium, quote.Income);
                Pricer.Check(quote.Annuity, basis);
            }
            catch (RefusalException refusal)
            {
                throw new RefusalException($"quotes[{i}].{refusal.ParameterName}", refusal.Message);
            }
        }
    }

    private static bool MovesInterest(BasisParameter parameter) =>
        parameter
            is BasisParameter.Force
                or BasisParameter.EffectiveRate
                or BasisParameter.RateShift
                or BasisParameter.Spread;

    private static bool IsAtLimit(BasisParameter parameter, double value)
    {
        AcceptedRange range = Scenario.RangeOf(ToParameter(parameter));
        return value == range.Min || value == range.Max;
    }

    private static Parameter ToParameter(BasisParameter parameter) =>
        parameter switch
        {
            BasisParameter.Force => Parameter.Force,
            BasisParameter.EffectiveRate => Parameter.EffectiveRate,
            BasisParameter.RateShift => Parameter.RateShift,
            BasisParameter.Loading => Parameter.Loading,
            BasisParameter.ModalAge => Parameter.ModalAge,
            BasisParameter.Dispersion => Parameter.Dispersion,
            BasisParameter.Spread => Parameter.Spread,
            BasisParameter.HurdleRate => Parameter.HurdleRate,
            _ => throw new ArgumentOutOfRangeException(nameof(parameter), parameter, "It is no parameter of a basis."),
        };
}
