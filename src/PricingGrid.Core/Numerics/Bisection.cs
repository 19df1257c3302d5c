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

        while (Math.Abs(inside - outside) > tolerance)
        {
            double middle = (inside + outside) / 2;
            if (middle == inside || middle == outside)
                break;
            if (holds(middle))
                inside = middle;
            else
                outside = middle;
        }

        return inside;
    }

    /// <summary>How many of the values, which never fall, are at most the limit.</summary>
    public static int CountAtMost(ReadOnlySpan<double> rising, double limit)
    {
        int low = 0;
        int high = rising.Length;
        while (low < high)
        {
            int middle = (low + high) / 2;
            if (rising[middle] <= limit)
                low = middle + 1;
            else
                high = middle;
        }

        return low;
    }
}
