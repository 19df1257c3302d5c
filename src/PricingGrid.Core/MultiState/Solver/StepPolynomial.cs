namespace PricingGrid.Core;

/// <summary>A function of time within one step: atStart + x × a polynomial in x, where x is the share of the step gone.</summary>
internal readonly struct StepPolynomial(double start, double length, double atStart, Lanes coefficients)
{
    private readonly Lanes coefficients = coefficients;

    /// <summary>The polynomial through a value at the start and values at the <see cref="RadauRule"/>'s nodes.</summary>
    public static StepPolynomial Through(double start, double length, double atStart, Lanes atNodes) =>
        new(start, length, atStart, RadauRule.Coefficients((atNodes - Vector512.Create(atStart)) / RadauRule.Nodes));

    public double At(double time)
    {
        double x = (time - start) / length;
        return atStart + x * RadauRule.Evaluate(coefficients, x);
    }

    public Lanes At(Lanes times)
    {
        Lanes x = (times - Vector512.Create(start)) / length;
        return Vector512.Create(atStart) + x * RadauRule.Evaluate(coefficients, x);
    }
}
