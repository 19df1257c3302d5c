namespace PricingGrid.Core;

/// <summary>The unloaded present values of which every long-term care product is made.</summary>
internal sealed class CareIntegrals
{
    private const double MinValue = 1e-9;

    private readonly CareModel model;
    private readonly CareGrid grid;
    private readonly CareStays stays;
    private readonly CancellationToken cancellation;

    /// <exception cref="RefusalException">The values do not converge, or are next to nothing.</exception>
    public CareIntegrals(CareModel model, CancellationToken cancellation)
    {
        this.model = model;
        this.cancellation = cancellation;
        grid = new CareGrid(model, cancellation);
        stays = new CareStays(model, grid);

        double LifelongStay(double time, double exponent) => stays.From(time, exponent, double.PositiveInfinity).Income;
        HealthyAnnuity = DeferredHealthyAnnuity(0);
        CareAnnuity = Integrate(times => OnEnteringCare(times, LifelongStay), kinks: [], grid.HealthyEnd);
        if (!(HealthyAnnuity + CareAnnuity >= MinValue))
            throw new RefusalException(
                "insured.Age",
                "An income for life is worth less than 1e-9: on this basis almost nobody of this age lives to receive it.",
                RefusalCause.Worthless
            );
    }

    /// <summary>The value, at a time of entering care, of what then follows.</summary>
    /// <param name="time">When care starts.</param>
    /// <param name="exponent">The model's <see cref="CareModel.CareExponent(double)"/> then.</param>
    private delegate double ValueOnEntry(double time, double exponent);

    /// <summary>1 a year while healthy.</summary>
    public double HealthyAnnuity { get; }

    /// <summary>1 a year while in care.</summary>
    public double CareAnnuity { get; }

    /// <summary>1 a year while healthy, once these years have passed.</summary>
    public double DeferredHealthyAnnuity(double years) =>
        Integrate(times => times[0] < years ? Lanes.Zero : model.At(times).Healthy, kinks: [years], grid.HealthyEnd);

    /// <summary>1 yearly in advance while healthy, for these years or for life.</summary>
    public double HealthyAnnuityDue(int? years)
    {
        double value = 0;
        for (int year = 0; year <= grid.HealthyEnd && year < (years ?? int.MaxValue); year++)
        {
            cancellation.ThrowIfCancellationRequested();
            value += model.HealthyAt(year);
        }

        return value;
    }

    /// <summary>What is left of the sum, paid at the moment of death.</summary>
    public double Assurance(DecreasingSum sum) =>
        sum.Sum == 0 ? 0 : Math.Max(0, sum.Sum - InterestWhileAlive(sum, plusIncome: true));

    /// <summary>A sum of 1 that is paid out evenly over these years in care, and what is left of it on death.</summary>
    public double AcceleratedAssurance(double careYears)
    {
        var sum = new DecreasingSum(1, CareIncome: 1 / careYears);
        return Math.Max(0, 1 - InterestWhileAlive(sum, plusIncome: false));
    }

    /// <summary>
    /// The value of the interest on what is left of the sum while the insured lives and, if asked, of the income that
    /// runs it down. Integrating by parts, the payment on death is worth the first amount less both, so no density of
    /// deaths is needed.
    /// </summary>
    private double InterestWhileAlive(DecreasingSum sum, bool plusIncome)
    {
        double incomeWeight = plusIncome ? 1 : 0;

        double InCare(double time, double exponent)
        {
            double left = sum.LeftAt(time);
            CareStay stay = left > 0 ? stays.From(time, exponent, years: left / sum.CareIncome) : default;
            return left * stay.Interest - sum.CareIncome * (stay.RisingInterest - incomeWeight * stay.Income);
        }

        Lanes WhileHealthy(Lanes times)
        {
            double income = times[0] < sum.DeferralYears ? 0 : sum.HealthyIncome;
            Lanes left = Vector512.Create(sum.Sum) - income * (times - Vector512.Create(sum.DeferralYears));
            Lanes interest = model.Interest.ForwardAt(times[0]) * left;
            return model.At(times).Healthy * (interest + Vector512.Create(incomeWeight * income));
        }

        IEnumerable<double> kinks = grid.Edges.SelectMany(sum.EntriesExhaustedAt).Append(sum.DeferralYears);
        double end = Math.Min(grid.HealthyEnd, sum.ExhaustionTime);
        return Integrate(times => WhileHealthy(times) + OnEnteringCare(times, InCare), kinks, end);
    }

    /// <summary>The discounted density of entering care at each time, times a value then.</summary>
    private Lanes OnEnteringCare(Lanes times, ValueOnEntry value)
    {
        Lanes entering = model.At(times).Entering;
        Lanes exponents = model.CareExponent(times);
        Span<double> values = stackalloc double[Column.Width];
        for (int i = 0; i < values.Length; i++)
            values[i] = entering[i] > 0 ? value(times[i], exponents[i]) : 0;
        return entering * Vector512.Create<double>(values);
    }

    /// <summary>The integral from 0 to the end, over the grid's panels cut again at the integrand's own kinks.</summary>
    private double Integrate(Func<Lanes, Lanes> integrand, IEnumerable<double> kinks, double end)
    {
        IEnumerable<double> innerEdges = grid.Edges.Concat(kinks).Where(time => time > 0 && time < end);
        double total = 0;
        double start = 0;
        foreach (double edge in innerEdges.Append(end).Order())
        {
            cancellation.ThrowIfCancellationRequested();
            double length = edge - start;
            if (length > 0)
            {
                Lanes times = Vector512.Create(start) + length * GaussLegendre.Nodes;
                total += length * Vector512.Dot(GaussLegendre.Weights, integrand(times));
            }

            start = edge;
        }

        return total;
    }
}
