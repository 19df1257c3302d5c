using System.Runtime.CompilerServices;

namespace PricingGrid.Core;

internal static class LaneSums
{
    /// <summary>Adds the eight values by halves: three additions, where <c>Vector512.Sum</c> takes seven.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Total(this Lanes values)
    {
        Vector256<double> four = values.GetLower() + values.GetUpper();
        return Vector128.Sum(four.GetLower() + four.GetUpper());
    }
}
