using MathNet.Numerics.Distributions;

namespace PricingGrid.Core;

/// <summary>A life annuity whose income is adjusted each year (Pitacco, chapter 5).</summary>
public sealed record LinkedAnnuity
{
    /// <summary>The annuity, with its income following the link.</summary>
    public LinkedAnnuity(Annuity annuity, IncomeLink link)
    {
        Annuity = Arguments.NotNull(annuity);
        Link = Arguments.NotNull(link);
    }

    /// <summary>The contract that sets the first income: immediate, level and for life, with no death benefit.</summary>
    public Annuity Annuity { get; }

    /// <summary>What the income follows.</summary>
    public IncomeLink Link { get; }

    /// <summary>A longevity link beside a <see cref="YearlyRateLink"/>, whose income is multiplied by its ratio.</summary>
    public LongevityLink? WithLongevity { get; init; }

    /// <summary>The income at t = 0, 1, …</summary>
    /// <param name="basis">On which the annuity is priced. Its interest must be flat, and is the assumed rate.</param>
    /// <param name="amount">The size of the contract. The default is a first income of 1.</param>
    /// <exception cref="RefusalException">The contract, the links or the basis do not suit each other.</exception>
    public LinkedIncomeProjection Project(Basis basis, Amount amount = default)
    {
        Arguments.ThrowFirst(Refusals(Arguments.NotNull(basis)));
        double firstIncome = LevelLifeAnnuity.Quote(Annuity, basis, amount).Income;
        LinkedIncomeYear Year(double multiple) => new() { Income = firstIncome * multiple };

        IEnumerable<LinkedIncomeYear> years = Link switch
        {
            YearlyRateLink link => Multiples(link, basis).Select(Year),
            LongevityLink link => LongevityRatios(link, "link", basis, throughYear: 0).Select(Year),
            FundLink link => Percentiles(link, basis, firstIncome),
            _ => throw new RefusalException("link", $"{Link.GetType().Name} is not a link that can be projected."),
        };
        return new LinkedIncomeProjection { Years = [.. years], Warnings = Pricer.Warnings(Annuity, basis) };
    }

    /// <summary>Every way in which the contract, the links and the basis do not suit each other.</summary>
    internal IEnumerable<RefusalException> Refusals(Basis basis)
    {
        if (Annuity.DeathBenefit is not null)
            yield return new RefusalException(
                "annuity.DeathBenefit",
                "A linked income starts from a life-only contract, so there can be no death benefit."
            );
        if (!basis.Interest.IsFlat)
            yield return new RefusalException(
                "basis.Interest",
                "A linked income has one assumed rate: give force or effective, not a curve."
            );
        if (Annuity.YearsToStart > 0)
            yield return new RefusalException(
                Annuity.StartParameter,
                "This calculation starts from an immediate annuity, so there can be no deferral."
            );
        foreach (RefusalException refusal in LevelLifeAnnuity.Refusals(Annuity))
            yield return refusal;
        if (Link is BoundedRateLink bounded && bounded.Floor > bounded.Cap)
            yield return new RefusalException("link.Floor", $"{bounded.Floor} is above the cap of {bounded.Cap}.");
        if (WithLongevity is not null && Link is not YearlyRateLink)
            yield return new RefusalException(
                nameof(WithLongevity),
                "It stands only beside unitLinked, participating or inflation."
            );
    }

    /// <summary>Each year's income as a multiple of the first.</summary>
    private double[] Multiples(YearlyRateLink link, Basis basis)
    {
        double assumedDiscount = basis.Interest.Discount(1);
        double[] multiples = new double[link.Rates.Count + 1];
        multiples[0] = 1;
        for (int year = 1; year < multiples.Length; year++)
            multiples[year] = multiples[year - 1] * link.Growth(link.Rates[year - 1], assumedDiscount);
        if (WithLongevity is null)
            return multiples;

        double[] ratios = LongevityRatios(WithLongevity, nameof(WithLongevity), basis, throughYear: link.Rates.Count);
        return [.. multiples.Select((multiple, year) => multiple * ratios[year])];
    }

    /// <summary>Priced ÷ experienced survival within the bounds, while either leaves anyone alive and at least through a year.</summary>
    private double[] LongevityRatios(LongevityLink link, string linkName, Basis basis, int throughYear)
    {
        try
        {
            int lastYear = YearlySurvival.Of(Annuity, link.Experience, throughYear).Count - 1;
            List<double> priced = YearlySurvival.Of(Annuity, basis.Mortality, lastYear);
            List<double> experienced = YearlySurvival.Of(Annuity, link.Experience, priced.Count - 1);
            double[] ratios = new double[priced.Count];
            for (int year = 0; year < ratios.Length; year++)
            {
                // Past the end of both mortalities there is no ratio, and the last one stands.
                bool anyoneLives = priced[year] > 0 || experienced[year] > 0;
                ratios[year] = anyoneLives
                    ? Math.Clamp(priced[year] / experienced[year], link.Floor, link.Cap)
                    : ratios[year - 1];
            }

            return ratios;
        }
        catch (RefusalException refusal)
        {
            throw new RefusalException($"{linkName}.Experience", refusal.Message);
        }
    }

    private IEnumerable<LinkedIncomeYear> Percentiles(FundLink link, Basis basis, double firstIncome)
    {
        double deviations = Normal.InvCDF(0, 1, 0.95);
        int yearCount = YearlySurvival.Of(Annuity, basis.Mortality).Count;
        for (int year = 0; year < yearCount; year++)
        {
            double median = firstIncome * Math.Exp(link.Drift * year) * basis.Interest.Discount(year);
            double spread = Math.Exp(deviations * link.Volatility * Math.Sqrt(year));
            yield return new LinkedIncomeYear
            {
                Low = median / spread,
                Income = median,
                High = median * spread,
            };
        }
    }
}

/// <summary>The path of a <see cref="LinkedAnnuity"/>'s income.</summary>
public sealed record LinkedIncomeProjection
{
    internal LinkedIncomeProjection() { }

    /// <summary>For t = 0, 1, …: one more than there are rates, or else while survival exceeds 1e-9, for at most 200 years.</summary>
    public IReadOnlyList<LinkedIncomeYear> Years { get; internal init; } = [];

    /// <summary>What a user should know about how this was valued.</summary>
    public IReadOnlyList<string> Warnings { get; internal init; } = [];
}

/// <summary>The income of one year.</summary>
public readonly record struct LinkedIncomeYear
{
    /// <summary>Money a year; for a <see cref="FundLink"/>, the median.</summary>
    public double Income { get; internal init; }

    /// <summary>The 5th percentile, for a <see cref="FundLink"/>.</summary>
    public double? Low { get; internal init; }

    /// <summary>The 95th percentile, for a <see cref="FundLink"/>.</summary>
    public double? High { get; internal init; }
}
