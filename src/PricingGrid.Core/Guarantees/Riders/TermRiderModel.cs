using MathNet.Numerics.Distributions;

namespace PricingGrid.Core;

/// <summary>
/// The accumulation, death, surrender and income riders. Each is a sum of puts on the fund, weighted by the chance of
/// a claim. The fund is never empty, so lapses only change those weights. A put is simulated if its amount has a
/// ratchet, or if there are contributions.
/// </summary>
internal sealed class TermRiderModel : RiderModel
{
    private readonly PolicyholderBasis basis;
    private readonly double volatility;
    private readonly double termMonth;
    private readonly double surrenderCharge;
    private readonly PolicyYear[] policyYears;
    private readonly ShortfallClaim[] closedFormClaims;
    private readonly ShortfallPayoff[] payoffs;

    // The money paid in at each month, the premium included.
    private readonly Dictionary<double, double> paidIn = new() { [0] = 1 };

    // The chance of reaching the term in force, times what a guaranteed annuity rate adds to each 1 that is converted.
    private readonly double conversionGain;

    public TermRiderModel(VariableAnnuity contract, PolicyholderBasis basis)
    {
        this.basis = basis;
        volatility = contract.Volatility;
        termMonth = Months.In(contract.TermYears!.Value);
        surrenderCharge = contract.Lapse?.Charge ?? 0;
        foreach (Contribution contribution in contract.Contributions.Where(each => each.Amount > 0))
        {
            double month = Months.In(contribution.Year);
            paidIn[month] = paidIn.GetValueOrDefault(month) + contribution.Amount / contract.Premium;
        }

        policyYears = PolicyYears(contract.Lapse);
        double lastDeathPayment = policyYears[^1].Start + Months.PerYear;
        basis.CheckDiscounts([.. Months.Every(1, before: termMonth), termMonth, lastDeathPayment]);
        if (contract.Income?.AnnuityRate is { } annuityRate)
        {
            double gain = annuityRate * AnnuityAtTerm() - basis.Survival(termMonth);
            conversionGain = policyYears[^1].Persistence * Math.Max(0, gain);
        }

        ILookup<bool, ShortfallClaim> claims = Claims(contract).Where(claim => claim.Weight > 0).ToLookup(IsSimulated);
        closedFormClaims = [.. claims[false]];
        ShortfallClaim[] simulated = [.. claims[true]];
        double[] months = StepMonths(simulated);
        payoffs = [.. simulated.GroupBy(claim => claim.Amount, (_, same) => PayoffOf([.. same], months))];
        Steps = PathSteps(simulated, months);
    }

    public override PathStep[] Steps { get; }

    public override double PayoffCost => payoffs.Length * (HasContributions ? 1 : 0.6);

    private bool HasContributions => paidIn.Count > 1;

    public override RiderValue ClosedForm(double fee)
    {
        double fees = 0;
        double expectedFund = 0;
        foreach (PolicyYear year in policyYears)
        {
            expectedFund += paidIn.GetValueOrDefault(year.Start) * basis.Discount(0, year.Start);
            double feeShare = -NearOne.ExpM1(-fee * (year.End - year.Start) / Months.PerYear);
            fees += year.Persistence * year.AliveAtStart * expectedFund * feeShare;
            expectedFund *= FeeFactor(fee, year.End - year.Start);
            fees += year.Surrenders * surrenderCharge * expectedFund;
        }

        double conversionDelta = conversionGain * FeeFactor(fee, termMonth);
        var total = new RiderValue(conversionGain * expectedFund, fees, conversionDelta, Vega: 0);
        foreach (ShortfallClaim claim in closedFormClaims)
            total += claim.Weight * ExpectedShortfall(claim, fee);
        return total;
    }

    public override Payoff PayoffAt(double fee)
    {
        double[] feeFactors = FeeFactors(fee);
        return paths =>
        {
            RiderValue total = default;
            foreach (ShortfallPayoff payoff in payoffs)
                total += payoff.Value(paths, feeFactors);
            return total;
        };
    }

    /// <summary>The share of the fund that the fee leaves after some months.</summary>
    private static double FeeFactor(double fee, double months) => Math.Exp(-fee * months / Months.PerYear);

    private PolicyYear[] PolicyYears(Lapse? lapse)
    {
        List<PolicyYear> years = [];
        double persistence = 1;
        double aliveAtStart = basis.Survival(0);
        for (double start = 0; start < termMonth; start += Months.PerYear)
        {
            double end = Math.Min(start + Months.PerYear, termMonth);
            double aliveAtEnd = basis.Survival(end);
            double lapseRate = lapse is not null && end < termMonth ? lapse.RateOn(years.Count + 1) : 0;
            years.Add(new PolicyYear(start, end, aliveAtStart, aliveAtEnd, persistence, lapseRate));
            persistence *= 1 - lapseRate;
            aliveAtStart = aliveAtEnd;
        }

        return [.. years];
    }

