using MathNet.Numerics.Distributions;

namespace PricingGrid.Core;

/// <summary>One-factor Hull-White interest: the short rate reverts to the path that fits the basis's curve.</summary>
public sealed record HullWhite
{
    /// <summary>A short rate with this speed of reversion and this volatility.</summary>
    public HullWhite(double meanReversion, double volatility)
    {
        MeanReversion = meanReversion;
        Volatility = volatility;
    }

    /// <summary>The speed of reversion, a year: 0 to 5.</summary>
    public double MeanReversion
    {
        get;
        init => field = GuaranteeLimits.MeanReversion.Check(value);
    }

    /// <summary>The short rate's yearly standard deviation, 0 to 0.2; 0.01 is 100 basis points.</summary>
    public double Volatility
    {
        get;
        init => field = GuaranteeLimits.RateVolatility.Check(value);
    }

    /// <summary>The standard deviation, at an expiry, of the log price of a bond that then has some years left.</summary>
    internal double BondDeviation(double expiry, double yearsLeft) =>
        Volatility * Math.Sqrt(DecayIntegral(2 * MeanReversion, expiry)) * DecayIntegral(MeanReversion, yearsLeft);

    /// <summary>The integral of exp(−speed × t) over the years.</summary>
    private static double DecayIntegral(double speed, double years) =>
        speed * years < 1e-17 ? years : -NearOne.ExpM1(-speed * years) / speed;
}

/// <summary>The guaranteed annuity option: the right, if alive at the term, to turn an amount into a life annuity at a set rate.</summary>
public sealed record AnnuityOption
{
    // The normal distribution has no weight in a double beyond this many standard deviations.
    private const double MaxDeviations = 40;

    /// <summary>An option on an amount of 1.</summary>
    public AnnuityOption(Life policyholder, double termYears, double annuityRate)
    {
        Policyholder = policyholder;
        TermYears = termYears;
        AnnuityRate = annuityRate;
    }

    /// <summary>The life that holds the option, and on which the annuity is paid.</summary>
    public Life Policyholder
    {
        get;
        init => field = Arguments.NotNull(value, nameof(Policyholder));
    }

    /// <summary>Years until the option can be exercised, 0 to 130.</summary>
    public double TermYears
    {
        get;
        init => field = Limits.Years.Check(value);
    }

    /// <summary>The income, yearly in advance, for each 1 converted: above 0, to 1.</summary>
    public double AnnuityRate
    {
        get;
        init => field = GuaranteeLimits.PayoutRate.Check(value);
    }

    /// <summary>The money that can be converted: above 0, to 1e15. The default is 1.</summary>
    public double Amount
    {
        get;
        init => field = Limits.Amount.Check(value);
    } = 1;

    /// <summary>The value today of amount × (annuity rate × ä − 1) where that is positive, in closed form.</summary>
    /// <param name="basis">Its mortality and interest. Its loading and expenses play no part.</param>
    /// <param name="rates">How interest moves around the basis's curve.</param>
    /// <exception cref="RefusalException">The basis does not serve this life.</exception>
    public AnnuityOptionValuation Value(Basis basis, HullWhite rates)
    {
        ArgumentNullException.ThrowIfNull(rates);
        var policyholder = new PolicyholderBasis(Policyholder, Arguments.NotNull(basis), incomeStart: TermYears);
        double[] bonds = policyholder.AnnuityPayments(Months.In(TermYears));
        double intrinsicValue = Math.Max(0, AnnuityRate * bonds.Sum() - bonds[0]);
        double value = Math.Max(intrinsicValue, JamshidianValue(bonds, rates) ?? 0);
        return new AnnuityOptionValuation
        {
            Value = Amount * value,
            IntrinsicValue = Amount * intrinsicValue,
            Warnings = policyholder.Warnings(),
        };
    }

    /// <summary>
    /// Every bond falls as the one factor z rises. So the option is exercised exactly when z is below the point at
    /// which the income is worth the cash, and it is a sum of options on its payments. Null if there is no such point,
    /// so that the choice is certain.
    /// </summary>
    /// <param name="bonds">The value today of 1 at the term and at each later year, if alive.</param>
    /// <param name="rates">The model of interest.</param>
    private double? JamshidianValue(double[] bonds, HullWhite rates)
    {
        double cash = bonds[0];
        Payment[] payments =
        [
            .. bonds.Select((bond, year) => new Payment(AnnuityRate * bond, rates.BondDeviation(TermYears, year))),
        ];

        bool IsExercised(double z) => payments.Sum(payment => payment.ValueGiven(z)) > cash;
        double lowest = -MaxDeviations - payments[^1].Deviation;
        if (Bisection.Edge(IsExercised, lowest, MaxDeviations, tolerance: 1e-13) is not { } boundary)
            return null;

        double incomeReceived = payments.Sum(payment => payment.Value * Normal.CDF(0, 1, boundary + payment.Deviation));
        double cashGivenUp = cash * Normal.CDF(0, 1, boundary);
        return incomeReceived - cashGivenUp;
    }

    private readonly record struct Payment(double Value, double Deviation)
    {
        public double ValueGiven(double z) => Math.Exp(Math.Log(Value) - Deviation * (z + Deviation / 2));
    }
}

/// <summary>What an <see cref="AnnuityOption"/> is worth today.</summary>
public sealed record AnnuityOptionValuation
{
    internal AnnuityOptionValuation() { }

    /// <summary>The option's value: money.</summary>
    public double Value { get; internal init; }

    /// <summary>Its value if interest had no volatility: money.</summary>
    public double IntrinsicValue { get; internal init; }

    /// <summary>What a user should know about the assumptions.</summary>
    public IReadOnlyList<string> Warnings { get; internal init; } = [];
}
