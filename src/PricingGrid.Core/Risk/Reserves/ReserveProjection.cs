namespace PricingGrid.Core;

/// <summary>One year of a projection, in money. The fields are those of the API's <c>ProjectionYear</c>.</summary>
internal sealed record ReserveYear(
    double Survival,
    double Reserve,
    double DeathBenefit,
    Liability Expected,
    double PresentValue,
    double Income,
    double Interest,
    double ReserveUsed
)
{
    public double? AnnuitantOnlyReserve { get; init; }

    public double? PartnerOnlyReserve { get; init; }

    public double? RefundAccount { get; init; }

    public double? LongevityAccount => Reserve - RefundAccount;

    /// <summary>What is left of a survivor's income once interest and the fall in the reserve have paid their parts.</summary>
    public double MortalityCredit => Income - Interest - ReserveUsed;
}

/// <summary>Reserves and expected cash flows for each year in which anyone may be alive or a payment is certain.</summary>
internal static class ReserveProjection
{
    private const double LeastSurvival = 1e-9;

    public static ReserveYear[] Of(Sale sale, CancellationToken cancellation = default)
    {
        double bound = YearBound(sale),
            horizon = bound <= Ledger.MostYears ? sale.Horizon(bound, factor: 1) : throw Sale.TooLong("a projection");
        using Ledger ledger = Ledger.Of(sale, sale.Basis.Interest, horizon),
            nominal = Ledger.Of(sale, Interest.Force(0), horizon);
        Reserves reserves = new(ledger, [1]),
            values = new(ledger, [1], yearAlone: true),
            flows = new(nominal, [1], yearAlone: true);

        // A death in the last period of a table may be paid in the year after it.
        int count = YearCount(ledger, reserves, bound);
        if (flows.Expected(count).DeathBenefit > 10 * LeastSurvival * sale.Price)
            count++;

        var years = new ReserveYear[count];
        double money = sale.Income,
            closing = reserves.Given(0, true, true);
        for (int year = 0; year < count; year++)
        {
            cancellation.ThrowIfCancellationRequested();
            (double opening, closing) = (closing, reserves.Given(year + 1, true, true));
            Liability flow = flows.Expected(year);
            years[year] = new ReserveYear(
                reserves.Survival(year),
                money * opening,
                money * Left(ledger, year, isPaymentMade: true),
                new Liability(money * Math.Max(0, flow.Income), money * Math.Max(0, flow.DeathBenefit)),
                money * sale.Basis.Interest.Discount(year) * Math.Max(0, values.Expected(year).Total),
                money * SurvivorsIncome(nominal, year),
                money * opening * (1 / ledger.Discount[year] - 1),
                money * (opening - closing)
            )
            {
                AnnuitantOnlyReserve = sale.Lives.Length > 1 ? money * reserves.Given(year, true, false) : null,
                PartnerOnlyReserve = sale.Lives.Length > 1 ? money * reserves.Given(year, false, true) : null,
                RefundAccount =
                    sale.Annuity.DeathBenefit is CashRefund ? money * Left(ledger, year, isPaymentMade: false) : null,
            };
        }

        return years;
    }

    /// <summary>A whole number of years by which a projection has ended.</summary>
    public static double YearBound(Sale sale)
    {
        double bound = Math.Max(sale.Schedule.CertainEnd, sale.InstalmentsEnd) + sale.Period;
        foreach (Life life in sale.Lives)
            bound = Math.Max(
                bound,
                sale.Basis.Mortality.Reach(life, 0, 0, Math.Log(sale.Lives.Length / LeastSurvival))
            );
        return Math.Floor(bound) + 1;
    }

    /// <summary>The years, below the bound, up to the last in which survival exceeds 1e-9 or a payment is certain.</summary>
    public static int YearCount(Ledger ledger, Reserves reserves, double bound)
    {
        int last = (int)bound - 1;
        while (reserves.Survival(last) <= LeastSurvival && ledger.Certain[last] == 0 && ledger.Instalments[last] == 0)
            last--;
        return last + 1;
    }

    /// <summary>A year's payments to lives that survive it: the weights of a ledger with no interest.</summary>
    private static double SurvivorsIncome(Ledger nominal, int year)
    {
        Lanes sum = Lanes.Zero;
        foreach (Lanes weights in nominal.Income[nominal.YearStarts[year]..nominal.YearStarts[year + 1]])
            sum += weights;
        return Vector512.Sum(sum) + nominal.Certain[year];
    }

    /// <summary>What a survivor has received by a whole year, with or without a payment in advance that is due then.</summary>
    private static double Received(Ledger ledger, int year, bool isPaymentMade)
    {
        ref readonly Schedule schedule = ref ledger.Sale.Schedule;
        if (ledger.Dates is not { } dates)
            return schedule.PaidBy(Math.Min(year, schedule.End));
        return isPaymentMade ? dates.Paid[year * schedule.PerYear] : dates.PaidBefore(year);
    }

    /// <summary>What the last death would leave, before any discount.</summary>
    private static double Left(Ledger ledger, int year, bool isPaymentMade)
    {
        Sale sale = ledger.Sale;
        double received = Received(ledger, year, isPaymentMade);
        if (sale.InstalmentsEnd > 0)
            return Math.Max(0, sale.Price - received);
        if (sale.Annuity.Payments.Proportion)
            return year < sale.Schedule.CertainEnd ? 0 : ((ContinuousLedger)ledger).Accrued(year);
        return year < sale.CoverEnd - 1e-9
            ? Math.Max(0, sale.LumpSum(ledger.Dates?.TimeOf(year * sale.Schedule.PerYear) ?? year, received))
            : 0;
    }
}
