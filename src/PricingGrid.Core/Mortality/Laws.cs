namespace PricingGrid.Core;

/// <summary>The force of mortality at age x is constantForce + exp((x − modalAge) / dispersion) / dispersion.</summary>
/// <param name="modalAge">Years, 40 to 130.</param>
/// <param name="dispersion">Years, 1 to 30.</param>
/// <param name="constantForce">A year, 0 to 2.</param>
public sealed class Gompertz(double modalAge, double dispersion, double constantForce = 0)
    : MortalityLaw(constantForce, 1 / dispersion, modalAge)
{
    /// <summary>The commonest age at death, but for the constant force.</summary>
    public double ModalAge { get; } = Limits.ModalAge.Check(modalAge);

    /// <summary>The years in which the force grows by a factor of e.</summary>
    public double Dispersion { get; } = Limits.Dispersion.Check(dispersion);

    /// <summary>The part of the force that does not depend on age.</summary>
    public double ConstantForce { get; } = Limits.ConstantForce.Check(constantForce);
}

/// <summary>The force of mortality at age x is a + b × c^x.</summary>
/// <param name="a">A year, 0 to 2.</param>
/// <param name="b">A year: above 0, to 1.</param>
/// <param name="c">Above 1, to 3.</param>
public sealed class Makeham(double a, double b, double c)
    : MortalityLaw(a, Math.Log(c), (Math.Log(Math.Log(c)) - Math.Log(b)) / Math.Log(c))
{
    /// <summary>The part of the force that does not depend on age.</summary>
    public double A { get; } = Limits.ConstantForce.Check(a);

    /// <summary>The rest of the force at birth.</summary>
    public double B { get; } = Limits.MakehamB.Check(b);

    /// <summary>Its yearly growth factor.</summary>
    public double C { get; } = Limits.MakehamC.Check(c);
}

/// <summary>The same force of mortality at every age.</summary>
/// <param name="force">A year: above 0, to 2.</param>
public sealed class Exponential(double force) : MortalityLaw(force, growth: 0, modalAge: 0)
{
    /// <summary>The force of mortality.</summary>
    public double Force { get; } = Limits.ExponentialForce.Check(force);
}
