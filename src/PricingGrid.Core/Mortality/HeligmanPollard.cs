namespace PricingGrid.Core;

/// <summary>Yearly death rates q at whole ages x from q / (1 − q) = A^((x + B)^C) + D × exp(−E × ln²(x / F)) + G × H^x.</summary>
/// <param name="A">The level of child mortality.</param>
/// <param name="B">The age shift of infant mortality.</param>
/// <param name="C">The decline of child mortality.</param>
/// <param name="D">The height of the accident hump.</param>
/// <param name="E">The narrowness of the hump.</param>
/// <param name="F">The age at the hump.</param>
/// <param name="G">The level of old-age mortality.</param>
/// <param name="H">Its yearly growth factor.</param>
public sealed record HeligmanPollard(double A, double B, double C, double D, double E, double F, double G, double H)
{
    /// <summary>A table of the formula's rates for the ages below <paramref name="limitAge"/>, and a rate of 1 at that age.</summary>
    public MortalityTable ToTable(int limitAge)
    {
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
