namespace PricingGrid.Core;

/// <summary>The small generator that spreads a seed over the state of a larger one.</summary>
internal static class SplitMix64
{
    /// <summary>Moves the state on, and returns its bits scrambled.</summary>
    public static ulong Next(ref ulong state)
    {
        state += 0x9E3779B97F4A7C15;
        return Scramble(state);
    }

    public static ulong Scramble(ulong bits)
    {
        bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9;
        bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EB;
        return bits ^ (bits >> 31);
    }
}
