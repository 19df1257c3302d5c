namespace PricingGrid.Core;

/// <summary>What is paid during a stay in care, valued at its start. With δ the force of interest and u the years since then:</summary>
/// <param name="Income">The value of 1 a year.</param>
/// <param name="Interest">The value of δ a year.</param>
/// <param name="RisingInterest">The value of δ × u a year.</param>
internal readonly record struct CareStay(double Income, double Interest, double RisingInterest);

/// <summary>Values a stay in care from any time, by joining the grid's whole panels to a part of one at each end.</summary>
internal sealed class CareStays
{
    private const double Negligible = 1e-18;

    private readonly CareModel model;
    private readonly CareGrid grid;

    // For each panel: a stay through it, the exponent at its start, and the value there of 1 due at its end.
    private readonly (CareStay Stay, double Exponent, double Kept)[] panels;

    public CareStays(CareModel model, CareGrid grid)
    {
        (this.model, this.grid) = (model, grid);
        double[] exponents = [.. grid.Edges.Select(model.CareExponent)];
        panels =
        [
            .. grid
                .Edges.Skip(1)
                .Select(
                    (end, i) =>
                        (
                            Within(grid.Edges[i], end - grid.Edges[i], exponents[i]),
                            exponents[i],
                            Math.Exp(exponents[i] - exponents[i + 1])
                        )
                ),
        ];
    }

    /// <summary>A stay that ends at death or after these years, which may be infinite.</summary>
    /// <param name="start">When it starts.</param>
    /// <param name="exponent">The model's <see cref="CareModel.CareExponent(double)"/> then.</param>
    /// <param name="years">Its greatest length.</param>
    public CareStay From(double start, double exponent, double years)
    {
        IReadOnlyList<double> edges = grid.Edges;
        int next = grid.Find(start) + 1;
        (double income, double interest, double rising) = Within(start, Math.Min(years, edges[next] - start), exponent);
        double kept = next < panels.Length ? Math.Exp(exponent - panels[next].Exponent) : 0;
        double least = model.Interest.LowestForward < 0 ? 0 : Negligible;
        for (; next < panels.Length && edges[next] - start < years && kept > least; kept *= panels[next++].Kept)
        {
            double elapsed = edges[next] - start;
            CareStay part =
                edges[next + 1] - start <= years
                    ? panels[next].Stay
                    : Within(edges[next], years - elapsed, panels[next].Exponent);
            income += kept * part.Income;
            interest += kept * part.Interest;
            rising += kept * (part.RisingInterest + elapsed * part.Interest);
        }

        return new CareStay(income, interest, rising);
    }

    private CareStay Within(double start, double years, double exponent)
    {
        Lanes elapsed = years * GaussLegendre.Nodes;
        Lanes values =
            years
            * GaussLegendre.Weights
            * Exponent.Exp(Vector512.Create(exponent) - model.CareExponent(Vector512.Create(start) + elapsed));
        double income = Vector512.Sum(values),
            force = model.Interest.ForwardAt(start + years / 2);
        return new CareStay(income, force * income, force * Vector512.Dot(values, elapsed));
    }
}
