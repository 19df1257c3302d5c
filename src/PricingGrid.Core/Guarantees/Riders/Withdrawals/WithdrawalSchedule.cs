namespace PricingGrid.Core;

/// <summary>What happens at the end of one step of a contract with guaranteed withdrawals.</summary>
internal readonly record struct WithdrawalDate
{
    public double Month { get; init; }

    /// <summary>The discount factor over the step.</summary>
    public double Discount { get; init; }

    /// <summary>What the step does to the discounted benefit base: the discount factor, times any roll-up.</summary>
    public double BaseFactor { get; init; }

    /// <summary>The share of the base that is withdrawn; 0 in the deferral and between withdrawals.</summary>
    public double WithdrawalShare { get; init; }

    /// <summary>The chance of being alive.</summary>
    public double Alive { get; init; }

    /// <summary>The chance of dying within the step.</summary>
    public double Deaths { get; init; }

    /// <summary>Whether a withdrawal period ends here, so that its deaths are paid.</summary>
    public bool EndsPeriod { get; init; }

    /// <summary>Whether the base may rise to the fund after the withdrawal.</summary>
    public bool StepsUp { get; init; }

    /// <summary>The share of the living who then surrender, if the fund is not empty.</summary>
    public double LapseRate { get; init; }

    /// <summary>The chance that the step's fee is earned, if the fund is not empty.</summary>
    public double PaysFee { get; init; }

    /// <summary>The chance of a surrender here, times the charge on it, if the fund is not empty.</summary>
    public double SurrenderCharge { get; init; }
}

/// <summary>Lays a contract with guaranteed withdrawals out on its dates.</summary>
internal static class WithdrawalSchedule
{
    // Lifelong withdrawals are followed until the chance of another is exp(−20) of the first one's.
    private const double Depth = 20;
    private const double MaxYears = 2500;

    /// <exception cref="RefusalException">The basis does not serve this contract.</exception>
    public static WithdrawalDate[] Of(WithdrawalRider rider, Lapse? lapse, PolicyholderBasis basis)
    {
        double deferralEnd = Months.In(rider.DeferralYears);
        HashSet<double> periodEnds = PeriodEnds(rider, basis);
        double[] anniversaries = [.. Months.Every(Months.PerYear, before: periodEnds.Max())];
        HashSet<double> stepUps = rider.StepUp ? [.. anniversaries.Take(rider.StepUpYears ?? int.MaxValue)] : [];
        HashSet<double> lapses = lapse is null ? [] : [.. anniversaries];
        double[] months = [.. periodEnds.Union(stepUps).Union(lapses).Order()];
        basis.CheckDiscounts(months);

        double RollUpsBy(double month) => Math.Floor(Math.Min(month, deferralEnd) / Months.PerYear);

        var dates = new WithdrawalDate[months.Length];
        var previous = new WithdrawalDate { Month = 0, Alive = 1 };
        double persistence = 1;
        int perYear = (int)rider.Frequency;
        int withdrawals = 0;

        // A period's fee is earned from those in force at its start, until they surrender.
        double paysFee = 1;
        foreach ((int i, double month) in months.Index())
        {
            double alive = basis.Survival(month);
            double discount = basis.Discount(previous.Month, month);
            double rollUps = RollUpsBy(month) - RollUpsBy(previous.Month);
            bool endsPeriod = periodEnds.Contains(month);
            bool withdraws = endsPeriod && month > deferralEnd;
            double lapseRate = lapses.Contains(month) ? lapse!.RateOn((int)(month / Months.PerYear)) : 0;
            double surrenders = persistence * alive * lapseRate;
            dates[i] = new WithdrawalDate
            {
                Month = month,
                Discount = discount,
                BaseFactor = rollUps == 0 ? discount : discount * Math.Pow(1 + rider.RollUp, rollUps),
                WithdrawalShare = withdraws ? rider.RateIn(year: withdrawals / perYear) / perYear : 0,
                Alive = alive,
                Deaths = previous.Alive - alive,
                EndsPeriod = endsPeriod,
                StepsUp = stepUps.Contains(month),
                LapseRate = lapseRate,
                PaysFee = paysFee,
                SurrenderCharge = surrenders * (lapse?.Charge ?? 0),
            };

            withdrawals += withdraws ? 1 : 0;
            persistence *= 1 - lapseRate;
            paysFee = endsPeriod ? persistence * alive : paysFee - surrenders;
            previous = dates[i];
        }

        return dates;
    }

    /// <summary>One period ends with the deferral, so the first, from time 0, may be short.</summary>
    private static HashSet<double> PeriodEnds(WithdrawalRider rider, PolicyholderBasis basis)
    {
        double period = Months.PerYear / (int)rider.Frequency;
        double deferralEnd = Months.In(rider.DeferralYears);
        int deferredPeriods = (int)Math.Ceiling(deferralEnd / period);
        int withdrawals;
        if (rider.Years is { } years)
        {
            withdrawals = (int)Math.Round(years * (int)rider.Frequency);
        }
        else
        {
            // The fund earns the interest by which it is discounted, so only deaths can be counted on to end its fees.
            double horizon = basis.Horizon(deferralEnd + period, maxDecay: 0, Depth, MaxYears);
            withdrawals = (int)Math.Ceiling((horizon - deferralEnd) / period);
        }

        IEnumerable<int> periods = Enumerable.Range(1 - deferredPeriods, deferredPeriods + withdrawals);
        return [.. periods.Select(index => deferralEnd + index * period)];
    }
}
