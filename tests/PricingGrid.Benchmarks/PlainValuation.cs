using PricingGrid.Core;

namespace PricingGrid.Benchmarks;

/// <summary>
/// The <see cref="PensionBook"/> as a competent programmer would value it: a scalar loop over each contract's months,
/// with each age's improved rates worked out beforehand. It gives the value, its two moments and the yearly cash flows.
/// </summary>
internal sealed class PlainValuation
{
    // By sex, by age today, and by year from now.
    private static readonly double[][][] RatesAhead = Array.ConvertAll(PensionBook.Rates, Improved);

    // −ln(discount) at each whole year.
    private static readonly double[] Exponents = [0, .. PensionBook.Curve.Select(point => point.Years * point.Rate)];

    public double Value { get; private set; }

    public double FirstMoment { get; private set; }

    public double SecondMoment { get; private set; }

    public double[] CashFlows { get; } = new double[PensionBook.LastAge + 2];

    public void Add(ContractInForce contract)
    {
        Annuity annuity = contract.Annuity;
        var annuitant = new Survivor(annuity.Annuitant);
        Survivor partner = annuity.Joint is { } joint ? new Survivor(joint.Partner) : default;
        double partnerShare = annuity.Joint?.PartnerShare ?? 0;
        double monthsSinceStart = 12 * contract.YearsSinceStart!.Value;
        double payment = contract.Income / 12;
        double value = 0;
        double firstMoment = 0;
        double secondMoment = 0;
        for (int month = (int)Math.Ceiling(monthsSinceStart - 1e-9); ; month++)
        {
            double time = Math.Max(0, month - monthsSinceStart) / 12;
            double share = annuitant.At(time);
            if (partnerShare > 0)
                share += partnerShare * (1 - share) * partner.At(time);
            if (share <= 0)
                break;

            double presentValue = payment * share * Discount(time);
            value += presentValue;
            firstMoment += presentValue * time;
            secondMoment += presentValue * time * time;
            CashFlows[(int)(time + 1e-9)] += payment * share;
            if (month % 12 == 11)
                payment *= 1 + annuity.Payments.Escalation.Rate;
        }

        Value += value;
        FirstMoment += firstMoment;
        SecondMoment += secondMoment;
    }

    private static double Discount(double time)
    {
        int year = Math.Min((int)time, Exponents.Length - 2);
        return Math.Exp(-(Exponents[year] + (time - year) * (Exponents[year + 1] - Exponents[year])));
    }

    private static double[][] Improved(double[] table)
    {
        double RateAt(int age, int yearsAhead) =>
            table[age]
            * Math.Pow(1 - PensionBook.Improvements[age], PensionBook.Today.Year + yearsAhead - PensionBook.BaseYear);

        return
        [
            .. table.Select(
                (_, today) =>
                    Enumerable.Range(0, table.Length - today).Select(year => RateAt(today + year, year)).ToArray()
            ),
        ];
    }

    /// <summary>Survival at rising times, with deaths uniform within each year of age.</summary>
    private struct Survivor
    {
        private readonly double[] rates;
        private readonly double sinceBirthday;
        private double aliveAtBirthday;
        private int year;

        public Survivor(Life life)
        {
            rates = RatesAhead[(int)life.Sex!][(int)life.Age];
            sinceBirthday = life.Age % 1;
            aliveAtBirthday = 1 / (1 - sinceBirthday * rates[0]);
        }

        public double At(double time)
        {
            while (year < rates.Length && time + sinceBirthday >= year + 1)
                aliveAtBirthday *= 1 - rates[year++];
            return year < rates.Length ? aliveAtBirthday * (1 - (time + sinceBirthday - year) * rates[year]) : 0;
        }
    }
}
