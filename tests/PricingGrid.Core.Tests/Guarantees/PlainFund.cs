using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace PricingGrid.Core.Tests;

/// <summary>The contract's words as a scalar simulation on a grid of quarters, with no variance reduction and nothing in closed form.</summary>
internal sealed class PlainFund
{
    private const int Quarters = 4,
        MaxQuarters = 60 * Quarters;

    private readonly VariableAnnuity contract;
    private readonly double[] alive,
        discount;
    private readonly double[] paidIn = new double[MaxQuarters];
    private readonly Random random = new(7);

    private PlainFund(VariableAnnuity contract, Basis basis)
    {
        double[] years = [.. Enumerable.Range(0, 2 * MaxQuarters).Select(quarter => quarter / (double)Quarters)];
        this.contract = contract;
        foreach (Contribution contribution in contract.Contributions)
            paidIn[contribution.Year * Quarters] += contribution.Amount;
        alive = [.. years.Select(time => contract.Policyholder is { } life ? basis.Mortality.Survival(life, time) : 1)];
        discount = [.. years.Select(basis.Interest.Discount)];
    }

    /// <summary>The values of the guarantee, of the fees, and of what is left in the fund at a death or at the end of withdrawals.</summary>
    public static (Estimate Guarantee, Estimate Fees, Estimate Left) Value(
        VariableAnnuity contract,
        Basis basis,
        int paths = 20_000
    )
    {
        var fund = new PlainFund(contract, basis);
        (double Guarantee, double Fees, double Left)[] all =
        [
            .. Enumerable
                .Range(0, paths)
                .Select(_ => contract.Withdrawal is { } rider ? fund.Withdraw(rider) : fund.Hold()),
        ];
        return (
            Mean(all.Select(path => path.Guarantee)),
            Mean(all.Select(path => path.Fees)),
            Mean(all.Select(path => path.Left))
        );

        Estimate Mean(IEnumerable<double> samples) =>
            new(samples.Mean(), samples.StandardDeviation() / Math.Sqrt(paths));
    }

    /// <summary>The guaranteed amount at a quarter, given the fund before each earlier quarter's contribution.</summary>
    private double Amount(GuaranteedAmount? amount, double[] fund, int quarter)
    {
        if (amount is null)
            return 0;

        double rolledUp = 1;
        double lockedIn = 1;
        for (int earlier = 1; earlier <= quarter; earlier++)
        {
            rolledUp *= Math.Pow(1 + amount.RollUp, 1.0 / Quarters);
            if (earlier == quarter)
                break;
            if (earlier % (amount.RatchetYears * Quarters) == 0)
                lockedIn = Math.Max(lockedIn, fund[earlier]);
            if (earlier % (amount.ResetYears * Quarters) == 0)
                lockedIn = fund[earlier];
            rolledUp += paidIn[earlier];
            lockedIn += paidIn[earlier];
        }

        if (amount.ResetYears is not null)
            return lockedIn;
        return amount.RatchetYears is null ? rolledUp : Math.Max(rolledUp, lockedIn);
    }

    private double LapseRate(int quarter) =>
        contract.Lapse is { Rates: var rates } && quarter % Quarters == 0
            ? rates[Math.Min(quarter / Quarters, rates.Count) - 1]
            : 0;

    private (double After, double Fee) Grow(double fund, int quarter)
    {
        double shock =
            contract.Volatility / 2 * Normal.Sample(random, 0, 1) - contract.Volatility * contract.Volatility / 8;
        double gross = fund * discount[quarter - 1] / discount[quarter] * Math.Exp(shock),
            after = gross * Math.Exp(-contract.Fee / Quarters);
        return (after, gross - after);
    }

