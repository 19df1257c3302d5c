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
    private readonly Panel[] panels;

    public CareStays(CareModel model, CareGrid grid)
    {
        this.model = model;
        this.grid = grid;
        IReadOnlyList<double> edges = grid.Edges;
        double[] exponents = [.. edges.Select(model.CareExponent)];
        panels = new Panel[edges.Count - 1];
        for (int i = 0; i < panels.Length; i++)
        {
            CareStay stay = WithinPanel(edges[i], edges[i + 1] - edges[i], exponents[i]);
            panels[i] = new Panel(stay, exponents[i], Math.Exp(exponents[i] - exponents[i + 1]));
        }
    }

    /// <summary>A stay that ends at death or after these years, which may be infinite.</summary>
    /// <param name="start">When it starts.</param>
    /// <param name="exponent">The model's <see cref="CareModel.CareExponent(double)"/> then.</param>
    /// <param name="years">Its greatest length.</param>
    public CareStay From(double start, double exponent, double years)
    {
        IReadOnlyList<double> edges = grid.Edges;
        int next = grid.PanelAt(start) + 1;
        CareStay first = WithinPanel(start, Math.Min(years, edges[next] - start), exponent);
        double income = first.Income;
        double interest = first.Interest;
        double risingInterest = first.RisingInterest;

        // The value at the stay's start of 1 due at the next panel's start. Under negative interest it can rise again.
        double endowment = next < panels.Length ? Math.Exp(exponent - panels[next].Exponent) : 0;
        double negligible = model.Interest.LowestForward < 0 ? 0 : Negligible;
        for (; next < panels.Length && edges[next] - start < years && endowment > negligible; next++)
        {
            Panel panel = panels[next];
            double elapsed = edges[next] - start;
            bool isWhole = edges[next + 1] - start <= years;
            CareStay part = isWhole ? panel.Stay : WithinPanel(edges[next], years - elapsed, panel.Exponent);
            income += endowment * part.Income;
            interest += endowment * part.Interest;
            risingInterest += endowment * (part.RisingInterest + elapsed * part.Interest);
            endowment *= panel.Endowment;
        }

        return new CareStay(income, interest, risingInterest);
    }

    private CareStay WithinPanel(double start, double years, double exponent)
    {
        Lanes elapsed = years * GaussLegendre.Nodes;
        Lanes exponents = model.CareExponent(Vector512.Create(start) + elapsed);
        Lanes values = years * GaussLegendre.Weights * Exponent.Exp(Vector512.Create(exponent) - exponents);
        double income = Vector512.Sum(values);
        double force = model.Interest.ForwardAt(start + years / 2);
        return new CareStay(income, force * income, force * Vector512.Dot(values, elapsed));
    }

    /// <summary>One of the grid's panels.</summary>
    /// <param name="Stay">A stay through the whole of it.</param>
    /// <param name="Exponent">The model's exponent at its start.</param>
    /// <param name="Endowment">The value at its start of 1 due at its end, to a life in care.</param>
    private readonly record struct Panel(CareStay Stay, double Exponent, double Endowment);
}
