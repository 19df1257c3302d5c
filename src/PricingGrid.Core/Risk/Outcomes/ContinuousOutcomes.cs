namespace PricingGrid.Core;

/// <summary>
/// Where the moment of death matters, chances are integrals over the time u of the last death. With reduced shares the value is
/// least(u) + (1 − share) × income(t) for a first death at t &lt; u. That rises with t, so the chance over t is one survival figure.
/// </summary>
internal sealed class ContinuousOutcomes : Outcomes
{
    private const int MaxHalvings = 14;
    private const double NegligibleChance = 1e-18;

    private readonly PricedContract contract;
    private readonly DeathInterval[] intervals;
    private readonly double[] incomes;
    private readonly CancellationToken cancellation;

    // With full shares it makes no difference who dies last, and there is one survivor: anyone.
    private readonly Survivor[] survivors;
    private readonly List<Piece> pieces = [];

    public ContinuousOutcomes(PricedContract contract, DeathInterval[] intervals, CancellationToken cancellation)
    {
        this.contract = contract;
        this.intervals = intervals;
        this.cancellation = cancellation;
        incomes = Array.ConvertAll(intervals, each => each.Opening.Income);
        survivors = contract.Shares.ChangeOnFirstDeath ? [LastToDie(0), LastToDie(1)] : [WhoeverDiesLast()];
        foreach (Survivor survivor in survivors)
        {
            foreach (DeathInterval interval in intervals.AsSpan(..^1))
                AddPieces(survivor, interval);
        }
    }

    private DeathInterval Last => intervals[^1];

    private double BothOutlive =>
        contract.Shares.ChangeOnFirstDeath ? survivors[0].Outlives * survivors[1].Outlives : 0;

    public override (double First, double Second) MomentsAbout(double centre)
    {
        double gap = Last.Opening.Value - centre;
        Vector128<double> sums = BothOutlive * Vector128.Create(gap, gap * gap);
        foreach ((int i, Survivor survivor) in survivors.Index())
        {
            // Over first deaths so far: the sums of the income's value that each adds, and of its square.
            Vector128<double> earlier = default;
            Vector128<double> FirstDeaths(DeathInterval interval, double to)
            {
                if (survivor.Share == 1)
                    return default;
                Lanes times = Nodes(interval.Start, to);
                Lanes added = (1 - survivor.Share) * Map(times, time => interval.At(time).Income);
                Lanes weighted =
                    (to - interval.Start) * GaussLegendre.Weights * Density(contract.Lives[1 - i], times) * added;
                return Vector128.Create(Vector512.Sum(weighted), Vector512.Dot(weighted, added));
            }

            Vector128<double> MomentsOfLastDeath(Outcome outcome, double otherDead, Vector128<double> added)
            {
                double least = survivor.Least(outcome) - centre;
                return Vector128.Create(
                    least * otherDead + added[0],
                    least * (least * otherDead + 2 * added[0]) + added[1]
                );
            }

            foreach (DeathInterval interval in intervals.AsSpan(..^1))
            {
                cancellation.ThrowIfCancellationRequested();
                Lanes times = Nodes(interval.Start, interval.End);
                Lanes otherDead = survivor.OtherDead(times);
                Lanes chances = (interval.End - interval.Start) * GaussLegendre.Weights * survivor.Density(times);
                for (int lane = 0; lane < Column.Width; lane++)
                {
                    Vector128<double> added = earlier + FirstDeaths(interval, times[lane]);
                    sums += chances[lane] * MomentsOfLastDeath(interval.At(times[lane]), otherDead[lane], added);
                }

                earlier += FirstDeaths(interval, interval.End);
            }

            sums += survivor.Outlives * MomentsOfLastDeath(Last.Opening, survivor.OtherDeadBy(Last.Start), earlier);
        }

        return (sums[0], sums[1]);
    }

    public override double AtMost(double value)
    {
        double chance = Last.Opening.Value <= value ? BothOutlive : 0;
        foreach (Survivor survivor in survivors)
        {
            if (survivor.Least(Last.Opening) <= value)
            {
                double latestFirstDeath = LatestFirstDeath(survivor, Last.Opening, Last.Start, value);
                chance += survivor.Outlives * survivor.OtherDeadBy(latestFirstDeath);
            }
        }

        foreach (Piece piece in pieces)
        {
            if (piece.Most <= value)
                chance += piece.Chance;
            else if (piece.Least <= value && piece.Chance >= NegligibleChance)
                chance += AtMost(piece, value);
        }
        return chance;
    }

    private static Lanes Nodes(double from, double to) => Vector512.Create(from) + (to - from) * GaussLegendre.Nodes;

    private static Lanes Map(Lanes values, Func<double, double> map)
    {
        Span<double> mapped = stackalloc double[Column.Width];
        for (int lane = 0; lane < mapped.Length; lane++)
            mapped[lane] = map(values[lane]);
        return Vector512.Create<double>(mapped);
    }

    private static double Integral(Func<Lanes, Lanes> function, double from, double to) =>
        (to - from) * Vector512.Dot(GaussLegendre.Weights, function(Nodes(from, to)));

    /// <summary>Halves the panels around kinks whose places are not known, until halving changes nothing.</summary>
    private static double Refined(Func<Lanes, Lanes> function, double from, double to, double whole, int halvings = 0)
    {
        double middle = (from + to) / 2;
        double left = Integral(function, from, middle);
        double right = Integral(function, middle, to);
        return Math.Abs(left + right - whole) < 1e-12 || halvings == MaxHalvings
            ? left + right
            : Refined(function, from, middle, left, halvings + 1) + Refined(function, middle, to, right, halvings + 1);
    }

