namespace PricingGrid.Core;

/// <summary>The ages from one to another, of which those up to a limit are viable.</summary>
internal readonly record struct AgesWithSameBounds(double From, double To, double ViableUpTo)
{
    public bool Holds(double age, bool isViable) => age >= From && age <= To && isViable == (age <= ViableUpTo);
}

/// <summary>Finds the bounds of <see cref="Viability"/> by asking the pricer itself, so that the two cannot disagree.</summary>
internal sealed class ViabilityBounds(
    Workspace workspace,
    Annuity annuity,
    Basis basis,
    Amount amount,
    CancellationToken cancellation
)
{
    private const double AgeTolerance = 1e-10;

    public double? MinForce => basis.Interest.IsFlat ? LowestRate(Interest.Force) : null;

    public double? MinShift => basis.Interest.IsFlat ? null : LowestRate(basis.Interest.Shifted);

    public double? MaxLoading =>
        basis.Profit is not null
            ? null
            : Bisection.Edge(
                loading => HasPrice(annuity, basis with { Loading = loading }),
                Limits.Loading.Min,
                Limits.Loading.Max,
                1e-14
            );

    /// <summary>The upper end of the run of viable ages that holds the annuitant's, or else of the nearest run below, or else above.</summary>
    public double? MaxAge
    {
        get
        {
            if (ViableRun() is not (_, var last) || last + 1 == ByAge.Count)
                return null;
            return Bisection.Edge(
                age => HasPrice(Aged(age), basis),
                ByAge[last].Age,
                ByAge[last + 1].Age,
                AgeTolerance
            );
        }
    }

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
            double age = ByAge[cheapest].Age;
            foreach (double step in (double[])[0.1, 0.01, 0.001])
                age = CheapestNear(age, step);
            if (age == ByAge[0].Age)
                return null;
            return Bisection.Edge(PriceFallsAt, WithinScan(age - 0.001), WithinScan(age + 0.001), AgeTolerance) ?? age;
        }
    }

    /// <summary>The ages at which a single life has this <see cref="MaxAge"/> and <see cref="CheapestAge"/>. Null if its own age is refused.</summary>
    public AgesWithSameBounds? AgesWithSameBounds
    {
        get
        {
            if (!ByAge.Exists(each => each.Age == annuity.Annuitant.Age))
                return null;
            if (ViableRun() is not var (first, last))
                return new AgesWithSameBounds(ByAge[0].Age, ByAge[^1].Age, ViableUpTo: double.NegativeInfinity);

            int nextViable = ByAge.FindIndex(last + 1, each => each.Price.IsViable);
            double to = nextViable < 0 ? ByAge[^1].Age : ByAge[nextViable - 1].Age;
            return new AgesWithSameBounds(ByAge[first].Age, to, ViableUpTo: MaxAge ?? double.PositiveInfinity);
        }
    }

    /// <summary>The price at the annuitant's age and at every whole age around it, as far as the basis has rates.</summary>
    private List<(double Age, Price Price)> ByAge => field ??= ScanAges();

    private double PartnerOlderBy => annuity.Joint?.Partner.Age - annuity.Annuitant.Age ?? 0;

    public Viability All() =>
        new()
        {
            IsViable = Pricer.Price(workspace, annuity, basis, amount).IsViable,
            MinForce = MinForce,
            MinShift = MinShift,
            MaxLoading = MaxLoading,
            MaxAge = MaxAge,
            CheapestAge = CheapestAge,
        };

    private double? LowestRate(Func<double, Interest> interestAt)
    {
        Basis BasisAt(double rate) => basis with { Interest = interestAt(rate) };

        double? bound = Bisection.Edge(
            rate => HasPrice(annuity, BasisAt(rate)),
            Limits.Rate.Max,
            Limits.Rate.Min,
            1e-15
        );
        if (bound is not { } found || TryPrice(annuity, BasisAt(found)).Refusal == RefusalCause.Worthless)
            return null;

        // Below this the solver cannot tell a rate from zero.
        return Math.Abs(found) < 1e-12 ? 0 : found;
    }

    // An income that is tiny, or slow to add up, still has a price; but on so slow a basis a refund outgrows it.
    private bool HasPrice(Annuity contract, Basis assumed) =>
        TryPrice(contract, assumed) switch
        {
            (_, RefusalCause.Worthless) => true,
            (_, RefusalCause.TooSlow) => contract.DeathBenefit is null,
            var (price, _) => price is { IsViable: true },
        };

    private (Price? Price, RefusalCause? Refusal) TryPrice(Annuity contract, Basis assumed)
    {
        cancellation.ThrowIfCancellationRequested();
        try
        {
            return (Pricer.Price(workspace, contract, assumed, amount), null);
        }
        catch (RefusalException refusal)
        {
            return (null, refusal.Cause);
        }
    }

    /// <summary>The contract with the annuitant at this age, and any partner as much older or younger as before.</summary>
    private Annuity Aged(double age)
    {
        double partnerAge = Math.Clamp(age + PartnerOlderBy, 0, Limits.Years.Max);
        return annuity with
        {
            Annuitant = annuity.Annuitant.AtAge(age),
            Joint = annuity.Joint is { } joint ? joint with { Partner = joint.Partner.AtAge(partnerAge) } : null,
        };
    }

    private Price? PriceAt(double age) => TryPrice(Aged(age), basis).Price;

    private double WithinScan(double age) => Math.Clamp(age, ByAge[0].Age, ByAge[^1].Age);

    /// <summary>The cheapest of the ages up to ten steps either side.</summary>
    private double CheapestNear(double age, double step) =>
        Enumerable
            .Range(-10, 21)
            .Select(steps => WithinScan(age + steps * step))
            .MinBy(each => PriceAt(each) is { IsViable: true } price ? price.Value : double.PositiveInfinity);

    private bool PriceFallsAt(double age) =>
        PriceAt(age) is { IsViable: true } price
        && Derivatives.Of(workspace, Aged(age), basis, amount, price).AgeSensitivity < 0;

    private List<(double Age, Price Price)> ScanAges()
    {
        double own = annuity.Annuitant.Age;
        double youngest = Math.Max(0, -PartnerOlderBy);
        double oldest = Limits.Years.Max - Math.Max(0, PartnerOlderBy);
        double[] ages =
        [
            .. Enumerable
                .Range(0, (int)Limits.Years.Max + 1)
                .Select(age => Math.Clamp(age, youngest, oldest))
                .Distinct(),
        ];

        IEnumerable<(double, Price)> younger = PricesUntilRefused(ages.Where(age => age < own).Reverse());
        IEnumerable<(double, Price)> ownAndOlder = PricesUntilRefused(ages.Where(age => age > own).Prepend(own));
        return [.. younger.Reverse(), .. ownAndOlder];
    }

    private IEnumerable<(double Age, Price Price)> PricesUntilRefused(IEnumerable<double> ages)
    {
        foreach (double age in ages)
        {
            if (PriceAt(age) is not { } price)
                yield break;
            yield return (age, price);
        }
    }

    /// <summary>The places in <see cref="ByAge"/> of the run of viable ages that <see cref="MaxAge"/> describes.</summary>
    private (int First, int Last)? ViableRun()
    {
        int own = ByAge.FindIndex(each => each.Age == annuity.Annuitant.Age);
        int inRun = ByAge.FindLastIndex(own, each => each.Price.IsViable);
        if (inRun < 0)
            inRun = ByAge.FindIndex(each => each.Price.IsViable);
        if (inRun < 0)
            return null;

        int before = ByAge.FindLastIndex(inRun, each => !each.Price.IsViable);
        int after = ByAge.FindIndex(inRun, each => !each.Price.IsViable);
        return (before + 1, after < 0 ? ByAge.Count - 1 : after - 1);
    }
}
