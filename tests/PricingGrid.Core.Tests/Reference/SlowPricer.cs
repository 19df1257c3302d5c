using MathNet.Numerics.Integration;

namespace PricingGrid.Core.Tests;

/// <summary>The right side of the price equation by brute force: every payment and every period of death in turn, and densities on fine panels.</summary>
internal sealed class SlowPricer
{
    private static readonly GaussLegendreRule Rule = new(0, 1, 12);

    private readonly Case given;
    private readonly Payments payments;
    private readonly int perYear;
    private readonly double[] factors;
    private readonly double start,
        termEnd,
        horizon,
        coverEnd,
        income,
        upkeep;

    public SlowPricer(Case given)
    {
        (this.given, payments) = (given, given.Annuity.Payments);
        (perYear, start) = (
            (int)payments.Frequency,
            payments.StartAge is { } startAge
                ? Math.Max(0, startAge - given.Annuity.Annuitant.Age)
                : payments.DeferralYears
        );
        factors = [.. payments.Escalation.Factors];
        termEnd = start + payments.TermYears ?? double.PositiveInfinity;
        coverEnd = given.Annuity.DeathBenefit switch
        {
            DecreasingBequest bequest => bequest.Years,
            LumpSum lumpSum => lumpSum.Years ?? double.PositiveInfinity,
            CashRefund { UntilAge: { } age } => Math.Min(termEnd, age - given.Annuity.Annuitant.Age),
            _ => termEnd,
        };

        // Until a year adds nothing to the income, or to a lump sum.
        double Weight(double t) => Anyone(t) * given.Discount(t) * Math.Max(1, Level(t - start));
        for (
            horizon = start + payments.CertainYears + 2;
            Weight(horizon) > 1e-17 * Weight(start + 1) && horizon < 1e4;

        )
            horizon++;

        income =
            perYear == 0
                ? Integrate(
                    t => Level(t - start) * Share(t, t < start + payments.CertainYears) * given.Discount(t),
                    start,
                    Math.Min(termEnd, horizon)
                )
                : Enumerable
                    .Range(0, (int)Math.Round(Math.Min(termEnd - start, horizon) * perYear))
                    .Sum(k =>
                        Payment(k)
                        * Share(Due(k), k < Math.Round(payments.CertainYears * perYear))
                        * given.Discount(Due(k))
                    );
        if (given.Basis.Approximation == Approximation.Woolhouse)
            income = ByWoolhouse();
        if (payments.Proportion)
            income += Integrate(
                t => Level(t - start) * ((t - start) * perYear % 1 / perYear) * DyingWithIncome(t) * given.Discount(t),
                start + payments.CertainYears,
                Math.Min(termEnd, horizon)
            );
        upkeep = Enumerable.Range(0, (int)horizon + 1).Sum(year => Anyone(year) * given.Discount(year));
    }

    public double Income => income;

    public double YearlyWhileAnyoneLives => upkeep;

    private bool IsContingent => given.Annuity.Joint is { Contingent: true };

    /// <summary>Whether the sums stopped short of where they converge.</summary>
    public bool IsCutShort => horizon >= 1e4;

    public double RightSide(double price)
    {
        Expenses costs = given.Basis.Expenses;
        return (1 + given.Basis.Loading) * (income + DeathBenefit(price))
            + costs.PremiumShare * price
            + (costs.Upfront + costs.PerYear * upkeep) / given.Amount.IncomeAt(price);
    }

