namespace PricingGrid.Core;

/// <summary>Yearly death rates q at whole ages x from q / (1 − q) = A^((x + B)^C) + D × exp(−E × ln²(x / F)) + G × H^x.</summary>
/// <param name="A">The level of child mortality, 0 to 1.</param>
/// <param name="B">The age shift of infant mortality, 0 to 10.</param>
/// <param name="C">The decline of child mortality, 0 to 1.</param>
/// <param name="D">The height of the accident hump, 0 to 1.</param>
/// <param name="E">The narrowness of the hump, 0 to 1,000.</param>
/// <param name="F">The age at the hump, above 0 and to 130.</param>
/// <param name="G">The level of old-age mortality, 0 to 1.</param>
/// <param name="H">Its yearly growth factor, 1 to 3.</param>
public sealed record HeligmanPollard(double A, double B, double C, double D, double E, double F, double G, double H)
{
    /// <summary>A table of the formula's rates for the ages below <paramref name="limitAge"/>, and a rate of 1 at that age.</summary>
    /// <exception cref="ArgumentOutOfRangeException">A parameter is outside its range.</exception>
    public MortalityTable ToTable(int limitAge)
    {
        Limits.Share.Check(A, nameof(A));
        Limits.HeligmanPollardB.Check(B, nameof(B));
        Limits.Share.Check(C, nameof(C));
        Limits.Share.Check(D, nameof(D));
        Limits.HeligmanPollardE.Check(E, nameof(E));
        Limits.PositiveYears.Check(F, nameof(F));
        Limits.Share.Check(G, nameof(G));
        Limits.HeligmanPollardH.Check(H, nameof(H));
        Limits.PositiveYears.Check(limitAge, nameof(limitAge));
        return new MortalityTable(0, Enumerable.Range(0, limitAge).Select(RateAt).Append(1));
    }

    private double RateAt(int age)
    {
        double hump = age == 0 ? 0 : D * Math.Exp(-E * Math.Pow(Math.Log(age) - Math.Log(F), 2));
        double odds = Math.Pow(A, Math.Pow(age + B, C)) + hump + G * Math.Pow(H, age);
        return odds / (1 + odds);
    }
}
