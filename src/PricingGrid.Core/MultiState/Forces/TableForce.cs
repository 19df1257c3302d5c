namespace PricingGrid.Core;

/// <summary>A table's force: −ln(1 − q) within each year of age. Its last rate below 1 persists.</summary>
internal sealed class TableForce : TransitionForce
{
    // Year 0 is the year of age that holds time 0, of which this part has passed.
    private readonly double elapsed;
    private readonly double[] forces;
    private readonly double[] hazardBeforeYear;

    private TableForce(double[] rates, double elapsed, TimeWindow window)
        : base(rates[^1] == 0 ? EndingBy(window, rates.Length - elapsed) : window)
    {
        this.elapsed = elapsed;
        forces = Array.ConvertAll(rates, q => -NearOne.Log1P(-q));
        hazardBeforeYear = new double[forces.Length];
        for (int year = 1; year < forces.Length; year++)
            hazardBeforeYear[year] = hazardBeforeYear[year - 1] + forces[year - 1];
    }

    /// <summary>The force of a life's way through an aggregate or a select table.</summary>
    public static TableForce Of(SurvivalCurve table, TimeWindow window) =>
        new(RatesBelowOne(table), elapsed: (table as TableLifetime)?.Elapsed ?? 0, window);

    /// <summary>The persisting force, if the mortality is a table whose last rate below 1 the life has already passed.</summary>
    public static TableForce? PastLastAge(Mortality mortality, InsuredLife life, TimeWindow window)
    {
        for (int yearsBack = 0; yearsBack <= life.Life.Age; yearsBack++)
        {
            InsuredLife younger = life with { Life = life.Life with { Age = life.Life.Age - yearsBack }, From = 0 };
            TimeWithRates given = mortality.TimeWithRatesFor(younger);
            if (double.IsInfinity(given.Until) || given.From > 0)
                return null;
            if (given.Until <= 0)
                continue;

            SurvivalCurve curve = mortality.CurveFor(younger);
            if ((curve is SelectSurvival select ? select.First : curve) is not TableLifetime table)
                return null;
            if (table.RateIn(0) == 1)
                continue;

            double[] rates = RatesBelowOne(table);
            return rates.Length <= yearsBack ? new TableForce([rates[^1]], elapsed: 0, window) : null;
        }

        return null;
    }

    protected override Lanes AtNodesWithinWindow(double start, double length) =>
        Vector512.Create(forces[YearAt(start + length / 2)]);

    protected override Lanes HazardWithinWindow(Lanes from, Lanes to)
    {
        Span<double> hazards = stackalloc double[Column.Width];
        for (int i = 0; i < hazards.Length; i++)
            hazards[i] = HazardTo(to[i]) - HazardTo(from[i]);
        return Vector512.Create<double>(hazards);
    }

    protected override double NextKinkWithinWindow(double time)
    {
        int nextYear = YearAt(time) + 1;
        return nextYear < forces.Length ? nextYear - elapsed : double.PositiveInfinity;
    }

    private static TimeWindow EndingBy(TimeWindow window, double time) =>
        window with
        {
            Until = Math.Clamp(time, window.From, window.Until),
        };

    private static double[] RatesBelowOne(SurvivalCurve curve)
    {
        if (curve is SelectSurvival select)
        {
            double[] own = RatesBelowOne(select.First);
            return select.SecondWeight == 0
                ? own
                : BetweenIssueAges(own, RatesBelowOne(select.Second), select.SecondWeight);
        }

        var table = (TableLifetime)curve;
        double[] rates = [.. Enumerable.InfiniteSequence(0, 1).Select(table.RateIn).TakeWhile(q => q < 1)];
        if (rates.Length > table.YearsWithoutRates)
            return rates;
        throw new RefusalException(
            "force",
            "The table has no rate below 1 for this life, and a rate of 1 is no finite force."
        );
    }

    /// <summary>The yearly rates of a survival that is interpolated between two issue ages, as in a quote.</summary>
    private static double[] BetweenIssueAges(double[] younger, double[] older, double olderWeight)
    {
        double[] rates = new double[Math.Max(younger.Length, older.Length)];
        for (int year = 0; year < rates.Length; year++)
        {
            double youngerRate = younger[Math.Min(year, younger.Length - 1)];
            double olderRate = older[Math.Min(year, older.Length - 1)];
            rates[year] = youngerRate + olderWeight * (olderRate - youngerRate);
            olderWeight *= (1 - olderRate) / (1 - rates[year]);
        }

        return rates;
    }

    private int YearAt(double time) => (int)Math.Min(time + elapsed, forces.Length - 1);

    private double HazardTo(double time)
    {
        int year = YearAt(time);
        return hazardBeforeYear[year] + forces[year] * (time + elapsed - year);
    }
}