    private IEnumerable<ShortfallClaim> Claims(VariableAnnuity contract)
    {
        PolicyYear last = policyYears[^1];
        if ((contract.Accumulation ?? contract.Income?.Amount) is { } atTerm)
            yield return new ShortfallClaim(atTerm, termMonth, last.Persistence * last.AliveAtEnd + conversionGain);

        foreach (PolicyYear year in policyYears)
        {
            if (contract.Death is { } onDeath)
                yield return new ShortfallClaim(onDeath, year.Start + Months.PerYear, year.Deaths);
            if (contract.Surrender is { } onSurrender)
                yield return new ShortfallClaim(onSurrender, year.End, year.Surrenders);
        }
    }

    private bool IsSimulated(ShortfallClaim claim) =>
        HasContributions || (claim.Amount.RatchetYears is not null && claim.LockInMonths.Any());

    /// <summary>Every month, up to the last claim, at which something happens to the fund or looks at it.</summary>
    private double[] StepMonths(ShortfallClaim[] claims)
    {
        double lastClaim = claims.Select(claim => claim.Month).DefaultIfEmpty().Max();
        IEnumerable<double> ofClaims = claims.SelectMany(claim => claim.LockInMonths.Append(claim.Month));
        IEnumerable<double> ofContributions = paidIn.Keys.Where(month => month > 0 && month < lastClaim);
        return [.. ofClaims.Union(ofContributions).Order()];
    }

    private ShortfallPayoff PayoffOf(ShortfallClaim[] claims, double[] months) =>
        HasContributions
            ? new ContributoryPayoff(claims, months, paidIn, basis)
            : new RatchetPayoff(claims, months, basis);

    private PathStep[] PathSteps(ShortfallClaim[] claims, double[] months)
    {
        // A fall in the fund matters to every later claim on a fixed amount. It matters to one on a locked-in amount
        // only if it comes after the lock-in, which is about as likely as the step is late.
        ILookup<bool, ShortfallClaim> byLockIn = claims.ToLookup(claim => claim.LockInMonths.Any());
        double WeightAt(double month, bool locksIn) =>
            byLockIn[locksIn].Where(claim => claim.Month == month).Sum(claim => claim.Weight);
        double[] fixedToCome = TailSums(months.Select(month => WeightAt(month, locksIn: false)));
        double[] lockedInToCome = TailSums(months.Select(month => WeightAt(month, locksIn: true) / month));

        double[] years = Months.YearsBetween(months);
        var steps = new PathStep[months.Length];
        double invested = 1;
        foreach ((int i, double month) in months.Index())
        {
            double exposure = invested * (fixedToCome[i] + month * lockedInToCome[i]);
            double lockIn = byLockIn.Contains(true) ? 1 - month / months[^1] : 0;
            steps[i] = new PathStep(years[i], exposure, lockIn);
            invested += paidIn.GetValueOrDefault(month);
        }

        return steps;
    }

    /// <summary>The value at the term of 1 a year for life, times the chance of reaching it.</summary>
    private double AnnuityAtTerm()
    {
        double discount = basis.Discount(0, termMonth);
        if (discount > 1e-100)
            return basis.AnnuityPayments(termMonth).Sum() / discount;
        throw new RefusalException(
            "basis.Interest",
            "Forward rates are so high that money at the term is worth nothing today.",
            RefusalCause.Worthless
        );
    }

    private RiderValue ExpectedShortfall(ShortfallClaim claim, double fee)
    {
        double lastReset = claim.LockInMonths.LastOrDefault();
        if (lastReset == 0)
            return Put(claim.RolledUpFrom(0) * basis.Discount(0, claim.Month), fee, claim.Month);

        // After a reset the put starts at the money, so its value is proportional to the fund, and is its own delta.
        RiderValue atReset = Put(basis.Discount(lastReset, claim.Month), fee, claim.Month - lastReset);
        RiderValue put = FeeFactor(fee, lastReset) * atReset;
        return put with { Delta = put.Guarantee };
    }

    /// <summary>Black and Scholes's put on a fund of 1, for a strike that is already discounted.</summary>
    private RiderValue Put(double strike, double fee, double months)
    {
        double rootYears = Math.Sqrt(months / Months.PerYear);
        double deviation = volatility * rootYears;
        double forward = FeeFactor(fee, months);
        double logMoneyness = -fee * months / Months.PerYear - Math.Log(strike);
        double d1 = (logMoneyness == 0 ? 0 : logMoneyness / deviation) + deviation / 2;
        double delta = -forward * Normal.CDF(0, 1, -d1);
        double value = Math.Max(0, strike * Normal.CDF(0, 1, deviation - d1) + delta);
        double vega = forward * Normal.PDF(0, 1, d1) * rootYears;
        return new RiderValue(value, Fees: 0, delta, vega);
    }

    /// <summary>A year of the contract; the last may be short.</summary>
    /// <param name="Start">A month.</param>
    /// <param name="End">The next anniversary, or the term.</param>
    /// <param name="AliveAtStart">Survival to the start.</param>
    /// <param name="AliveAtEnd">Survival to the end.</param>
    /// <param name="Persistence">The share of the living who had not surrendered by the start.</param>
    /// <param name="LapseRate">The share of those who surrender at the end.</param>
    private readonly record struct PolicyYear(
        double Start,
        double End,
        double AliveAtStart,
        double AliveAtEnd,
        double Persistence,
        double LapseRate
    )
    {
        public double Deaths => Persistence * (AliveAtStart - AliveAtEnd);

        public double Surrenders => Persistence * AliveAtEnd * LapseRate;
    }
}
