using System.Runtime.CompilerServices;

namespace PricingGrid.Core;

/// <summary>
/// One survival curve that can be taken up at any later year, and shocked from then on. A unisex life, or one between two issue ages
/// of a select table, is a weighted mean of several; their weights change as it survives, so each is followed alone.
/// </summary>
internal abstract class Lifetime(double weight)
{
    /// <summary>Its share of the life at time 0.</summary>
    public double Weight => weight;

    /// <summary>−ln of survival from time 0, which stays finite where survival itself would round to 0.</summary>
    public abstract double Hazard(double time);

    /// <summary>The quadrature panels a year that follow survival at a time, given life at an earlier one, under any factor in a range.</summary>
    public abstract double PanelsPerYear(double from, double time, double leastFactor, double mostFactor);

    /// <summary>Survival over parts of each year, given life at the year's start, for each factor on the multiplier.</summary>
    /// <param name="yearStarts">The index of each year's first vector, and last the number of vectors.</param>
    /// <param name="parts">Times from the start of their year, 0 to 1, in any order.</param>
    /// <param name="factors">What scales the multiplier.</param>
    /// <param name="survival">A column for each factor.</param>
    public abstract void SurviveYears(
        ReadOnlySpan<int> yearStarts,
        ReadOnlySpan<Lanes> parts,
        ReadOnlySpan<double> factors,
        Lanes[][] survival
    );

    /// <summary>A hazard over t years of constant × t + scale × (exp(growth × t) − 1).</summary>
    public sealed class ByLaw(double weight, double constant, double growth, double scale) : Lifetime(weight)
    {
        // After this hazard nothing is left to integrate, even of an income that few live to start.
        private const double Spent = 70;

        public override double Hazard(double time) =>
            constant * time + ScaleAt(0) * Math.Min(1e100, NearOne.ExpM1(growth * time));

        public override double PanelsPerYear(double from, double time, double leastFactor, double mostFactor)
        {
            double now = ScaleAt(time),
                hazard = time == from ? 0 : constant * (time - from) - now * NearOne.ExpM1(growth * (from - time));
            return hazard * leastFactor > Spent
                ? 0
                : 1.2 * growth
                    + (hazard * mostFactor > Spent ? Spent / hazard : mostFactor)
                        * (constant + growth * now)
                        / GaussLegendre.ExponentPerPanel;
        }

        [MethodImpl(Exponent.Kernel)]
        public override void SurviveYears(
            ReadOnlySpan<int> yearStarts,
            ReadOnlySpan<Lanes> parts,
            ReadOnlySpan<double> factors,
            Lanes[][] survival
        )
        {
            Span<Lanes> hazards = survival[0].AsSpan(0, parts.Length);
            double now = ScaleAt(0),
                yearly = Math.Exp(growth);
            for (int year = 0; year + 1 < yearStarts.Length; year++, now = Math.Min(1e100, now * yearly))
            {
                for (int i = yearStarts[year]; i < yearStarts[year + 1]; i++)
                    hazards[i] = constant * parts[i] + now * Exponent.ExpM1(growth * parts[i]);
            }

            // The first column holds the hazards, so it is overwritten last.
            for (int shock = factors.Length - 1; shock >= 0; shock--)
            {
                Span<Lanes> column = survival[shock];
                for (int i = 0; i < hazards.Length; i++)
                    column[i] = Exponent.Exp(hazards[i] * -factors[shock]);
            }
        }

        private double ScaleAt(double time) => scale == 0 ? 0 : Math.Min(1e100, scale * Math.Exp(growth * time));
    }

    /// <summary>A way through a table.</summary>
    public sealed class ByTable(double weight, TableLifetime table) : Lifetime(weight)
    {
        public override double Hazard(double time)
        {
            Lanes times = Vector512.Create(time),
                survival = default;
            table.AddSurvival(1, new Times(new(in times)), new(ref survival));
            return -Math.Log(Math.Max(0, survival[0]));
        }

        public override double PanelsPerYear(double from, double time, double leastFactor, double mostFactor) =>
            table.Shocked(mostFactor).ForceBound(time) / GaussLegendre.ExponentPerPanel;

        public override void SurviveYears(
            ReadOnlySpan<int> yearStarts,
            ReadOnlySpan<Lanes> parts,
            ReadOnlySpan<double> factors,
            Lanes[][] survival
        )
        {
            for (int shock = 0; shock < factors.Length; shock++)
            {
                TableLifetime shocked = table.Shocked(factors[shock]);
                for (int year = 0; year + 1 < yearStarts.Length; year++)
                {
                    Range vectors = yearStarts[year]..yearStarts[year + 1];
                    shocked.SurviveYear(year, parts[vectors], survival[shock].AsSpan(vectors));
                }
            }
        }
    }
}
