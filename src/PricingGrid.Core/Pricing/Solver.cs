namespace PricingGrid.Core;

/// <summary>A root of an <see cref="Equation"/> with the death benefit's value there. Both are NaN if there is none.</summary>
internal readonly record struct Root(double Price, double DeathBenefit)
{
    public static Root None => new(double.NaN, double.NaN);
}

/// <summary>Finds the least root of an <see cref="Equation"/>, going up from the life-only price.</summary>
internal static class Solver
{
    // A slope this near 0 is rounding: the shortfall has stopped falling.
    private const double FlatSlope = 1e-13;

    // Newton's error is about the square of its last step, but across a kink it is only in proportion.
    private const double SmoothTolerance = 1e-7;
    private const double ExactTolerance = 1e-14;

    private const int MaxSteps = 2000;
    private const double HugePrice = 1e100;

    public static Root Solve(in Equation equation)
    {
        if (equation.PremiumKept <= 0 || OnlyReturnsThePremium(equation))
            return Root.None;
        return equation.Valuation.Terms.Contract.OnDeath.PaysInstalments
            ? SearchUpwards(equation)
            : Newton(equation, equation.Guess);
    }

    /// <summary>
    /// At zero interest, a refund of all that the premium leaves for benefits returns everything to those who die early, and
    /// leaves nothing for those who live long. Only a price that nobody could outlive solves the equation, and rounding
    /// would pick an arbitrary one.
    /// </summary>
    private static bool OnlyReturnsThePremium(in Equation equation)
    {
        ValuationTerms terms = equation.Valuation.Terms;
        if (!terms.Interest.IsZero)
            return false;
        return terms.Contract.OnDeath.Payment switch
        {
            DeathPayment.LumpSumLessIncome => Math.Abs(equation.Shortfall(0, equation.DeathBenefit(HugePrice)).Slope)
                < FlatSlope,
            DeathPayment.Instalments => Math.Abs(equation.Markup - equation.PremiumKept) < FlatSlope,
            _ => false,
        };
    }

    /// <summary>
    /// With any lump sum the shortfall is convex. From any price at which it falls, Newton's first step lands below the
    /// least root, and the others rise to it, unless the shortfall stops falling first.
    /// </summary>
    private static Root Newton(in Equation equation, double price)
    {
        double least = equation.LifeOnlyPrice;
        double tolerance = equation.Valuation.IsSmooth ? SmoothTolerance : ExactTolerance;
        for (int steps = 0; steps < MaxSteps; steps++)
        {
            ValueAndSlope deathBenefit = equation.DeathBenefit(price);
            ValueAndSlope shortfall = equation.Shortfall(price, deathBenefit);

            // A guess may be above the root, or even past the turning point. Every later price is below the root.
            bool isGuess = steps == 0 && price > least;
            if (!(shortfall.Slope < -FlatSlope))
                return isGuess ? Newton(equation, least) : Root.None;

            double step = -shortfall.Value / shortfall.Slope;
            if ((isGuess ? Math.Abs(step) : step) <= tolerance * price)
                return new Root(price + step, deathBenefit.Value + deathBenefit.Slope * step);
            price = step < least - price ? least : price + step;
        }

        return Root.None;
    }

    /// <summary>Instalments may give three roots. Short steps find the first change of sign, and a bracket closes on it.</summary>
    private static Root SearchUpwards(in Equation equation)
    {
        double price = equation.LifeOnlyPrice;
        double below = price;
        double above = double.PositiveInfinity;
        for (int steps = 0; steps < MaxSteps && price < HugePrice; steps++)
        {
            ValueAndSlope deathBenefit = equation.DeathBenefit(price);
            ValueAndSlope shortfall = equation.Shortfall(price, deathBenefit);
            if (!double.IsFinite(shortfall.Value))
                break;
            if (shortfall.Value > 0)
                below = price;
            else
                above = price;

            double step = shortfall.Slope < -FlatSlope ? -shortfall.Value / shortfall.Slope : double.PositiveInfinity;
            if (Math.Abs(step) <= ExactTolerance * price || above - below <= ExactTolerance * price)
                return new Root(price, deathBenefit.Value);

            if (double.IsInfinity(above))
                price += SafeStep(equation.Valuation.Terms, price, shortfall.Value, step);
            else if (price + step > below && price + step < above)
                price += step;
            else
                price = (below + above) / 2;
        }

        return Root.None;
    }

    /// <summary>As much of Newton's step as cannot pass two roots; infinite if there is no root ahead.</summary>
    private static double SafeStep(ValuationTerms terms, double price, double shortfall, double newtonStep)
    {
        ref readonly Schedule schedule = ref terms.Schedule;
        double lastInstalment = schedule.TimeToPay(price);
        if (lastInstalment < terms.Horizon)
        {
            // The shortfall falls no faster than the price rises, so a step of its own size is always safe.
            double moreYears = Math.Max(1, (lastInstalment - schedule.Start) / 16);
            double shortStep = schedule.PaidBy(lastInstalment + moreYears) - price;
            return Math.Min(newtonStep, Math.Max(shortfall, shortStep));
        }

        // Past the horizon it is concave at a positive rate and convex otherwise, until a shrinking income has paid all it ever will.
        double total = schedule.Escalation.Total;
        bool mayTurn = terms.Interest.FinalForward > 0 || (price < total && double.IsFinite(total));
        return mayTurn ? Math.Min(newtonStep, price) : newtonStep;
    }
}
