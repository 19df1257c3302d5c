namespace PricingGrid.Core;

/// <summary>
/// How lives end: a law, a <see cref="MortalityTable"/>, one for each sex or class, or a law of your own from
/// <see cref="FromSurvivalFunction"/>. Every instance is immutable, and safe on any thread.
/// </summary>
public abstract class Mortality
{
    private protected Mortality() { }

    /// <summary>Whether every life has a table's yearly rates, and none a law.</summary>
    internal virtual bool IsMadeOfTables => false;

    /// <summary>A law of your own. It serves every calculation, but more slowly than the built-in laws and tables.</summary>
    /// <param name="survivalToAge">
    /// The chance, at birth, of reaching any age, or a fixed multiple of it such as l(x). It must never rise, and should be
    /// smooth between whole ages. It may reach 0. A life's multiplier scales the force of mortality.
    /// </param>
    public static Mortality FromSurvivalFunction(Func<double, double> survivalToAge)
    {
        ArgumentNullException.ThrowIfNull(survivalToAge);
        return new FunctionMortality(survivalToAge);
    }

    /// <summary>The chance that the life is alive after the given years, if its income has already started.</summary>
    /// <exception cref="RefusalException">There are no rates for this life.</exception>
    public double Survival(Life life, double years)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(years);
        return CurveFor(new InsuredLife(life)).At(years);
    }

    /// <summary>This mortality, scaled for every life exactly as a life's own multiplier scales it. The two multiply.</summary>
    /// <param name="multiplier">Above 0, to 100.</param>
    public Mortality WithMultiplier(double multiplier) =>
        new AdjustedMortality(this, Limits.Multiplier.Check(multiplier, nameof(multiplier)), ageOffset: 0);

    /// <summary>This mortality, with its scale and age factors, read at each age plus an offset. Calendar years do not move.</summary>
    /// <param name="years">From −50 to 50; −2 is a two-year setback.</param>
    public Mortality WithAgeOffset(int years) =>
        new AdjustedMortality(this, multiplier: 1, (int)Limits.AgeOffset.Check(years, nameof(years)));

    /// <summary>
    /// Another mortality until the income starts, and this one from then on: an employee table before a retiree table.
    /// The other also supplies any age below this table's first. Past its own last age, this one applies.
    /// </summary>
    public Mortality WithBeforeStart(Mortality beforeStart)
    {
        ArgumentNullException.ThrowIfNull(beforeStart);
        return new MortalityWithBeforeStart(this, beforeStart);
    }

    /// <summary>Nobody dies before the income starts, and this mortality applies from then on.</summary>
    public Mortality WithNoDeathsBeforeStart() => new MortalityWithBeforeStart(this, beforeStart: null);

    /// <summary>One life's survival. A life that has no rates here is refused.</summary>
    /// <param name="life">The life.</param>
    /// <param name="spare">A curve that is no longer needed, which may be filled again to save allocating one.</param>
    internal abstract SurvivalCurve CurveFor(in InsuredLife life, SurvivalCurve? spare = null);

    /// <summary>The same, but with a table's last rate going on to age 254 if it has no rate of 1. That suits rates of claim.</summary>
    internal virtual Mortality Extended() => this;

    /// <summary>The Gompertz law beneath any adjustments, if it is the main mortality of both sexes. Sweeps and calibrations vary it.</summary>
    internal virtual Gompertz? MainLaw => this as Gompertz;

    /// <summary>The same adjustments on another <see cref="MainLaw"/>.</summary>
    internal virtual Mortality WithMainLaw(Gompertz law) => law;

    /// <summary>The times between which there are rates for a life. A law has them at all times.</summary>
    internal virtual TimeWithRates TimeWithRatesFor(in InsuredLife life) =>
        new(double.NegativeInfinity, double.PositiveInfinity);
}

/// <summary>The times at which a life reaches a table's first age, and passes the last age that it gives.</summary>
internal readonly record struct TimeWithRates(double From, double Until);
