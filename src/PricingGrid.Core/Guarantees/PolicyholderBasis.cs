namespace PricingGrid.Core;

/// <summary>A policyholder's survival and the discount factor, by the month: all that a guarantee knows of a basis.</summary>
internal sealed class PolicyholderBasis
{
    // Beyond this the squares of simulated values leave no room in a double.
    private const double MaxExponent = 150;

    // What an annuity leaves out is below exp(−40) of its first payment.
    private const double AnnuityDepth = 40;
    private const double MaxAnnuityYears = 50_000;

    private readonly Basis basis;
    private readonly SurvivalCurve? survival;

    /// <param name="life">Null if nobody dies.</param>
    /// <param name="basis">The assumptions.</param>
    /// <param name="incomeStart">When a mortality that applies only before the start gives way to the main one.</param>
    /// <exception cref="RefusalException">There are no rates for this life, or a guarantee cannot be valued on the basis.</exception>
    public PolicyholderBasis(Life? life, Basis basis, double incomeStart)
    {
        Arguments.ThrowFirst(BasisRules.RefusalsInContinuousTime(basis, "a guarantee that depends on markets"));
        this.basis = basis;
        if (life is not null)
            survival = basis.Mortality.CurveFor(
                new InsuredLife(life, nameof(VariableAnnuity.Policyholder), incomeStart)
            );
    }

    public string[] Warnings()
    {
        IEnumerable<string> ofRates = SingleLife.RateWarnings(survival, basis.Interest);
        if (basis.Loading == 0 && basis.Expenses == default)
            return [.. ofRates];
        return [.. ofRates, "The basis's loading and expenses play no part in the value of a guarantee."];
    }

    public double Survival(double month) => survival?.At(month / Months.PerYear) ?? 1;

    /// <summary>The value at one month of 1 due at a later one.</summary>
    public double Discount(double from, double to) => Math.Exp(DiscountExponent(from) - DiscountExponent(to));

    /// <summary>The value today of each payment of 1 a year in advance for life, from a month on.</summary>
    public double[] AnnuityPayments(double start)
    {
        double end = Horizon(start, maxDecay: double.PositiveInfinity, AnnuityDepth, MaxAnnuityYears);
        IEnumerable<double> monthsFromStart = Months.Every(Months.PerYear, before: end - start).Prepend(0);
        return [.. monthsFromStart.Select(months => PureEndowment(start + months))];
    }

    /// <summary>The month by which a lifelong flow has fallen for good to exp(−depth) of what it is at the start.</summary>
    /// <param name="start">A month.</param>
    /// <param name="maxDecay">The most that interest may be counted on to shrink the flow, as a force.</param>
    /// <param name="depth">How far it must fall.</param>
    /// <param name="maxYears">A later horizon is refused.</param>
    public double Horizon(double start, double maxDecay, double depth, double maxYears)
    {
        double years = SingleLife.Horizon(survival!, basis.Interest, start / Months.PerYear, depth, maxDecay);
        if (years <= maxYears)
            return Math.Max(start, years * Months.PerYear);
        throw new RefusalException(
            "basis",
            $"On this basis payments for life still matter after {maxYears} years: mortality or interest is too low.",
            RefusalCause.TooSlow
        );
    }

    /// <summary>Refuses interest so far below zero that money between two of these rising months cannot be compared.</summary>
    public void CheckDiscounts(IEnumerable<double> months)
    {
        double highest = 0;
        foreach (double exponent in months.Select(DiscountExponent))
        {
            highest = Math.Max(highest, exponent);
            if (highest - exponent > MaxExponent)
                throw InterestTooNegative();
        }
    }

    private static RefusalException InterestTooNegative() =>
        new(
            "basis.Interest",
            $"Forward rates are so far below zero, for so long, that discount factors grow by more than exp({MaxExponent}).",
            RefusalCause.Divergent
        );

    /// <summary>The value today of 1 due at a month if alive.</summary>
    private double PureEndowment(double month)
    {
        double survival = Survival(month);
        if (survival <= 0)
            return 0;

        double discount = Discount(0, month);
        bool isInRange = Math.Log(survival) - DiscountExponent(month) <= MaxExponent && double.IsFinite(discount);
        return isInRange ? survival * discount : throw InterestTooNegative();
    }

    private double DiscountExponent(double month) => basis.Interest.ExponentAt(month / Months.PerYear);
}
