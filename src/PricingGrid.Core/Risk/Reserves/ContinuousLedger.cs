namespace PricingGrid.Core;

/// <summary>
/// The ledger of a steady flow or a complete annuity. A year's first vector holds its start, the income start, the end of cover and its own end;
/// the rest are quadrature panels. Sums paid at the moment of death are integrated by parts, as in <see cref="ContinuousValuation"/>.
/// </summary>
internal sealed class ContinuousLedger : Ledger
{
    private const int IncomeStartNode = 1,
        CoverEndNode = 2;

    // A time this near a whole year is on it.
    private const double OnYear = 1e-10;

    private readonly double instalmentsEnd;

    public ContinuousLedger(Sale sale, Interest interest, double horizon, double leastFactor, double mostFactor)
        : base(sale, interest, horizon, vectorsPerYear: 3)
    {
        Dates = sale.Schedule.PerYear > 0 ? new DueDates(sale, horizon) : null;
        instalmentsEnd = Math.Min(sale.InstalmentsEnd, horizon);
        EndNode = CoverEndNode + 1;
        IncomeStart = ((int)Math.Ceiling(sale.Schedule.Start - OnYear) - 1, IncomeStartNode);

        double kink = 0;
        for (int year = 0; year < Years; year++)
        {
            AddEnds(year);
            for (double time = year, end; time < year + 1; time = end)
            {
                if (time >= kink)
                    kink = Math.Min(
                        sale.NextKink(time),
                        time < instalmentsEnd ? instalmentsEnd : double.PositiveInfinity
                    );
                end = Math.Min(
                    Math.Min(kink, year + 1),
                    time + 1 / sale.PanelsPerYear(year, time, leastFactor, mostFactor)
                );
                AddPanel(year, time, end - time);
            }

            YearStarts[year + 1] = Parts.Length;
        }
    }

    public override DueDates? Dates { get; }

    /// <summary>The income that a complete annuity has accrued, and not yet paid, at a whole year.</summary>
    public double Accrued(int year) =>
        Dates is { Phase: < 0 } ? -Dates.Phase * Sale.Period * Sale.Schedule.RateAt(year) : 0;

    private double LumpSum(double time) => Sale.LumpSum(time, Sale.Schedule.PaidBy(time));

    private void AddEnds(int year)
    {
        int index = Append(1);
        double cover = Math.Clamp(Sale.CoverEnd - year, 0, 1),
            opening = Accrued(year),
            closing = -Accrued(year + 1) * Discount[year];
        Parts[index] = Vector512.Create(0, Math.Clamp(Sale.Schedule.Start - year, 0, 1), cover, 1, 1, 1, 1, 1);
        Benefit[index] =
            cover > 0
                ? Vector512.Create(
                    LumpSum(year),
                    0,
                    -LumpSum(year + cover) * (cover < 1 ? DiscountOver(year, year + cover) : Discount[year]),
                    0,
                    0,
                    0,
                    0,
                    0
                )
                : Lanes.Zero;
        if (year < Sale.Schedule.CertainEnd)
            (Certain[year], opening) = (opening, 0);
        if (year + 1 < Sale.Schedule.CertainEnd)
            (Certain[year], closing) = (Certain[year] + closing, 0);
        Income[index] = Vector512.Create(opening, 0, 0, closing, 0, 0, 0, 0);
    }

    private void AddPanel(int year, double start, double width)
    {
        ref readonly Schedule schedule = ref Sale.Schedule;
        double middle = start + width / 2,
            rate = schedule.RateAt(middle),
            force = Interest.ForwardAt(middle);
        Lanes since = width * GaussLegendre.Nodes;
        Lanes weights =
            width
            * GaussLegendre.Weights
            * Exponent.Exp(Vector512.Create(Interest.ExponentAt(year) - Interest.ExponentAt(start)) - force * since);
        Lanes income = rate * weights,
            benefit = Lanes.Zero;
        if (Dates is not null)
            income -=
                force
                * income
                * (
                    since
                    + Vector512.Create(
                        start - schedule.Start - Math.Floor((middle - schedule.Start) * schedule.PerYear) * Sale.Period
                    )
                );

        if (middle < Sale.CoverEnd)
        {
            double slope = Sale.LumpSumSlope(rate);
            benefit = weights * (Vector512.Create(slope - force * LumpSum(start)) - force * slope * since);
        }
        else if (middle < instalmentsEnd)
        {
            benefit = -income;
            Instalments[year] += Vector512.Sum(income);
        }

        if (middle < schedule.CertainEnd)
            (Certain[year], income) = (Certain[year] + Vector512.Sum(income), Lanes.Zero);
        int index = Append(1);
        (Parts[index], Income[index], Benefit[index]) = (Vector512.Create(start - year) + since, income, benefit);
    }
}
