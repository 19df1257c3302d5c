namespace PricingGrid.Core;

/// <summary>Values the claims on one guaranteed amount along simulated paths.</summary>
internal abstract class ShortfallPayoff
{
    /// <summary>See <see cref="Payoff"/>.</summary>
    /// <param name="paths">Eight paths of the fund before fees.</param>
    /// <param name="feeFactors">The share of the fund that each step's fee leaves.</param>
    public RiderValue Value(FundPaths paths, double[] feeFactors) =>
        paths.AreFollowedAtOnce ? Value<EightPaths>(paths, feeFactors) : Value<FourPaths>(paths, feeFactors);

    /// <summary>Writes the claims on one part of the paths.</summary>
    protected abstract void Follow<T>(FundPaths paths, int part, double[] feeFactors, ref PathClaims claims)
        where T : struct, IPathVector<T>;

    private RiderValue Value<T>(FundPaths paths, double[] feeFactors)
        where T : struct, IPathVector<T>
    {
        PathClaims claims = default;
        for (int part = 0; part < T.Parts; part++)
            Follow<T>(paths, part, feeFactors, ref claims);
        return claims.Total(paths);
    }
}
