namespace PricingGrid.Core;

/// <summary>
/// Guaranteed withdrawals, with any lapses and death benefit. The fees are valued as those on a fund that is never
/// drawn on, less those that each withdrawal takes with it. That has the same mean as adding them up along a path,
/// without the fund's long upper tail.
/// </summary>
internal sealed class WithdrawalRiderModel : RiderModel
{
    private readonly WithdrawalDate[] dates;
    private readonly WithdrawalPayoff payoff;

    public WithdrawalRiderModel(VariableAnnuity contract, PolicyholderBasis basis)
    {
        WithdrawalRider rider = contract.Withdrawal!;
        dates = WithdrawalSchedule.Of(rider, contract.Lapse, basis);
        Steps = PathSteps(rider, basis);

        // A step-up gains from rises as well as falls, so no one sum of returns explains it, and strata do little.
        HasControls = rider.StepUp;

        // A higher fee empties the fund sooner, and those with an empty fund never surrender their guarantee.
        bool hasLapses = dates.Any(date => date.LapseRate > 0);
        MarginMayFall = hasLapses;

        bool hasDeathBenefit = contract.Death is not null;
        double periodDeviation = contract.Volatility / Math.Sqrt((int)rider.Frequency);
        payoff = new WithdrawalPayoff(
            dates,
            hasLapses ? new LapsingClaims(dates, periodDeviation) : null,
            hasDeathBenefit ? new DeathClaims(dates, hasLapses) : null,
            HasControls ? new TradingGains(dates, Steps) : null
        );
        PayoffCost = 1 + (HasControls ? 1 : 0) + (hasLapses ? 0.5 : 0) + (hasDeathBenefit ? 0.7 : 0);
    }

    public override PathStep[] Steps { get; }

    public override bool HasControls { get; }

    public override bool MarginMayFall { get; }

    public override double PayoffCost { get; }

    public override RiderValue ClosedForm(double fee) => new(Guarantee: 0, FeesToCome(fee)[0], Delta: 0, Vega: 0);

    public override Payoff PayoffAt(double fee)
    {
        double[] feeFactors = FeeFactors(fee);
        double[] feesToCome = FeesToCome(fee);
        return paths => payoff.Value(paths, feeFactors, feesToCome);
    }

    private PathStep[] PathSteps(WithdrawalRider rider, PolicyholderBasis basis)
    {
        double[] years = Months.YearsBetween([.. dates.Select(date => date.Month)]);

        // A return matters as much as the withdrawals that are still to come.
        double[] exposures = TailSums(
            dates.Select(date => date.WithdrawalShare * date.Alive * basis.Discount(0, date.Month))
        );
        double lockInEnd = dates[^1].Month;
        if (rider.StepUpYears is { } lastStepUp)
            lockInEnd = Math.Min(lockInEnd, Months.In(lastStepUp + 1));
        double LockIn(WithdrawalDate date) => rider.StepUp ? date.Alive * Math.Max(0, 1 - date.Month / lockInEnd) : 0;

        return [.. dates.Select((date, i) => new PathStep(years[i], exposures[i], LockIn(date)))];
    }

    /// <summary>
    /// The value of all later fees and surrender charges on 1 that is in the fund at time 0, and then on 1 that is in
    /// it just after each date's withdrawal.
    /// </summary>
    private double[] FeesToCome(double fee)
    {
        double[] fees = new double[dates.Length + 1];
        for (int i = dates.Length - 1; i >= 0; i--)
        {
            fees[i + 1] += dates[i].SurrenderCharge;
            double feeShare = -NearOne.ExpM1(-fee * Steps[i].Years);
            fees[i] = fees[i + 1] + feeShare * (dates[i].PaysFee - fees[i + 1]);
        }

        return fees;
    }
}
