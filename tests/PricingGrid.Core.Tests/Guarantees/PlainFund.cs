using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace PricingGrid.Core.Tests;

/// <summary>The contract's words as a scalar simulation on a grid of quarters, with no variance reduction and nothing in closed form.</summary>
internal sealed class PlainFund
{
    private const int Quarters = 4,
        MostQuarters = 60 * Quarters;

    private readonly VariableAnnuity contract;
    private readonly double[] alive,
        discount;
    private readonly Random random = new(7);

    private PlainFund(VariableAnnuity contract, Basis basis)
    {
        double[] years = [.. Enumerable.Range(0, 2 * MostQuarters).Select(quarter => quarter / (double)Quarters)];
        this.contract = contract;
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

    private static double Amount(GuaranteedAmount? amount, double[] fund, int quarter)
    {
        IEnumerable<double> Earlier(double years) =>
            fund.Take(quarter).Where((_, before) => before % (int)(years * Quarters) == 0);

        return amount switch
        {
            null => 0,
            { ResetYears: { } years } => Earlier(years).Last(),
            _ => Math.Max(
                Math.Pow(1 + amount.RollUp, quarter / (double)Quarters),
                amount.RatchetYears is { } years ? Earlier(years).Max() : 0
            ),
        };
    }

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
        int term = (int)(contract.TermYears!.Value * Quarters),
            end = (int)Math.Ceiling(contract.TermYears.Value) * Quarters;
        double[] fund = [1, .. new double[end]];
        double guarantee = 0,
            fees = 0;
        for (int quarter = 1; quarter <= end; quarter++)
        {
            (fund[quarter], double fee) = Grow(fund[quarter - 1], quarter);
            if (quarter <= term)
                fees += alive[(quarter - 1) / Quarters * Quarters] * discount[quarter] * fee;
            if (quarter % Quarters == 0)
                guarantee +=
                    (alive[quarter - Quarters] - alive[Math.Min(quarter, term)])
                    * discount[quarter]
                    * Math.Max(0, Amount(contract.Death, fund, quarter) - fund[quarter]);
        }

        double annuity =
            Enumerable.Range(0, 60).Sum(year => alive[term + year * Quarters] * discount[term + year * Quarters])
            / (alive[term] * discount[term]);
        double benefit =
            Math.Max(fund[term], Amount(contract.Accumulation ?? contract.Income?.Amount, fund, term))
            * Math.Max(1, (contract.Income?.AnnuityRate ?? 0) * annuity);
        return (guarantee + alive[term] * discount[term] * (benefit - fund[term]), fees, 0);
    }

    private (double, double, double) Withdraw(WithdrawalRider rider)
    {
        int start = (int)(rider.DeferralYears * Quarters),
            period = Quarters / (int)rider.Frequency,
            end = start + (int)(rider.Years * Quarters ?? MostQuarters),
            edge = 0;
        double fund = 1,
            benefitBase = 1,
            guarantee = 0,
            fees = 0,
            left = 0;
        for (int quarter = 1; quarter <= end; quarter++)
        {
            (fund, double fee) = Grow(fund, quarter);
            fees += alive[edge] * discount[quarter] * fee;
            if ((quarter - start) % period == 0)
            {
                double due = quarter > start ? rider.Rate * benefitBase / (int)rider.Frequency : 0;
                left += (alive[edge] - alive[quarter]) * discount[quarter] * fund;
                guarantee += alive[quarter] * discount[quarter] * Math.Max(0, due - fund);
                (fund, edge) = (Math.Max(0, fund - due), quarter);
            }

            if (rider.StepUp && quarter % Quarters == 0)
                benefitBase = Math.Max(benefitBase, fund);
        }

        return (guarantee, fees, left + alive[end] * discount[end] * fund);
    }
}