    private static IEnumerable<(double From, double To)> Cut(double from, double to, double one, double other)
    {
        double[] edges = [from, .. new[] { one, other }.Where(time => time > from && time < to).Distinct().Order(), to];
        return edges.Zip(edges.Skip(1));
    }

    /// <summary>Cuts an interval where the full value turns, and where the survivor's least value does.</summary>
    private void AddPieces(Survivor survivor, DeathInterval interval)
    {
        cancellation.ThrowIfCancellationRequested();
        double fullTurns = interval.TurningPoint(1);
        double leastTurns = interval.TurningPoint(survivor.Share);
        foreach ((double from, double to) in Cut(interval.Start, interval.End, fullTurns, leastTurns))
        {
            Outcome opening = interval.At(from);
            Outcome closing = interval.At(to);
            double least = Math.Min(survivor.Least(opening), survivor.Least(closing));
            double most = Math.Max(opening.Value, closing.Value);
            double chance = Integral(survivor.Chances, from, to);
            pieces.Add(new Piece(survivor, interval, from, to, least, most, chance));
        }
    }

    /// <summary>The time within a piece at which a test of the outcome changes its answer; NaN if it does not.</summary>
    private static double Crossing(Piece piece, Func<Outcome, bool> holds)
    {
        bool HoldsAt(double time) => holds(piece.Interval.At(time));

        double? edge = HoldsAt(piece.From)
            ? Bisection.Edge(HoldsAt, piece.From, piece.To)
            : Bisection.Edge(HoldsAt, piece.To, piece.From);
        return edge ?? double.NaN;
    }

    private double AtMost(Piece piece, double value)
    {
        cancellation.ThrowIfCancellationRequested();
        Survivor survivor = piece.Survivor;
        DeathInterval interval = piece.Interval;
        Lanes EarlyEnough(Lanes times)
        {
            // Survival is read at rising times, and within a piece these only rise or only fall.
            Lanes latest = Map(times, time => LatestFirstDeath(survivor, interval.At(time), time, value));
            var order =
                latest[0] <= latest[Column.Width - 1]
                    ? Vector512<long>.Indices
                    : Vector512.Create(Column.Width - 1L) - Vector512<long>.Indices;
            return survivor.Density(times)
                * Vector512.Shuffle(survivor.OtherDead(Vector512.Shuffle(latest, order)), order);
        }

        double fullCrosses = Crossing(piece, each => each.Value <= value);
        double leastCrosses = Crossing(piece, each => survivor.Least(each) <= value);
        double chance = 0;
        foreach ((double from, double to) in Cut(piece.From, piece.To, fullCrosses, leastCrosses))
        {
            Outcome middle = interval.At((from + to) / 2);
            if (middle.Value <= value)
                chance += Integral(survivor.Chances, from, to);
            else if (survivor.Least(middle) <= value)
                chance += Refined(EarlyEnough, from, to, Integral(EarlyEnough, from, to));
        }

        return chance;
    }

    /// <summary>The latest first death that keeps the value at or below a limit, given the outcome and time of the last.</summary>
    private double LatestFirstDeath(Survivor survivor, Outcome last, double time, double limit)
    {
        double income = Math.Max(0, limit - survivor.Least(last)) / (1 - survivor.Share);
        if (!(income < last.Income))
            return time;

        int index = Math.Max(0, Bisection.CountAtMost(incomes, income) - 1);
        return Math.Min(time, intervals[index].TimeOfIncome(income));
    }

    private static Lanes Density(SurvivalCurve life, Lanes times) => -life.SlopeAt(Variable.Time, times);

    private Survivor LastToDie(int life)
    {
        SurvivalCurve own = contract.Lives[life];
        SurvivalCurve other = contract.Lives[1 - life];
        return new Survivor(
            contract.Shares.OfSurvivor(life),
            times => Density(own, times),
            times => Lanes.One - other.At(times),
            own.At(Last.Start)
        );
    }

    private Survivor WhoeverDiesLast() =>
        new(
            Share: 1,
            times =>
                contract.Lives is [var only] ? Density(only, times) : LastDeath.At(contract.Contract, times).Density,
            OtherDead: _ => Lanes.One,
            contract.AnyoneAlive(Last.Start)
        );

    /// <summary>One who dies last.</summary>
    /// <param name="Share">The share of the income after the other's death.</param>
    /// <param name="Density">The density of this life's death.</param>
    /// <param name="OtherDead">The chance that the other has died.</param>
    /// <param name="Outlives">The chance of being alive when the last interval starts.</param>
    private sealed record Survivor(
        double Share,
        Func<Lanes, Lanes> Density,
        Func<Lanes, Lanes> OtherDead,
        double Outlives
    )
    {
        public Lanes Chances(Lanes times) => Density(times) * OtherDead(times);

        public double OtherDeadBy(double time) => OtherDead(Vector512.Create(time))[0];

        /// <summary>The value if the other died at once.</summary>
        public double Least(Outcome outcome) => outcome.After(default, Share);
    }

    /// <summary>A part of an interval in which the least and the full value each only rise or only fall; their extremes, and its chance.</summary>
    private sealed record Piece(
        Survivor Survivor,
        DeathInterval Interval,
        double From,
        double To,
        double Least,
        double Most,
        double Chance
    );
}
