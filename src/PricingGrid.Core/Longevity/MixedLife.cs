namespace PricingGrid.Core;

/// <summary>Any life that is not an <see cref="OrdinaryLife"/>: a weighted mean of lifetimes, each of which may pass from one table to another.</summary>
internal sealed class MixedLife : LifeOnPaths
{
    private readonly Route[] routes;
    private readonly int knotCount;

    public MixedLife(SurvivalCurve life, Knots knots, Cohorts cohorts)
    {
        knotCount = knots.Times.Length;
        routes = Array.ConvertAll(life.Lifetimes(), each => new Route(
            each.Weight,
            Legs(Spans(each.Lifetime, 0, double.PositiveInfinity), knots, cohorts)
        ));
    }

    public override int FirstCohort => routes[0].Legs[^1].Cohort?.Number ?? 0;

    /// <summary>Whether deaths are uniform within a year on every table that a life follows.</summary>
    public static bool IsStraightBetweenKinks(SurvivalCurve life) =>
        life.Lifetimes()
            .SelectMany(each => Spans(each.Lifetime, 0, double.PositiveInfinity))
            .All(span => span.Table is not { Cohort.FractionalAge: FractionalAge.ConstantForce });

    public override SurvivalAtKnots Simulate(ReadOnlySpan<PathLanes> cohorts, Column scratch)
    {
        Span<PathLanes> survival = PathLanes.In(scratch, knotCount - 1);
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

    private static Leg[] Legs(LifetimeSpan[] spans, Knots knots, Cohorts cohorts) => Array.ConvertAll(spans, span =>
        {
            int firstKnot = Bisection.CountAtMost(knots.Times, span.From);
            double[] times = knots.Times[firstKnot..Bisection.CountAtMost(knots.Times, span.Until)].ToArray();
            if (span.Table is not { } table)
                return new Leg(Cohort: null, default, default, new YearAndPart[times.Length]);

            return new Leg(
                cohorts.Of(table.Cohort),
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
