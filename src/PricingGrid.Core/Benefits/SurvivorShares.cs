using System.Runtime.CompilerServices;

namespace PricingGrid.Core;

/// <summary>The share of the income that is paid while both lives, only the annuitant or only the partner is alive.</summary>
/// <param name="Both">While both live; 1 for a single life.</param>
/// <param name="AnnuitantOnly">After the partner's death.</param>
/// <param name="PartnerOnly">After the annuitant's death.</param>
/// <param name="IsContingent">Whether nothing is paid unless the annuitant lives to a start that is still to come.</param>
internal readonly record struct SurvivorShares(double Both, double AnnuitantOnly, double PartnerOnly, bool IsContingent)
{
    public static SurvivorShares Full => new(1, 1, 1, IsContingent: false);

    /// <summary>Whether the first of two deaths may change the income.</summary>
    public bool ChangeOnFirstDeath => Both < 1 || AnnuitantOnly < 1 || PartnerOnly < 1;

    /// <summary>Whether the whole income is paid for as long as anyone lives.</summary>
    public bool AreFull => !ChangeOnFirstDeath && !IsContingent;

    /// <summary>What the chance that both live adds to the expected share, beside each life's own chance.</summary>
    public double JointWeight => Both - AnnuitantOnly - PartnerOnly;

    public static SurvivorShares Of(Joint? joint, double start) =>
        joint is null
            ? Full
            : new(joint.BothShare, joint.AnnuitantShare, joint.PartnerShare, joint.Contingent && start > 0);

    /// <summary>The share while only the annuitant (0) or the partner (1) is left.</summary>
    public double OfSurvivor(int life) => life == 0 ? AnnuitantOnly : PartnerOnly;

    /// <summary>The chance that a certain period begins, from each life's chance of being alive at the start.</summary>
    public double ChanceOfStarting(double annuitant, double partner) =>
        IsContingent ? annuitant : annuitant + partner - annuitant * partner;

    /// <summary>What the partner's own chance adds to the expected share.</summary>
    public double PartnerWeight(double annuitantAtStart) => IsContingent ? PartnerOnly * annuitantAtStart : PartnerOnly;

    /// <summary>The expected share at times from the start on.</summary>
    /// <param name="annuitant">The annuitant's survival.</param>
    /// <param name="partner">The partner's survival.</param>
    /// <param name="annuitantAtStart">The annuitant's survival to the start, which only the contingent rule reads.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Lanes Expected(Lanes annuitant, Lanes partner, double annuitantAtStart)
    {
        double partnerWeight = PartnerWeight(annuitantAtStart);
        return AnnuitantOnly * annuitant + partnerWeight * partner + JointWeight * annuitant * partner;
    }
}
