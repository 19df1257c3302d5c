using MathNet.Numerics.Distributions;

namespace PricingGrid.Core;

/// <summary>Accumulation, death and income riders. Each is a sum of puts on the fund, of which only the ratcheted ones are simulated.</summary>
internal sealed class TermCover : Cover
{
    private readonly Prospects prospects;
    private readonly double volatility,
        term;
    private readonly (double Start, double End, double Alive)[] periods;
    private readonly Claim[] plain;
    private readonly Ratchet[] ratchets;

    // The chance of reaching the term, times what a guaranteed annuity rate adds to each 1 that is converted.
    private readonly double conversionGain;

    public TermCover(VariableAnnuity contract, Prospects prospects)
    {
        (this.prospects, volatility, term) = (prospects, contract.Volatility, Months.In(contract.TermYears));
        periods =
        [
            .. Months
                .Every(Months.PerYear, term)
                .Prepend(0)
                .Select(start => (start, Math.Min(start + Months.PerYear, term), prospects.Survival(start))),
        ];
        prospects.CheckDiscounts(Months.Every(1, term).Append(term).Append(periods[^1].Start + Months.PerYear));

        double alive = prospects.Survival(term),
            discount = prospects.Discount(0, term);
        if (contract.Income?.AnnuityRate is { } rate)
            conversionGain = Math.Max(0, rate * AnnuityAtTerm(discount) - alive);

        List<Claim> claims = [];
        if ((contract.Accumulation ?? contract.Income?.Amount) is { } atTerm)
            claims.Add(new Claim(atTerm, term, alive + conversionGain));
        if (contract.Death is { } onDeath)
            claims.AddRange(
                periods.Select(period => new Claim(
                    onDeath,
                    period.Start + Months.PerYear,
                    period.Alive - prospects.Survival(period.End)
                ))
            );

        ILookup<bool, Claim> byRatchet = claims
            .Where(claim => claim.Weight > 0)
            .ToLookup(claim => claim.RatchetMonths.Any());
        Claim[] ratcheted = [.. byRatchet[true]];
        double[] months =
        [
            .. ratcheted.SelectMany(claim => claim.RatchetMonths.Append(claim.Month)).Distinct().Order(),
        ];
        plain = [.. byRatchet[false]];
        ratchets =
        [
            .. ratcheted.GroupBy(claim => claim.Amount, (_, same) => new Ratchet([.. same], months, prospects)),
        ];

        // A fall matters to a claim if it comes after the fund's high, which is about as likely as the step is late.
        double[] later = Remaining(
            months.Select(month => ratcheted.Where(claim => claim.Month == month).Sum(claim => claim.Weight) / month)
        );
        Steps =
        [
            .. YearsBetween(months)
                .Select(
                    (years, i) =>
                        new PathStep(years, Exposure: months[i] * later[i], LockIn: 1 - months[i] / months[^1])
                ),
        ];
    }

    public override PathStep[] Steps { get; }

    public override CoverValue ClosedForm(double fee)
    {
        double fees = periods.Sum(period =>
            period.Alive * Kept(fee, period.Start) * -NearOne.ExpM1(-fee * (period.End - period.Start) / Months.PerYear)
        );
        double converted = conversionGain * Kept(fee, term);
        return plain.Aggregate(new CoverValue(converted, fees, Delta: converted, Vega: 0), (total, claim) =>
            total + claim.Weight * Shortfall(claim, fee)
        );
    }

    public override Payoff PayoffAt(double fee)
    {
        double[] kept = [.. Steps.Select(step => Math.Exp(-fee * step.Years))];
        return paths =>
        {
            CoverValue total = default;
            foreach (Ratchet ratchet in ratchets)
                total += ratchet.Value(paths, kept);
            return total;
        };
    }

    private static double Kept(double fee, double months) => Math.Exp(-fee * months / Months.PerYear);

    /// <summary>The value at the term of 1 a year for life, times the chance of reaching it.</summary>
    private double AnnuityAtTerm(double discount) =>
        discount > 1e-100
            ? prospects.AnnuityPayments(term).Sum() / discount
            : throw new RefusalException(
                "basis.interest",
                "Forward rates are so high that money at the term is worth nothing today.",
                RefusalCause.Worthless
            );

    /// <summary>After a reset the put starts at the money, on whatever the fund then is.</summary>
    private CoverValue Shortfall(Claim claim, double fee)
    {
        double reset = claim.Amount.ResetYears is { } years
            ? Months.Every(Months.In(years), claim.Month).LastOrDefault()
            : 0;
        if (reset == 0)
            return Put(claim.RolledUp(prospects), fee, claim.Month);
        CoverValue put = Kept(fee, reset) * Put(prospects.Discount(reset, claim.Month), fee, claim.Month - reset);
        return put with { Delta = put.Guarantee };
    }

    /// <summary>Black and Scholes's put on a fund of 1, for a strike that is already discounted.</summary>
    private CoverValue Put(double strike, double fee, double months)
    {
        double root = Math.Sqrt(months / Months.PerYear),
            spread = volatility * root,
            fund = Kept(fee, months);
        double moneyness = -fee * months / Months.PerYear - Math.Log(strike);
        double d1 = (moneyness == 0 ? 0 : moneyness / spread) + spread / 2,
            delta = -fund * Normal.CDF(0, 1, -d1);
        return new CoverValue(
            Math.Max(0, strike * Normal.CDF(0, 1, spread - d1) + delta),
            Fees: 0,
            delta,
            fund * Normal.PDF(0, 1, d1) * root
        );
    }
}

/// <summary>The fund's shortfall from an amount, paid at a month with some weight: its chance, times any gain on conversion.</summary>
internal sealed record Claim(GuaranteedAmount Amount, double Month, double Weight)
{
    public IEnumerable<double> RatchetMonths =>
        Amount.RatchetYears is { } years ? Months.Every(Months.In(years), Month) : [];

    /// <summary>The least that is guaranteed, discounted. A ratchet counts the premium as its first high.</summary>
    public double RolledUp(Prospects prospects) =>
        Math.Max(Math.Pow(1 + Amount.RollUp, Month / Months.PerYear), Amount.RatchetYears is null ? 0 : 1)
        * prospects.Discount(0, Month);
}
