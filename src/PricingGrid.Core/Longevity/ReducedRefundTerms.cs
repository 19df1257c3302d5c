namespace PricingGrid.Core;

/// <summary>
/// Writes a <see cref="RefundAfterFirstDeath"/> as multiples of survival. What a last death is owed is linear in the chances
/// of the first death, so it is found for one knot of the first life at a time, as if that knot were all its survival.
/// </summary>
internal static class ReducedRefundTerms
{
    public static void Write(
        PricedContract contract,
        DueDates dates,
        int periods,
        ReadOnlySpan<double> discounts,
        ValueFormBuilder form
    )
    {
        if (periods == 0)
            return;

        Knots[] lives = [form.Annuitant, form.Partner!];
        KnotWeights[][] atEdges = Array.ConvertAll(lives, life => AtEdges(life, dates, periods, contract.CoverEnd));
        ReadOnlySpan<double> paid = dates.PaidBefore.Values.Slice(1, periods);

        // A first death after the refund is used up leaves nothing.
        int periodsWithRefund = Bisection.CountAtMost(paid, contract.DeathAmount);
        double[] deaths = new double[periods];
        double[] chanceBefore = new double[periods + 1];
        double[] paidChanceBefore = new double[periods + 1];
        for (int survivor = 0; survivor < 2; survivor++)
        {
            KnotWeights[] firstToDie = atEdges[1 - survivor];
            KnotWeights[] lastToDie = atEdges[survivor];
            int knots = firstToDie[periodsWithRefund].First + firstToDie[periodsWithRefund].Count;
            for (int knot = 0; knot < knots; knot++)
            {
                for (int period = 0; period < periods; period++)
                    deaths[period] = firstToDie[period].Of(knot) - firstToDie[period + 1].Of(knot);
                RefundAfterFirstDeath.SumFirstDeaths(deaths, paid, chanceBefore, paidChanceBefore);
                var refund = new RefundAfterFirstDeath(
                    contract.DeathAmount,
                    contract.Shares,
                    survivor,
                    paid,
                    chanceBefore,
                    paidChanceBefore
                );

                KnotWeights thisKnot = new() { First = knot, Count = 1 };
                thisKnot.Values[0] = 1;
                for (int period = 0; period < periods && !refund.IsUsedUp; period++)
                {
                    double value = contract.Income * discounts[period + 1] * refund.OwedOnLastDeath(period).Value;
                    Add(form, survivor, lastToDie[period], thisKnot, value);
                    Add(form, survivor, lastToDie[period + 1], thisKnot, -value);
                }
            }
        }
    }

    private static void Add(
        ValueFormBuilder form,
        int survivor,
        in KnotWeights lastToDie,
        in KnotWeights firstToDie,
        double value
    )
    {
        if (survivor == 0)
            form.AddProduct(lastToDie, firstToDie, value);
        else
            form.AddProduct(firstToDie, lastToDie, value);
    }

    private static KnotWeights[] AtEdges(Knots life, DueDates dates, int periods, double coverEnd)
    {
        var weights = new KnotWeights[periods + 1];
        for (int edge = 0; edge <= periods; edge++)
            life.Weigh(Math.Min(dates.TimeOf(edge), coverEnd), ref weights[edge]);
        return weights;
    }
}
