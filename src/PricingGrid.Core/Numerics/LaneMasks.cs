using System.Runtime.CompilerServices;

namespace PricingGrid.Core;

/// <summary>Masks, in which a lane has all its bits set or none.</summary>
internal static class LaneMasks
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool Any(this Lanes mask) => (mask.GetLower() | mask.GetUpper()).ExtractMostSignificantBits() != 0;

    /// <summary>Takes the values of the masked lanes, and keeps the others.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void SetWhere(ref this Lanes target, Lanes mask, Lanes values) =>
        target = Vector512.ConditionalSelect(mask, values, target);
}