    public double DeathBenefit(double price) =>
        given.Annuity.DeathBenefit switch
        {
            CashRefund refund when perYear == 0 => Integrate(
                t => (refund.Share * price - Paid(t)) * Dying(t) * given.Discount(t),
                0,
                Math.Min(Math.Min(coverEnd, horizon), TimeToPay(refund.Share * price, horizon))
            ),
            CashRefund refund
                when given.Annuity.Joint is { } joint and ({ AnnuitantShare: < 1 } or { PartnerShare: < 1 }) =>
                ReducedRefund(refund.Share * price, joint),
            CashRefund refund => Periods()
                .Sum(period =>
                    Math.Max(0, refund.Share * price - period.Paid)
                    * (Anyone(period.From) - Anyone(period.Until))
                    * period.Discount
                ),
            DecreasingBequest bequest => (bequest.Base == BequestBase.Premium ? price : bequest.Years)
                * (
                    perYear == 0
                        ? Integrate(t => (1 - t / bequest.Years) * Dying(t) * given.Discount(t), 0, bequest.Years)
                        : Periods()
                            .Sum(period =>
                                (1 - period.From / bequest.Years)
                                * (Anyone(period.From) - Anyone(period.Until))
                                * period.Discount
                            )
                ),
            LumpSum lumpSum => lumpSum.Amount
                / given.Amount.IncomeAt(price)
                * (
                    perYear == 0
                        ? Integrate(t => Dying(t) * given.Discount(t), 0, Math.Min(coverEnd, horizon))
                        : Periods().Sum(period => (Anyone(period.From) - Anyone(period.Until)) * period.Discount)
                ),
            InstalmentRefund => Instalments(price),
            _ => 0,
        };

    private double Anyone(double t) =>
        given.Partner is { } partner
            ? given.Annuitant.Survival(t) + partner.Survival(t) * (1 - given.Annuitant.Survival(t))
            : given.Annuitant.Survival(t);

    private double Dying(double t) =>
        given.Partner is { } partner
            ? given.Annuitant.Density(t) * (1 - partner.Survival(t))
                + partner.Density(t) * (1 - given.Annuitant.Survival(t))
            : given.Annuitant.Density(t);

    /// <summary>Under the contingent rule, a partner's death ends an income only if the annuitant lived to the start.</summary>
    private double DyingWithIncome(double t) =>
        IsContingent ? Dying(t) - given.Partner!.Density(t) * (1 - given.Annuitant.Survival(start)) : Dying(t);

    private double ByWoolhouse()
    {
        int certainYears = (int)payments.CertainYears;
        double w = (perYear + (payments.Timing == Timing.Advance ? 1.0 : -1)) / (2 * perYear);
        double Year(int year, double s) =>
            Level(year)
            * (
                w * given.Discount(s) * Share(s, false)
                + (1 - w) * given.DiscountAtRateOf!(s + 1, s) * Share(s + 1, false)
            );

        double certain = Enumerable
            .Range(0, certainYears * perYear)
            .Sum(k => Payment(k) * Share(start, true) * given.Discount(Due(k)));
        return certain
            + Enumerable
                .Range(certainYears, (int)(payments.TermYears ?? horizon) - certainYears)
                .Sum(year => Year(year, start + year));
    }

    private double Share(double t, bool isCertain)
    {
        if (isCertain && IsContingent)
            return given.Annuitant.Survival(start);
        if (isCertain || given.Annuity.Joint is not { } joint)
            return Anyone(isCertain ? start : t);
        double first = given.Annuitant.Survival(t),
            second = given.Partner!.Survival(t);
        double widowed = (IsContingent ? given.Annuitant.Survival(start) : 1) - first;
        return joint.BothShare * first * second
            + joint.AnnuitantShare * first * (1 - second)
            + joint.PartnerShare * second * widowed;
    }

    private double Level(double years) =>
        factors.Length > 0 ? (years < 1 ? 1 : factors[(int)Math.Min(years, factors.Length) - 1]) : RegularLevel(years);

    private double RegularLevel(double years) =>
        payments.Escalation is var step && step.IsSimple
            ? 1 + step.Rate * Math.Floor(years)
            : Math.Pow(1 + step.Rate, Math.Floor(years));

    private double Payment(int k) => Level(k / perYear) / perYear;

    private double Due(int k) => start + (k + (payments.Timing == Timing.Arrears ? 1.0 : 0)) / perYear;

    private double Paid(double t) =>
        t < start
            ? 0
            : Enumerable.Range(0, (int)(t - start) + 1).Sum(year => Level(year) * Math.Min(1, t - start - year));

