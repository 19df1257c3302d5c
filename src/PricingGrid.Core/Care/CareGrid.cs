namespace PricingGrid.Core;

/// <summary>Cuts time into panels on which every integrand of a <see cref="CareModel"/> is smooth, until both living states are empty.</summary>
internal sealed class CareGrid
{
    private const int MaxPanels = 10_000;

    private const double Negligible = 1e-16;
    private const double LongestPanel = 1000;

    // A panel this short, beside its start, is lost in rounding. Only the last instant of a table needs one.
    private const double ShortestPanel = 1e-12;

    // A table's survival is a line, and a power of it is singular where the line meets 0. Halving at most keeps that a panel away.
    private const double MaxTableHazard = 0.7;

    private readonly CareModel model;
    private readonly List<double> edges = [0];

    /// <exception cref="RefusalException">The values converge too slowly, or not at all.</exception>
    public CareGrid(CareModel model, CancellationToken cancellation)
    {
        this.model = model;
        double panelsPerYear = model.PanelsPerYear;
        double start = 0;

        // The values today of 1 due at the start of the next panel, if in each state.
        double healthy = 1;
        double inCare = 0;
        while (Matters(healthy + inCare, start))
        {
            cancellation.ThrowIfCancellationRequested();
            if (edges.Count > MaxPanels || -model.Interest.ExponentAt(start) > Limits.MaxDiscountExponent)
                throw TooSlow();
            if (inCare > Negligible && model.Underflows(start))
                throw LivesOutlastMortality();

            bool anyHealthy = Matters(healthy, start);
            if (PanelEnd(start, panelsPerYear, anyHealthy) is not { } end)
                break;
            edges.Add(end);
            inCare *= Math.Exp(model.CareExponent(start) - model.CareExponent(end));
            healthy = 0;
            if (anyHealthy)
            {
                inCare += Entrants(start, end);
                healthy = model.HealthyAt(end);
                HealthyEnd = end;
            }

            start = end;
        }
    }

    /// <summary>The panels' ends, rising from 0.</summary>
    public IReadOnlyList<double> Edges => edges;

    /// <summary>The edge after which nobody is healthy.</summary>
    public double HealthyEnd { get; }

    /// <summary>The index of the panel that holds the time.</summary>
    public int PanelAt(double time)
    {
        int found = edges.BinarySearch(time);
        int edgeBefore = found < 0 ? ~found - 1 : found;
        return Math.Min(edgeBefore, edges.Count - 2);
    }

    private static RefusalException TooSlow() =>
        new(
            "basis",
            "On this basis the incomes' values converge too slowly to be computed, or not at all: interest and mortality together are too low.",
            RefusalCause.TooSlow
        );

    private static RefusalException LivesOutlastMortality() =>
        new(
            "care.MortalityMultiplier",
            "It is so low that lives in care outlast the ages at which this mortality can be computed; raise it or the extraForce."
        );

    /// <summary>Whether a present value counts, or may come to as a curve's discount factors rise.</summary>
    private bool Matters(double value, double time) =>
        value > Negligible || (value > 0 && model.Interest.LowestForward < 0 && time < model.Interest.LastKink);

    /// <summary>The value today of 1 due at the end to those who enter care within the panel.</summary>
    private double Entrants(double start, double end)
    {
        Lanes times = Vector512.Create(start) + (end - start) * GaussLegendre.Nodes;
        Lanes endowments = Exponent.Exp(model.CareExponent(times) - Vector512.Create(model.CareExponent(end)));
        return (end - start) * Vector512.Dot(GaussLegendre.Weights, model.At(times).Entering * endowments);
    }

    /// <summary>Null where survival reaches 0, as at the end of a table.</summary>
    private double? PanelEnd(double start, double panelsPerYear, bool anyHealthy)
    {
        double birthday = model.NextMortalityKink(start);
        double kink = Math.Min(birthday, model.Interest.NextKink(start));
        if (anyHealthy)
        {
            kink = Math.Min(kink, model.Incidence.NextKink(start));
            panelsPerYear += model.Incidence.PanelsPerYear(start);
        }

        bool isTable = double.IsFinite(birthday);
        double hazardAtStart = model.HazardAt(start);
        double exponentAtStart = model.CareExponent(start);
        double forward = Math.Abs(model.Interest.ForwardAt(start));
        bool IsSmoothTo(double end)
        {
            double hazard = anyHealthy || isTable ? model.HazardAt(end) - hazardAtStart : 0;
            double change = hazard + forward * (end - start) + Math.Abs(model.CareExponent(end) - exponentAtStart);
            return change <= GaussLegendre.ExponentPerPanel && (!isTable || hazard <= MaxTableHazard);
        }

        double end = Math.Min(kink, start + Math.Min(LongestPanel, 1 / panelsPerYear));
        while (!IsSmoothTo(end))
        {
            end = start + (end - start) / 2;
            if (end - start <= ShortestPanel * start)
                return null;
        }

        return end;
    }
}
