namespace PricingGrid.Core;

/// <summary>
/// The reserve for a cash refund on two lives with reduced shares, which depends on when the first died and so cannot be rolled back.
/// Each year hands the pricer's <see cref="ReducedRefund"/> curves that are history up to that year, and no discount for what has been paid.
/// </summary>
internal sealed class ReducedRefundReserve
{
    // Years × periods; about ten seconds of work.
    private const double MostWork = 3e8;

    private readonly PeriodicLedger ledger;
    private readonly LifeCourse[] lives;
    private readonly bool yearAlone;
    private readonly int perYear, periods;
    private readonly bool endsWithCover;
    private readonly double[][] history;

    public ReducedRefundReserve(PeriodicLedger ledger, LifeCourse[] lives, bool yearAlone)
    {
        (this.ledger, this.lives, this.yearAlone, perYear) = (ledger, lives, yearAlone, ledger.Sale.Schedule.PerYear);
        Sale sale = ledger.Sale;
        int covered = Math.Max(1, ledger.Dates.EdgeAfter(Math.Min(sale.CoverEnd, ledger.Years - 1)));
        double leastShare = Math.Min(sale.ShareOf(0), sale.ShareOf(1));
        while (periods < covered && leastShare * ledger.Dates.Paid[periods] < sale.Refund)
            periods++;
        periods = Math.Max(1, periods);
        if ((double)periods * periods / perYear > MostWork)
            throw Sale.TooLong("the reserves of a cash refund with reduced shares");

        endsWithCover = sale.CoverEnd < ledger.Dates.TimeOf(periods);
        history = Array.ConvertAll(lives, life =>
        {
            double[] curve = new double[periods + 1];
            curve[0] = 1;
            AddFuture(life, year: 0, shock: 0, alive: 1, curve);
            return curve;
        });
    }

    [field: ThreadStatic]
    private static Scratch Space => field ??= new();

    /// <summary>The value given who is alive. One who is not has only just died, so that all income until then was paid in full.</summary>
    public double Given(int year, bool annuitantLives, bool partnerLives) => Value(year, (life, curve) =>
    {
        curve[..Past(year)].Fill(1);
        if ((life == 0 ? annuitantLives : partnerLives) && lives[life].Weights.Any(weights => weights[year] > 0))
            AddFuture(lives[life], year, shock: 0, alive: 1, curve);
        else if (ledger.Dates.Phase == 0 && ledger.Sale.Schedule.Lag == 0)
            curve[year * perYear] = 0;
    }, coveredOnly: true);

    /// <summary>The expected value over every history, with the lives shocked from this year on.</summary>
    public double Expected(int year, int shock) => Value(year, (life, curve) =>
    {
        history[life].AsSpan(0, Past(year)).CopyTo(curve);
        AddFuture(lives[life], year, shock, lives[life].Alive[year], curve);
    }, coveredOnly: false);

    /// <summary>The number of edges at which survival is history. The last edge stands for the end of cover, if that comes first.</summary>
    private int Past(int year) => endsWithCover && ledger.Sale.CoverEnd <= year ? periods + 1 : year * perYear + 1;

    private double Value(int year, Action<int, Span<double>> fill, bool coveredOnly)
    {
        if (year * perYear >= periods || (coveredOnly && ledger.Sale.CoverEnd <= year))
            return 0;

        // One period is put before time 0, in which a life that is already dead can have died.
        (Sample grid, Column paid, ReducedRefund refund) = (Space.Grid, Space.Paid, Space.Refund);
        int vectors = Column.VectorsFor(periods + 2);
        foreach ((int life, Column curve) in (ReadOnlySpan<(int, Column)>)[(0, grid.Annuitant), (1, grid.Partner)])
        {
            curve.Resize(vectors).Clear();
            curve.Values[0] = 1;
            fill(life, curve.Values[1..]);
        }

        paid.Resize(vectors);
        paid.Values[0] = 0;
        ledger.Dates.Paid.AsSpan(0, periods).CopyTo(paid.Values[1..]);
        TakeDiscount(year, grid.Discount, vectors);
        refund.Prepare(grid, paid, periods + 1, ledger.Sale.Annuity.Joint!);
        return refund.Value(ledger.Sale.Refund).Value;
    }

    private void TakeDiscount(int year, Column discount, int vectors)
    {
        Span<Lanes> factors = discount.Resize(vectors);
        int first = year * perYear + 2;
        Lanes atYear = Vector512.Create(ledger.Interest.ExponentAt(year));
        for (int i = first / Column.Width; i < vectors; i++)
            factors[i] = Exponent.Exp(atYear - ledger.Interest.ExponentAt((Lanes.Indices + Vector512.Create(i * Column.Width - 1 + ledger.Dates.Phase)) / perYear));
        discount.Values[..first].Clear();
        if (yearAlone)
            discount.Values[Math.Min(first + perYear, discount.Values.Length)..].Clear();
    }

    private void AddFuture(LifeCourse life, int year, int shock, double alive, Span<double> curve)
    {
        for (int i = 0; i < life.Weights.Length; i++)
        {
            Lanes[] survival = life.Survival[i][shock];
            double atStart = alive * life.Weights[i][year];
            int last = endsWithCover ? periods - 1 : periods;
            for (int later = year; later * perYear < periods; later++)
            {
                for (int node = 1, edge = later * perYear + 1; node <= perYear && edge <= last; node++, edge++)
                    curve[edge] += atStart * ledger.At(survival, later, node);
                if (endsWithCover && later == ledger.CoverEnd.Year)
                    curve[periods] += atStart * ledger.At(survival, later, ledger.CoverEnd.Node);
                atStart *= ledger.At(survival, later, ledger.EndNode);
            }
        }
    }

    private sealed class Scratch
    {
        public Sample Grid { get; } = new();

        public Column Paid { get; } = new();

        public ReducedRefund Refund { get; } = new();
    }
}
