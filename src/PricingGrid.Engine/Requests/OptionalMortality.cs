namespace PricingGrid.Engine;

/// <summary>For the calculations whose basis needs no mortality.</summary>
internal static class OptionalMortality
{
    public static bool IsGiven(Basis? basis) =>
        basis
            is not (null or { Mortality: null, MaleMortality: null, FemaleMortality: null, MortalityClasses.Count: 0 });

    /// <summary>A basis must have a mortality to be read, so one that has none is given one that will not be used.</summary>
    public static Basis? WithStandIn(Basis? basis) =>
        basis is null || IsGiven(basis)
            ? basis
            : new Basis(basis) { Mortality = new() { Exponential = new() { Force = 1 } } };
}
