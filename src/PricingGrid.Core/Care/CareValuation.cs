namespace PricingGrid.Core;

/// <summary>A sum that is due on death, and falls to no less than 0 as income is paid.</summary>
/// <param name="Sum">Its first amount.</param>
/// <param name="CareIncome">Its yearly fall in care.</param>
/// <param name="HealthyIncome">Its yearly fall while healthy, after the deferral.</param>
/// <param name="DeferralYears">When that starts.</param>
internal readonly record struct FallingSum(
    double Sum,
    double CareIncome = 0,
    double HealthyIncome = 0,
    double DeferralYears = 0
)
{
    /// <summary>What is left for a life that has been healthy until then.</summary>
    public double LeftAt(double time) => Math.Max(0, Sum - HealthyIncome * Math.Max(0, time - DeferralYears));

    /// <summary>When nothing is left for a life that stays healthy; infinite if never.</summary>
    public double UsedUp => DeferralYears + Sum / HealthyIncome;

    /// <summary>The times of entering care at which the sum runs out at the given time.</summary>
    public IEnumerable<double> EntriesUsedUpAt(double time)
    {
        double early = time - Sum / CareIncome,
            late = DeferralYears + (early - DeferralYears) / (1 - HealthyIncome / CareIncome);
        if (early < DeferralYears)
            yield return early;
        if (late > DeferralYears)
            yield return late;
    }
}

/// <summary>The unloaded present values of which every long-term care product is made (Pitacco, chapter 10).</summary>
internal sealed class CareValuation
{
    private const double LeastValue = 1e-9;

    private readonly CareModel model;
    private readonly CareGrid grid;
    private readonly CareStays stays;
    private readonly CancellationToken cancellation;

    /// <exception cref="RefusalException">The values do not converge, or are next to nothing.</exception>
    public CareValuation(CareModel model, CancellationToken cancellation)
    {
        (this.model, this.cancellation, grid) = (model, cancellation, new CareGrid(model, cancellation));
        stays = new CareStays(model, grid);
        Healthy = HealthyAfter(0);
        InCare = Integrate([], grid.HealthyEnd, times =>
            OnEntering(times, (time, exponent) => stays.From(time, exponent, double.PositiveInfinity).Income)
        );
        if (!(Healthy + InCare >= LeastValue))
            throw new RefusalException(
                "contract.annuitant.age",
                "An income for life is worth less than 1e-9: on this basis almost nobody of this age lives to receive it.",
                RefusalCause.Worthless
            );
    }

    /// <summary>1 a year while healthy.</summary>
    public double Healthy { get; }

    /// <summary>1 a year while in care.</summary>
    public double InCare { get; }

    /// <summary>1 a year while healthy, once these years have passed.</summary>
    public double HealthyAfter(double years) =>
        Integrate([years], grid.HealthyEnd, times => times[0] < years ? Lanes.Zero : model.At(times).Healthy);

    /// <summary>1 yearly in advance while healthy, for these years or for life.</summary>
    public double YearlyWhileHealthy(int? years)
    {
        double value = 0;
        for (int year = 0; year <= grid.HealthyEnd && !(year >= years); year++)
        {
            cancellation.ThrowIfCancellationRequested();
            value += model.HealthyAt(year);
        }

        return value;
    }

    /// <summary>What is left of the sum, paid at the moment of death.</summary>
    public double OnDeath(FallingSum sum) =>
        sum.Sum == 0 ? 0 : Math.Max(0, sum.Sum - Withheld(sum, countsIncome: true));

    /// <summary>A sum of 1 that is paid out evenly over these years in care, and what is left of it on death.</summary>
    public double Accelerated(double careYears) =>
        Math.Max(0, 1 - Withheld(new FallingSum(1, CareIncome: 1 / careYears), countsIncome: false));

    /// <summary>
    /// The value of the interest on what is left of the sum while the insured lives and, if asked, of the income that runs it down.
    /// Integrating by parts, the payment on death is worth the first amount less both, so no density of deaths is needed.
    /// </summary>
    private double Withheld(FallingSum sum, bool countsIncome)
    {
        double weight = countsIncome ? 1 : 0;
        double AfterEntering(double time, double exponent)
        {
            double left = sum.LeftAt(time);
            CareStay stay = left > 0 ? stays.From(time, exponent, left / sum.CareIncome) : default;
            return left * stay.Interest - sum.CareIncome * (stay.RisingInterest - weight * stay.Income);
        }

        IEnumerable<double> kinks = grid.Edges.SelectMany(sum.EntriesUsedUpAt).Append(sum.DeferralYears);
        return Integrate(kinks, Math.Min(grid.HealthyEnd, sum.UsedUp), times =>
        {
            double fall = times[0] < sum.DeferralYears ? 0 : sum.HealthyIncome;
            Lanes left = Vector512.Create(sum.Sum) - fall * (times - Vector512.Create(sum.DeferralYears));
            return model.At(times).Healthy
                    * (model.Interest.ForwardAt(times[0]) * left + Vector512.Create(weight * fall))
                + OnEntering(times, AfterEntering);
        });
    }

    /// <summary>The density of entering care × a value then, which is given the time and the model's exponent.</summary>
    private Lanes OnEntering(Lanes times, Func<double, double, double> value)
    {
        Lanes entering = model.At(times).Entering,
            exponents = model.CareExponent(times);
        Span<double> values = stackalloc double[Column.Width];
        for (int i = 0; i < values.Length; i++)
            values[i] = entering[i] > 0 ? value(times[i], exponents[i]) : 0;
        return entering * Vector512.Create<double>(values);
    }

    /// <summary>The integral from 0 to the end, over the grid's panels cut again at the integrand's own kinks.</summary>
    private double Integrate(IEnumerable<double> kinks, double end, Func<Lanes, Lanes> integrand)
    {
        double total = 0,
            start = 0;
        foreach (double edge in grid.Edges.Concat(kinks).Where(time => time > 0 && time < end).Append(end).Order())
        {
            cancellation.ThrowIfCancellationRequested();
            if (edge > start)
                total +=
                    (edge - start)
                    * Vector512.Dot(
                        GaussLegendre.Weights,
                        integrand(Vector512.Create(start) + (edge - start) * GaussLegendre.Nodes)
                    );
            start = edge;
        }

        return total;
    }
}
