namespace PricingGrid.Core;

/// <summary>A life's survival at its knots after time 0, on 16 paths: each is the scale × one of the values.</summary>
internal readonly ref struct SurvivalAtKnots(PathLanes scale, ReadOnlySpan<PathLanes> values)
{
    public readonly PathLanes Scale = scale;
    public readonly ReadOnlySpan<PathLanes> Values = values;
}

/// <summary>One life, whose survival on a path follows from that of its cohorts.</summary>
internal sealed class LifeOnPaths
{
    // An ordinary life has one table, and its knots are its birthdays. It reads its cohort's survivors as they are.
    private readonly Cohort? onlyCohort;
    private readonly YearAndPart today;

    // Any other is a weighted mean of lifetimes, each of which may pass from one table to another.
    private readonly Route[] routes = [];

    public LifeOnPaths(SurvivalCurve life, Cohorts cohorts)
    {
        if (
            life is TableLifetime { Cohort: { FractionalAge: FractionalAge.Uniform, FirstYear: 0 } } table
            && life.NextKink(0) <= 1
        )
        {
            Knots = new Knots(life, isStraightBetweenKinks: true);
            onlyCohort = cohorts.Of(table);
            today = PlaceOf(0, table);
            FirstCohort = onlyCohort.Number;
            return;
        }

        WeightedLifetime[] lifetimes = life.Lifetimes();
        LifetimeSpan[][] spans = Array.ConvertAll(lifetimes, each => Spans(each.Lifetime, 0, double.PositiveInfinity));
        TableLifetime[] tables = [.. spans.SelectMany(each => each).Select(span => span.Table).OfType<TableLifetime>()];
        Knots = new Knots(life, tables.All(each => each.Cohort.FractionalAge == FractionalAge.Uniform));
        routes = [.. lifetimes.Select((each, i) => new Route(each.Weight, Legs(spans[i], cohorts)))];
        FirstCohort = cohorts.Of(tables[0]).Number;
    }

    public Knots Knots { get; }

    /// <summary>Lives with the same number read the same figures.</summary>
    public int FirstCohort { get; }

    /// <param name="cohorts">The figures of all the batch's cohorts on these paths.</param>
    /// <param name="scratch">Space for the answer, if it needs any.</param>
    public SurvivalAtKnots Simulate(ReadOnlySpan<PathLanes> cohorts, Column scratch)
    {
        if (onlyCohort is not null)
            return new SurvivalAtKnots(
                PathLanes.All(1) / onlyCohort.SurvivorsAt(today, cohorts),
                onlyCohort.AtLaterBirthdays(cohorts)
            );

        Span<PathLanes> survival = PathLanes.In(scratch, Knots.Times.Length - 1);
        survival.Clear();
        foreach (Route route in routes)
            route.AddTo(survival, cohorts);
        return new SurvivalAtKnots(PathLanes.All(1), survival);
    }

    private static YearAndPart PlaceOf(double time, TableLifetime table)
    {
        int year = TableLifetime.YearAt(time, table.Elapsed);
        return new YearAndPart(year, Math.Max(0, time + table.Elapsed - year));
    }

    /// <summary>The tables that a lifetime follows between two times, in order.</summary>
    private static LifetimeSpan[] Spans(Lifetime lifetime, double from, double until) =>
        lifetime switch
        {
            _ when from >= until => [],
            SplicedLifetime spliced =>
            [
                .. Spans(spliced.Before, from, Math.Min(until, spliced.Change)),
                .. Spans(spliced.After, Math.Max(from, spliced.Change), until),
            ],
            TableLifetime table => [new(table, from, until)],
            _ when lifetime == LawLifetime.Immortal => [new(Table: null, from, until)],
            _ => throw new InvalidOperationException("A basis with a law of mortality should have been refused."),
        };

    private Leg[] Legs(LifetimeSpan[] spans, Cohorts cohorts) => Array.ConvertAll(spans, span =>
        {
            int firstKnot = Bisection.CountAtMost(Knots.Times, span.From);
            double[] times = Knots.Times[firstKnot..Bisection.CountAtMost(Knots.Times, span.Until)].ToArray();
            if (span.Table is not { } table)
                return new Leg(Cohort: null, default, default, new YearAndPart[times.Length]);

            return new Leg(
                cohorts.Of(table),
                PlaceOf(span.From, table),
                PlaceOf(Math.Min(span.Until, PublishedRates.MaxAges), table),
                Array.ConvertAll(times, time => PlaceOf(time, table))
            );
        });

    /// <summary>A time for which a life follows one table, or none if it cannot die then.</summary>
    private readonly record struct LifetimeSpan(TableLifetime? Table, double From, double Until);

    /// <summary>Such a span in the cohort's own years, with the knots that lie in it.</summary>
    private sealed record Leg(Cohort? Cohort, YearAndPart From, YearAndPart Until, YearAndPart[] Knots)
    {
        public PathLanes SurvivorsAt(YearAndPart time, ReadOnlySpan<PathLanes> cohorts) =>
            Cohort?.SurvivorsAt(time, cohorts) ?? PathLanes.All(1);
    }

    private sealed record Route(double Weight, Leg[] Legs)
    {
        public void AddTo(Span<PathLanes> survival, ReadOnlySpan<PathLanes> cohorts)
        {
            var aliveAtLegStart = PathLanes.All(Weight);
            int knot = 0;
            foreach (Leg leg in Legs)
            {
                PathLanes scale = aliveAtLegStart / leg.SurvivorsAt(leg.From, cohorts);
                foreach (YearAndPart time in leg.Knots)
                {
                    survival[knot] = survival[knot].PlusProduct(scale, leg.SurvivorsAt(time, cohorts));
                    knot++;
                }

                aliveAtLegStart = scale * leg.SurvivorsAt(leg.Until, cohorts);
            }
        }
    }
}