    private double TimeToPay(double amount, double latest)
    {
        int year = 0;
        for (
            ;
            amount > Level(year)
                && year < latest
                && (year < factors.Length || Level(year) * Math.Max(1, given.Discount(start + year)) > 1e-18);
            year++
        )
            amount -= Level(year);
        return start + year + Math.Min(1, amount / Level(year));
    }

    private double Instalments(double owed)
    {
        const int LongestRun = 20_000;
        if (perYear == 0)
            return Integrate(
                t => Level(t - start) * (1 - Anyone(t)) * given.Discount(t),
                start,
                TimeToPay(owed, LongestRun)
            );
        double value = 0;
        for (
            int k = 0;
            owed > 0 && k < LongestRun * perYear && (k < factors.Length * perYear || Payment(k) > 1e-300);
            owed -= Payment(k++)
        )
            value += Math.Min(owed, Payment(k)) * (1 - Anyone(Due(k))) * given.Discount(Due(k));
        return value;
    }

    /// <summary>The covered part of each period, the income paid by its start, and the discount at its end.</summary>
    private List<(double From, double Until, double Paid, double Discount)> Periods()
    {
        List<(double, double, double, double)> periods = [];
        double paid = 0;
        for (
            int edge = -(int)Math.Ceiling(start * perYear - 1e-9), k = 0;
            Math.Max(0, start + (double)edge / perYear) is var from && from < Math.Min(coverEnd, horizon) - 1e-10;
            edge++
        )
        {
            for (; Due(k) <= from + 1e-10 && k < Math.Round((termEnd - start) * perYear); k++)
                paid += Payment(k);
            double to = start + (edge + 1.0) / perYear;
            periods.Add((from, Math.Min(to, coverEnd), paid, given.Discount(to)));
        }

        return periods;
    }

    private double ReducedRefund(double amount, Joint joint)
    {
        var periods = Periods();
        double[] Deaths(SlowLife life) =>
            [.. periods.Select(period => life.Survival(period.From) - life.Survival(period.Until))];
        double[] annuitant = Deaths(given.Annuitant),
            partner = Deaths(given.Partner!);
        double value = 0;
        for (int i = 0; i < periods.Count; i++)
        {
            for (int j = 0; j < periods.Count && periods[Math.Min(i, j)].Paid < amount; j++)
            {
                var (first, second) = (periods[Math.Min(i, j)], periods[Math.Max(i, j)]);
                double received =
                    first.Paid + (i < j ? joint.PartnerShare : joint.AnnuitantShare) * (second.Paid - first.Paid);
                value += annuitant[i] * partner[j] * Math.Max(0, amount - received) * second.Discount;
            }
        }

        return value;
    }

    private double Integrate(Func<double, double> integrand, double from, double to)
    {
        int steps = Math.Max(4, perYear);
        IEnumerable<double> Every(double first, int timesAYear) =>
            Enumerable.Range(0, (int)(Math.Max(0, to) * timesAYear) + 1).Select(k => first + (double)k / timesAYear);

        // Halving towards 0 follows a lifetime of any shortness.
        double[] edges =
        [
            .. Every(start, steps)
                .Concat(Every(0, 2))
                .Concat(Every(given.Annuitant.FirstBirthday, 1))
                .Concat(Every(given.Partner?.FirstBirthday ?? 0, 1))
                .Concat(Enumerable.Range(0, 400).Select(k => Math.Pow(2, -k / 2.0)))
                .Concat(given.CurveTerms)
                .Append(start + payments.CertainYears)
                .Where(t => t > from && t < to)
                .Append(from)
                .Append(to)
                .Order(),
        ];
        return to <= from
            ? 0
            : edges
                .Zip(edges.Skip(1), (a, b) =>
                    Enumerable
                        .Range(0, Rule.Order)
                        .Sum(i => (b - a) * Rule.GetWeight(i) * integrand(a + (b - a) * Rule.GetAbscissa(i)))
                )
                .Sum();
    }
}