    private (double, double, double) Hold()
    {
        int term = (int)(contract.TermYears!.Value * Quarters);
        int end = (int)Math.Ceiling(contract.TermYears.Value) * Quarters;
        double[] fund = [1, .. new double[end]];
        double Shortfall(GuaranteedAmount? amount, int quarter) =>
            discount[quarter] * Math.Max(0, Amount(amount, fund, quarter) - fund[quarter]);

        double guarantee = 0;
        double fees = 0;
        double notLapsed = 1;
        for (int quarter = 1; quarter <= end; quarter++)
        {
            (fund[quarter], double fee) = Grow(fund[quarter - 1] + paidIn[quarter - 1], quarter);
            if (quarter <= term)
                fees += notLapsed * alive[(quarter - 1) / Quarters * Quarters] * discount[quarter] * fee;
            if (quarter % Quarters != 0)
                continue;

            double deaths = notLapsed * (alive[quarter - Quarters] - alive[Math.Min(quarter, term)]);
            guarantee += deaths * Shortfall(contract.Death, quarter);
            if (quarter < term)
            {
                double surrenders = notLapsed * alive[quarter] * LapseRate(quarter);
                guarantee += surrenders * Shortfall(contract.Surrender, quarter);
                fees += surrenders * (contract.Lapse?.Charge ?? 0) * discount[quarter] * fund[quarter];
                notLapsed *= 1 - LapseRate(quarter);
            }
        }

        double annuity =
            Enumerable.Range(0, 60).Sum(year => alive[term + year * Quarters] * discount[term + year * Quarters])
            / (alive[term] * discount[term]);
        double benefit =
            Math.Max(fund[term], Amount(contract.Accumulation ?? contract.Income?.Amount, fund, term))
            * Math.Max(1, (contract.Income?.AnnuityRate ?? 0) * annuity);
        return (guarantee + notLapsed * alive[term] * discount[term] * (benefit - fund[term]), fees, 0);
    }

    private (double, double, double) Withdraw(WithdrawalRider rider)
    {
        int start = (int)(rider.DeferralYears * Quarters);
        int period = Quarters / (int)rider.Frequency;
        int end = start + (int)(rider.Years * Quarters ?? MaxQuarters);
        double[] rates = [rider.Rate, .. rider.LaterRates];
        double fund = 1;
        double benefitBase = 1;
        double withdrawn = 0;
        double guarantee = 0;
        double fees = 0;
        double left = 0;

        // Those who are alive and in force, and those who died in force since the period began.
        double inForce = 1;
        double dead = 0;
        for (int quarter = 1; quarter <= end; quarter++)
        {
            (fund, double fee) = Grow(fund, quarter);
            fees += (inForce + dead) * discount[quarter] * fee;
            double deaths = inForce * (1 - alive[quarter] / alive[quarter - 1]);
            inForce -= deaths;
            dead += deaths;

            bool isAnniversary = quarter % Quarters == 0;
            if (isAnniversary && quarter <= start)
                benefitBase *= 1 + rider.RollUp;
            if ((quarter - start) % period == 0)
            {
                if (contract.Death is not null)
                    guarantee += dead * discount[quarter] * Math.Max(0, 1 - withdrawn - fund);
                left += dead * discount[quarter] * fund;
                dead = 0;

                double rate = quarter > start ? rates[Math.Min((quarter - start - 1) / Quarters, rates.Length - 1)] : 0;
                double due = rate * benefitBase / (int)rider.Frequency;
                guarantee += inForce * discount[quarter] * Math.Max(0, due - fund);
                withdrawn += due;
                fund = Math.Max(0, fund - due);
            }

            if (rider.StepUp && isAnniversary && quarter <= (rider.StepUpYears ?? 1000) * Quarters)
                benefitBase = Math.Max(benefitBase, fund);
            if (quarter < end && fund > 0)
            {
                fees += inForce * LapseRate(quarter) * (contract.Lapse?.Charge ?? 0) * discount[quarter] * fund;
                inForce *= 1 - LapseRate(quarter);
            }
        }

        return (guarantee, fees, left + inForce * discount[end] * fund);
    }
}
