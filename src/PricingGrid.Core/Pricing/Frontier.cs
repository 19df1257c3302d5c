namespace PricingGrid.Core;

/// <summary>Finds the bounds of <see cref="Viability"/> by asking the pricer itself, so that the two cannot disagree.</summary>
internal sealed class Frontier(Annuity annuity, Basis basis, Amount amount, CancellationToken cancellation)
{
    private const double AgeTolerance = 1e-10;

    private List<(double Age, Price Price)>? byAge;

    public double? MinForce => basis.Interest is YieldCurve ? null : LowestRate(Interest.Force);

    public double? MinShift => basis.Interest is YieldCurve ? LowestRate(basis.Interest.Shifted) : null;

    public double? MaxLoading =>
        Bisection.Edge(
            loading => Exists(annuity, basis with { Loading = loading }),
            Limits.Loading.Min,
            Limits.Loading.Max,
            1e-14
        );

    /// <summary>The upper end of the run of viable ages that holds the annuitant's, or else of the nearest run below, or else above.</summary>
    public double? MaxAge =>
        ViableRun() is (_, var last) && last + 1 < ByAge.Count
            ? Bisection.Edge(age => Exists(Aged(age), basis), ByAge[last].Age, ByAge[last + 1].Age, AgeTolerance)
            : null;

    public double? CheapestAge
    {
        get
        {
            if (ViableRun() is not var (first, last))
                return null;

            int cheapest = Enumerable.Range(first, last - first + 1).MinBy(i => ByAge[i].Price.Value);
            bool turnsUp = last + 1 < ByAge.Count || ByAge[last].Price.Value > ByAge[cheapest].Price.Value * (1 + 1e-9);
            if (!turnsUp)
                return null;

            // On a table the price can turn more than once within a year, so the slope is trusted only at close range.
            double age = Cheapest(Cheapest(Cheapest(ByAge[cheapest].Age, 0.1), 0.01), 0.001);
            return age == ByAge[0].Age
                ? null
                : Bisection.Edge(Falls, Within(age - 0.001), Within(age + 0.001), AgeTolerance) ?? age;
        }
    }

    /// <summary>The price at the annuitant's age and at every whole age around it, as far as the basis has rates.</summary>
    private List<(double Age, Price Price)> ByAge => byAge ??= ScanAges();

    public Viability All() =>
        new()
        {
            IsViable = Pricer.Price(annuity, basis, amount).IsViable,
            MinForce = MinForce,
            MinShift = MinShift,
            MaxLoading = MaxLoading,
            MaxAge = MaxAge,
            CheapestAge = CheapestAge,
        };

    private double? LowestRate(Func<double, Interest> interest)
    {
        double? bound = Bisection.Edge(
            rate => Exists(annuity, basis with { Interest = interest(rate) }),
            Limits.Rate.Max,
            Limits.Rate.Min,
            1e-15
        );
        if (
            bound is not { } found
            || Outcome(annuity, basis with { Interest = interest(found) }).Refusal == RefusalCause.Worthless
        )
            return null;

        // Below this the solver cannot tell a rate from zero.
        return Math.Abs(found) < 1e-12 ? 0 : found;
    }

    // An income that is tiny, or slow to add up, still has a price; but on so slow a basis a refund outgrows it.
    private bool Exists(Annuity contract, Basis assumed) =>
        Outcome(contract, assumed) switch
        {
            (_, RefusalCause.Worthless) => true,
            (_, RefusalCause.TooSlow) => contract.DeathBenefit is null,
            var (price, _) => price is { IsViable: true },
        };

    private (Price? Price, RefusalCause? Refusal) Outcome(Annuity contract, Basis assumed)
    {
        cancellation.ThrowIfCancellationRequested();
        try
        {
            return (Pricer.Price(contract, assumed, amount), null);
        }
        catch (RefusalException refusal)
        {
            return (null, refusal.Cause);
        }
    }

    private Annuity Aged(double age) =>
        annuity with
        {
            Annuitant = annuity.Annuitant with { Age = age },
            Joint = annuity.Joint is { } joint
                ? joint with
                {
                    Partner = joint.Partner with { Age = Math.Clamp(age + AgeGap, 0, Limits.Years.Max) },
                }
                : null,
        };

    private double AgeGap => annuity.Joint?.Partner.Age - annuity.Annuitant.Age ?? 0;

    private Price? PriceAt(double age) => Outcome(Aged(age), basis).Price;

    private double Within(double age) => Math.Clamp(age, ByAge[0].Age, ByAge[^1].Age);

    /// <summary>The cheapest of the ages up to ten steps either side.</summary>
    private double Cheapest(double age, double step) =>
        Enumerable
            .Range(-10, 21)
            .Select(steps => Within(age + steps * step))
            .MinBy(each => PriceAt(each) is { IsViable: true } price ? price.Value : double.PositiveInfinity);

    private bool Falls(double age) =>
        PriceAt(age) is { IsViable: true } price && new Derivatives(Aged(age), basis, amount, price).AgeSensitivity < 0;

    private List<(double Age, Price Price)> ScanAges()
    {
        double own = annuity.Annuitant.Age,
            youngest = Math.Max(0, -AgeGap),
            oldest = Limits.Years.Max - Math.Max(0, AgeGap);
        double[] ages =
        [
            .. Enumerable
                .Range(0, (int)Limits.Years.Max + 1)
                .Select(age => Math.Clamp(age, youngest, oldest))
                .Distinct(),
        ];
        IEnumerable<(double, Price)> Scan(IEnumerable<double> run) =>
            run.Select(age => (age, price: PriceAt(age)))
                .TakeWhile(each => each.price is not null)
                .Select(each => (each.age, each.price!.Value));

        return
        [
            .. Scan(ages.Where(age => age < own).Reverse()).Reverse(),
            .. Scan(ages.Where(age => age > own).Prepend(own)),
        ];
    }

    private (int First, int Last)? ViableRun()
    {
        int own = ByAge.FindIndex(each => each.Age == annuity.Annuitant.Age),
            seed = ByAge.FindLastIndex(own, each => each.Price.IsViable);
        if (seed < 0 && (seed = ByAge.FindIndex(each => each.Price.IsViable)) < 0)
            return null;
        int after = ByAge.FindIndex(seed, each => !each.Price.IsViable);
        return (ByAge.FindLastIndex(seed, each => !each.Price.IsViable) + 1, after < 0 ? ByAge.Count - 1 : after - 1);
    }
}
