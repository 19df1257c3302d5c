namespace PricingGrid.Core;

/// <summary>Finds the least root of an <see cref="Equation"/>, going up from the life-only price.</summary>
internal static class Solver
{
    // A slope this near 0 is rounding: the shortfall has stopped falling.
    private const double Flat = 1e-13;

    // Newton's error is about the square of its last step, but across a kink it is only in proportion.
    private const double SmoothStep = 1e-7,
        ExactStep = 1e-14;

    private const int MostSteps = 2000;

    public static Price Solve(in Equation equation)
    {
        if (equation.Kept <= 0 || OnlyReturnsThePremium(equation))
            return Price.NotViable;
        return equation.Valuation.Terms.Annuity.DeathBenefit is InstalmentRefund
            ? Search(equation)
            : Climb(equation, equation.Guess);
    }

    /// <summary>
    /// At no interest, a refund of all that the premium leaves for benefits is paid for only in the limit, or by a price so high that nobody
    /// could outlive it. Rounding would pick an arbitrary root.
    /// </summary>
    private static bool OnlyReturnsThePremium(in Equation equation)
    {
        Terms terms = equation.Valuation.Terms;
        if (!terms.Basis.Interest.IsZero)
            return false;
        return terms.Annuity.DeathBenefit switch
        {
            CashRefund => Math.Abs(equation.Shortfall(0, equation.Valuation.DeathBenefit(1e100)).Slope) < Flat,
            InstalmentRefund => Math.Abs(equation.Markup - equation.Kept) < Flat,
            _ => false,
        };
    }

    /// <summary>
    /// The shortfall is convex. From any price at which it falls, Newton's first step lands below the least root,
    /// and the others rise to it, unless the shortfall stops falling first.
    /// </summary>
    private static Price Climb(in Equation equation, double price)
    {
        double least = equation.LifeOnlyPrice,
            tolerance = equation.Valuation.IsSmooth ? SmoothStep : ExactStep;
        for (int steps = 0; steps < MostSteps; steps++)
        {
            Worth deathBenefit = equation.Valuation.DeathBenefit(price),
                shortfall = equation.Shortfall(price, deathBenefit);
            bool isGuess = steps == 0 && price > least;
            if (!(shortfall.Slope < -Flat))
                return isGuess ? Climb(equation, least) : Price.NotViable;
            double step = -shortfall.Value / shortfall.Slope;
            if ((isGuess ? Math.Abs(step) : step) <= tolerance * price)
                return Found(equation, price, deathBenefit, step);
            price = step < least - price ? least : price + step;
        }

        return Price.NotViable;
    }

    /// <summary>An instalment refund may have three roots. Short steps find the first change of sign, and a bracket closes on it.</summary>
    private static Price Search(in Equation equation)
    {
        double price = equation.LifeOnlyPrice,
            below = price,
            above = double.PositiveInfinity;
        for (int steps = 0; steps < MostSteps && price < 1e100; steps++)
        {
            Worth deathBenefit = equation.Valuation.DeathBenefit(price),
                shortfall = equation.Shortfall(price, deathBenefit);
            if (!double.IsFinite(shortfall.Value))
                break;
            (below, above) = shortfall.Value > 0 ? (price, above) : (below, price);
            double step = shortfall.Slope < -Flat ? -shortfall.Value / shortfall.Slope : double.PositiveInfinity;
            if (Math.Abs(step) <= ExactStep * price || above - below <= ExactStep * price)
                return Found(equation, price, deathBenefit, 0);

            if (double.IsFinite(above))
                price = price + step > below && price + step < above ? price + step : (below + above) / 2;
            else
                price += SafeStep(equation.Valuation.Terms, price, shortfall.Value, step);
        }

        return Price.NotViable;
    }

    /// <summary>As much of Newton's step as cannot pass two roots; infinite if there is no root ahead.</summary>
    private static double SafeStep(Terms terms, double price, double shortfall, double newton)
    {
        ref readonly Schedule schedule = ref terms.Schedule;
        double time = schedule.TimeToPay(price);

        // The shortfall falls no faster than the price rises, so a step of its own size is always safe.
        if (time < terms.Horizon)
            return Math.Min(
                newton,
                Math.Max(shortfall, schedule.PaidBy(time + Math.Max(1, (time - schedule.Start) / 16)) - price)
            );

        // Past the horizon it is concave at a positive rate and convex otherwise, until a shrinking income has paid all it ever will.
        if (
            terms.Basis.Interest.FinalForward > 0
            || price < schedule.Escalation.Total && double.IsFinite(schedule.Escalation.Total)
        )
            return Math.Min(newton, price);
        return newton;
    }

    private static Price Found(in Equation equation, double price, Worth deathBenefit, double lastStep) =>
        new()
        {
            Value = price + lastStep,
            IncomeValue = equation.Valuation.Income,
            DeathBenefitValue = Math.Max(0, deathBenefit.Value + deathBenefit.Slope * lastStep),
        };
}
