using PricingGrid.Core;

namespace PricingGrid.Benchmarks;

/// <summary>What a pension, a hurdle rate and a yearly expense each add to the cost of a price, on one core.</summary>
internal static class Terms
{
    private const int Rounds = 300;

    public static async IAsyncEnumerable<Row> RowsAsync()
    {
        Refunds lifeOnly = Refunds.Of((age, force) => (new Annuity(new Life(age), Payments.Monthly), Plain(force)));
        yield return Row.AtMost(
            6,
            "a deferred pension for a couple on improved tables and a curve, against one life on a law",
            await TimeAsync(Pensions(), lifeOnly)
        );

        Refunds refundsAtHurdle = Refunds.Of(
            (age, force) => (Refunds.Refund(age, Payments.Monthly), AtHurdleRate(force))
        );
        yield return Row.AtMost(
            40,
            "a monthly cash refund at a hurdle rate, against a plain one",
            await TimeAsync(refundsAtHurdle, Refunds.Singly(Payments.Monthly))
        );

        Refunds lifeOnlyAtHurdle = Refunds.Of(
            (age, force) => (new Annuity(new Life(age), Payments.Monthly), AtHurdleRate(force))
        );
        yield return Row.AtMost(
            40,
            "a monthly life annuity at a hurdle rate, against a plain one",
            await TimeAsync(lifeOnlyAtHurdle, lifeOnly)
        );

        RefundGrid withExpense = RefundGrid.OnLaw(Payments.Monthly, new Expenses { PerYear = 0.01 });
        yield return Row.AtMost(
            1.5,
            "a cell of a grid with a yearly expense, against one without",
            await TimeAsync(withExpense.MeanPrice, RefundGrid.OnLaw(Payments.Monthly).MeanPrice, RefundGrid.Cells)
        );
    }

    private static Basis Plain(double force) => new(Refunds.Law, Interest.Force(force));

    private static Basis AtHurdleRate(double force) =>
        Plain(force + 0.02) with
        {
            Profit = new Profit(new Basis(new Gompertz(92, 10), Interest.Force(force + 0.01)), hurdleRate: 0.1)
            {
                CapitalShare = 0.05,
                TaxRate = 0.21,
            },
        };

    /// <summary>Members aged 30 to 60 who retire at 65, with a contingent half for a spouse.</summary>
    private static Refunds Pensions()
    {
        Mortality mortality = PublishedShapes
            .ImprovedTable(firstAge: 50, lastAge: 120)
            .WithBeforeStart(PublishedShapes.ImprovedTable(firstAge: 18, lastAge: 80));
        Payments fromRetirement = Payments.Monthly with { Timing = Timing.Advance, StartAge = 65 };
        return Refunds.Of(
            (age, force) =>
                (
                    new Annuity(new Life(age - 24.63), fromRetirement)
                    {
                        Joint = new Joint(new Life(age - 27.2)) { PartnerShare = 0.5, Contingent = true },
                    },
                    new Basis(mortality, PublishedShapes.ParCurve(force))
                )
        );
    }

    private static Task<(double, double)> TimeAsync(Refunds work, Refunds against) =>
        TimeAsync(work.MeanPrice, against.MeanPrice, Refunds.Quotes);

    private static Task<(double, double)> TimeAsync(Func<double> work, Func<double> against, int prices)
    {
        if (!(work() > 0 && against() > 0))
            throw new InvalidOperationException("Some contract has no price.");
        return Turns.TimeAsync(Rounds, () => Task.FromResult(work()), () => Task.FromResult(against()), prices);
    }
}
