namespace PricingGrid.Core;

/// <summary>
/// Finds the least price at which the value of new business is 0. A refund makes the reserves and the cash flows depend on
/// the price, so this price too depends on itself.
/// </summary>
/// <remarks>
/// Whenever the hurdle rate is at least the earned rate, the cost of a benefit is a positive mix of its values, and a cash
/// refund's shortfall is convex, as in the plain equation. A secant through two prices below the least root then lands below
/// it too, and one that does not fall shows that there is none. Otherwise a step may pass the root, and a bracket closes on it.
/// </remarks>
internal static class HurdleSolver
{
    private const double Tolerance = 1e-12;
    private const double FlatSlope = 1e-10;
    private const int MaxSteps = 300;

    // Instalments may cost more than they bring for a while, and less again later, so they are searched in steps of this share.
    private const double InstalmentStep = 0.25;
    private const double HighestPrice = 1e6;

    /// <summary>The price, or NaN if there is none.</summary>
    /// <param name="model">The contract.</param>
    /// <param name="amount">Its size.</param>
    /// <param name="firstTry">A price at which to take the costs first, which should not be above the root.</param>
    public static double Solve(ProfitModel model, Amount amount, double firstTry)
    {
        HurdleCosts costs = model.CostsAt(firstTry);
        if (!(costs.PremiumKept > 0 && costs.Fixed > 0))
            return double.NaN;
        if (model.OnDeath.IsRefund)
            return SearchUpwards(model, costs, firstTry);

        // Any other death benefit costs a fixed multiple of its amount, which is linear in the price.
        ValueAndSlope deathAmount = model.OnDeath.AmountAt(firstTry, amount);
        double deathSlope = deathAmount.Value > 0 ? costs.DeathBenefit / deathAmount.Value * deathAmount.Slope : 0;
        double slope = deathSlope - costs.PremiumKept;
        return slope < -FlatSlope ? firstTry - costs.Shortfall(firstTry) / slope : double.NaN;
    }

    private static double SearchUpwards(ProfitModel model, HurdleCosts first, double firstTry)
    {
        // A refund of nothing costs nothing, so the shortfall at a price of 0 is known.
        var previous = new Trial(Price: 0, Shortfall: first.Fixed);
        var latest = new Trial(firstTry, first.Shortfall(firstTry));
        Trial below = previous;
        Trial? above = null;
        for (int steps = 0; steps < MaxSteps && latest.Price < HighestPrice; steps++)
        {
            if (latest.Shortfall > 0)
                below = latest;
            else
                above = latest;

            double slope = (latest.Shortfall - previous.Shortfall) / (latest.Price - previous.Price);
            double step = slope < -FlatSlope ? -latest.Shortfall / slope : double.PositiveInfinity;
            if (Math.Abs(step) <= Tolerance * latest.Price || above?.Price - below.Price <= Tolerance * latest.Price)
                return latest.Price;

            double next = latest.Price + step;
            if (above is { } bound)
                next = next > below.Price && next < bound.Price ? next : (below.Price + bound.Price) / 2;
            else if (model.OnDeath.PaysInstalments)
                next = Math.Min(next, latest.Price + Math.Max(latest.Shortfall, InstalmentStep * latest.Price));
            if (!(next < HighestPrice))
                break;

            previous = latest;
            latest = new Trial(next, model.CostsAt(next).Shortfall(next));
        }

        return double.NaN;
    }

    private readonly record struct Trial(double Price, double Shortfall);
}
