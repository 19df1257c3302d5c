using MathNet.Numerics.Distributions;

namespace PricingGrid.Core;

/// <summary>One-factor Hull-White: the short rate reverts at a yearly speed to the path that fits the basis's curve.</summary>
internal sealed record HullWhite(double MeanReversion, double Volatility)
{
    /// <summary>The standard deviation, at an expiry, of the log price of a bond that then has some years left.</summary>
    public double BondSpread(double expiry, double yearsLeft) =>
        Volatility * Math.Sqrt(Faded(2 * MeanReversion, expiry)) * Faded(MeanReversion, yearsLeft);

    /// <summary>The integral of exp(−speed × t) over the years.</summary>
    private static double Faded(double speed, double years) =>
        speed * years < 1e-17 ? years : -NearOne.ExpM1(-speed * years) / speed;
}

/// <summary>The right to turn 1, at the term and if alive, into a yearly income in advance of <paramref name="AnnuityRate"/>.</summary>
internal sealed record AnnuityOption(Life Policyholder, double TermYears, double AnnuityRate)
{
    // The normal distribution has no weight in a double beyond this.
    private const double Farthest = 40;

    /// <summary>
    /// By Jamshidian's argument: every bond falls as the one factor z rises, so the option is used exactly when z is below
    /// the edge at which the income is worth the cash, and is a sum of options on its payments.
    /// </summary>
    /// <exception cref="RefusalException">The basis does not serve this life.</exception>
    public (double Value, double IntrinsicValue) Value(Basis basis, HullWhite rates)
    {
        double[] bonds = new Prospects(Policyholder, basis).AnnuityPayments(Months.In(TermYears));
        double cash = bonds[0],
            intrinsic = Math.Max(0, AnnuityRate * bonds.Sum() - cash);
        (double Value, double Spread)[] payments =
        [
            .. bonds.Select((bond, year) => (AnnuityRate * bond, rates.BondSpread(TermYears, year))),
        ];

        bool IsUsed(double z) =>
            payments.Sum(payment => Math.Exp(Math.Log(payment.Value) - payment.Spread * (z + payment.Spread / 2)))
            > cash;

        // With no edge the choice is certain, one way or the other.
        if (Bisection.Edge(IsUsed, -Farthest - payments[^1].Spread, Farthest, tolerance: 1e-13) is not { } edge)
            return (intrinsic, intrinsic);
        double value =
            payments.Sum(payment => payment.Value * Normal.CDF(0, 1, edge + payment.Spread))
            - cash * Normal.CDF(0, 1, edge);
        return (Math.Max(value, intrinsic), intrinsic);
    }
}
