namespace PricingGrid.Core;

/// <summary>
/// The ledger of a steady flow or a complete annuity. A year's first vector holds its start, the income start, the end of cover and its own end;
/// the rest are quadrature panels. Sums paid at the moment of death are integrated by parts, as in <see cref="ContinuousValuation"/>.
/// </summary>
internal sealed class ContinuousLedger : Ledger
{
    private const int IncomeStartNode = 1;
    private const int CoverEndNode = 2;

    // A time this near a whole year is on it.
    private const double OnYear = 1e-10;

    private readonly double instalmentsEnd;

    public ContinuousLedger(
        PricedContract contract,
        Interest interest,
        double horizon,
        double leastFactor,
        double mostFactor
    )
        : base(contract, interest, horizon, vectorsPerYear: 3)
    {
        Dates = contract.Schedule.PerYear > 0 ? DueDates.Until(contract.Schedule, horizon) : null;
        instalmentsEnd = Math.Min(contract.InstalmentsEnd, horizon);
        EndNode = CoverEndNode + 1;
        IncomeStart = ((int)Math.Ceiling(contract.Schedule.Start - OnYear) - 1, IncomeStartNode);

        double nextKink = 0;
        for (int year = 0; year < Years; year++)
        {
            AddEnds(year);
            for (double time = year; time < year + 1; )
            {
                if (time >= nextKink)
                    nextKink = Math.Min(
                        contract.NextKink(time),
                        time < instalmentsEnd ? instalmentsEnd : double.PositiveInfinity
                    );
                double widest = 1 / contract.PanelsPerYear(year, time, leastFactor, mostFactor);
                double end = Math.Min(Math.Min(nextKink, year + 1), time + widest);
                AddPanel(year, time, end - time);
                time = end;
            }

            YearStarts[year + 1] = TimesInYear.Length;
        }
    }

    public override DueDates? Dates { get; }

    private double LumpSum(double time) => Contract.LumpSum(time, Contract.Schedule.PaidBy(time));

    /// <summary>The terms of the integration by parts that stand at the ends of a year.</summary>
    private void AddEnds(int year)
    {
        ref readonly Schedule schedule = ref Contract.Schedule;
        int index = Append(1);
        double partCovered = Math.Clamp(Contract.CoverEnd - year, 0, 1);
        TimesInYear[index] = Vector512.Create(0, Math.Clamp(schedule.Start - year, 0, 1), partCovered, 1, 1, 1, 1, 1);
        DeathWeights[index] = Lanes.Zero;
        if (partCovered > 0)
        {
            double discountToCoverEnd = partCovered < 1 ? DiscountOver(year, year + partCovered) : Discount[year];
            DeathWeights[index] = Vector512.Create(
                LumpSum(year),
                0,
                -LumpSum(year + partCovered) * discountToCoverEnd,
                0,
                0,
                0,
                0,
                0
            );
        }

        IncomeWeights[index] = Dates is null ? Lanes.Zero : AccrualWeights(year);
    }

    /// <summary>A complete annuity owes at a year's start what has accrued, and hands on to the next year what has accrued by its end.</summary>
    private Lanes AccrualWeights(int year)
    {
        ref readonly Schedule schedule = ref Contract.Schedule;
        double opening = schedule.AccruedAt(year);
        double closing = -schedule.AccruedAt(year + 1) * Discount[year];
        if (year < schedule.CertainEnd)
        {
            Certain[year] = opening;
            opening = 0;
        }

        if (year + 1 < schedule.CertainEnd)
        {
            Certain[year] += closing;
            closing = 0;
        }

        return Vector512.Create(opening, 0, 0, closing, 0, 0, 0, 0);
    }

    private void AddPanel(int year, double start, double width)
    {
        ref readonly Schedule schedule = ref Contract.Schedule;
        double middle = start + width / 2;
        double rate = schedule.RateAt(middle);
        double force = Interest.ForwardAt(middle);
        Lanes sinceStart = width * GaussLegendre.Nodes;
        Lanes discount = Exponent.Exp(
            Vector512.Create(Interest.ExponentAt(year) - Interest.ExponentAt(start)) - force * sinceStart
        );
        Lanes weights = width * GaussLegendre.Weights * discount;

        // A complete annuity loses the interest on what has accrued.
        Lanes income = rate * weights;
        if (Dates is not null)
            income -= force * income * (sinceStart + Vector512.Create(start - schedule.PeriodStart(middle)));

        Lanes deathBenefit = Lanes.Zero;
        if (middle < Contract.CoverEnd)
        {
            double slope = Contract.LumpSumSlope(rate);
            deathBenefit = weights * (Vector512.Create(slope - force * LumpSum(start)) - force * slope * sinceStart);
        }
        else if (middle < instalmentsEnd)
        {
            deathBenefit = -income;
            Instalments[year] += Vector512.Sum(income);
        }

        bool isCertain = middle < schedule.CertainEnd;
        if (isCertain)
            Certain[year] += Vector512.Sum(income);

        int index = Append(1);
        TimesInYear[index] = Vector512.Create(start - year) + sinceStart;
        IncomeWeights[index] = isCertain ? Lanes.Zero : income;
        DeathWeights[index] = deathBenefit;
    }
}
