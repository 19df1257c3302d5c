namespace PricingGrid.Core;

/// <summary>Finds where a yes-or-no answer changes, as root finders that need a number cannot.</summary>
internal static class Bisection
{
    /// <summary>
    /// The last value, going from <paramref name="inside"/> to <paramref name="outside"/>, at which the test still holds.
    /// Null unless it holds at the one and fails at the other.
    /// </summary>
    public static double? Edge(Func<double, bool> holds, double inside, double outside, double tolerance = 1e-17)
    {
        if (!holds(inside) || holds(outside))
            return null;

        for (
            double middle = (inside + outside) / 2;
            Math.Abs(inside - outside) > tolerance && middle != inside && middle != outside;
            middle = (inside + outside) / 2
        )
        {
            if (holds(middle))
                inside = middle;
            else
                outside = middle;
        }

        return inside;
    }
}
