namespace PricingGrid.Core;

/// <summary>The survival of a contract's lives at a set of times. A partner who does not exist is never alive.</summary>
internal sealed class SurvivalColumns
{
    private readonly Column anyone = new();

    public Column Annuitant { get; } = new();

    public Column Partner { get; } = new();

    /// <param name="contract">Whose survival.</param>
    /// <param name="times">When.</param>
    /// <param name="startsAtZero">The first time stands for 0, though it may be earlier to keep the stride even.</param>
    public void Take(ResolvedContract contract, Times times, bool startsAtZero = false)
    {
        contract.Annuitant.Write(times, Annuitant.Resize(times.Length));
        if (startsAtZero)
            Annuitant.Values[0] = 1;

        Span<Lanes> partner = Partner.Resize(times.Length);
        if (contract.Partner is null)
        {
            partner.Clear();
            return;
        }

        contract.Partner.Write(times, partner);
        if (startsAtZero)
            Partner.Values[0] = 1;
    }

    /// <summary>Works out the chance that anyone is alive.</summary>
    public Column Anyone()
    {
        ReadOnlySpan<Lanes> annuitant = Annuitant.Vectors;
        ReadOnlySpan<Lanes> partner = Partner.Vectors;
        Span<Lanes> result = anyone.Resize(annuitant.Length);
        for (int i = 0; i < result.Length; i++)
            result[i] = annuitant[i] + (Lanes.One - annuitant[i]) * partner[i];
        return anyone;
    }
}
