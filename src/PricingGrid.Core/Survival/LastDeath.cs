namespace PricingGrid.Core;

/// <summary>The distribution of the time of a contract's last death, at eight times in rising order.</summary>
/// <param name="HasHappened">The chance that nobody is alive.</param>
/// <param name="Density">Its derivative by time.</param>
internal readonly record struct LastDeath(Lanes HasHappened, Lanes Density)
{
    public static LastDeath At(ResolvedContract contract, Lanes times)
    {
        LastDeath annuitant = Of(contract.Annuitant, times);
        if (contract.Partner is null)
            return annuitant;

        LastDeath partner = Of(contract.Partner, times);
        return new LastDeath(
            annuitant.HasHappened * partner.HasHappened,
            annuitant.Density * partner.HasHappened + partner.Density * annuitant.HasHappened
        );
    }

    private static LastDeath Of(SurvivalCurve life, Lanes times)
    {
        Lanes survival = life.At(times);
        Lanes plusSlope = default;
        life.WriteBumped(Variable.Time, new Times(new(in times)), new(in survival), new(ref plusSlope));
        return new LastDeath(Lanes.One - survival, survival - plusSlope);
    }
}
