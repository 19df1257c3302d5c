namespace PricingGrid.Core;

/// <summary>A policyholder's survival and the discount factor, by the month: all that a guarantee knows of a basis.</summary>
internal sealed class Prospects
{
    // Beyond this the squares of simulated values leave no room in a double.
    private const double LargestExponent = 150;

    // What an annuity leaves out is below exp(−40) of its first payment.
    private const double AnnuityDepth = 40,
        LongestAnnuity = 50_000;

    private readonly Life? life;
    private readonly Basis basis;

    /// <exception cref="RefusalException">There are no rates for this life.</exception>
    public Prospects(Life? life, Basis basis)
    {
        (this.life, this.basis) = (life, basis);
        if (life is not null)
            basis.Mortality.Check(life, "policyholder");
    }

    public double Survival(double month) => life is null ? 1 : basis.Mortality.Survival(life, month / Months.PerYear);

    /// <summary>The value at one month of 1 due at a later one.</summary>
    public double Discount(double from, double to) => Math.Exp(Exponent(from) - Exponent(to));

    /// <summary>The value today of each payment of 1 a year in advance for life, from a month on.</summary>
    public double[] AnnuityPayments(double start)
    {
        double end = Horizon(start, highestDecay: double.PositiveInfinity, AnnuityDepth, LongestAnnuity);
        return
        [
            .. Months.Every(Months.PerYear, end - start).Prepend(0).Select(later => start + later).Select(ValueIfAlive),
        ];
    }

    /// <summary>The month by which a lifelong flow has fallen for good to exp(−depth) of what it is at the start.</summary>
    /// <param name="start">A month.</param>
    /// <param name="highestDecay">The most that interest may be counted on to shrink the flow, as a force.</param>
    /// <param name="depth">See <see cref="Mortality.Reach"/>.</param>
    /// <param name="mostYears">A later horizon is refused.</param>
    public double Horizon(double start, double highestDecay, double depth, double mostYears)
    {
        double Reach(double from, double forward) =>
            basis.Mortality.Reach(life!, from, Math.Min(forward, highestDecay), depth);

        (Interest interest, double first) = (basis.Interest, start / Months.PerYear);
        double years = Math.Min(
            Reach(first, interest.LowestForward),
            Reach(Math.Max(first, interest.LastKink), interest.FinalForward)
        );
        return years <= mostYears
            ? Math.Max(start, years * Months.PerYear)
            : throw new RefusalException(
                "basis",
                $"On this basis payments for life still matter after {mostYears} years: mortality or interest is too low.",
                RefusalCause.TooSlow
            );
    }

    /// <summary>Refuses interest so far below zero that money between two of these rising months cannot be compared.</summary>
    public void CheckDiscounts(IEnumerable<double> months)
    {
        double highest = 0;
        foreach (double exponent in months.Select(Exponent))
        {
            highest = Math.Max(highest, exponent);
            if (highest - exponent > LargestExponent)
                throw TooNegative();
        }
    }

    private static RefusalException TooNegative() =>
        new(
            "basis.interest",
            $"Forward rates are so far below zero, for so long, that discount factors grow by more than exp({LargestExponent}).",
            RefusalCause.Divergent
        );

    private double ValueIfAlive(double month) =>
        Survival(month) switch
        {
            <= 0 => 0,
            var alive => Math.Log(alive) - Exponent(month) <= LargestExponent
            && Discount(0, month) is var discount and < double.PositiveInfinity
                ? alive * discount
                : throw TooNegative(),
        };

    private double Exponent(double month) => basis.Interest.ExponentAt(month / Months.PerYear);
}
