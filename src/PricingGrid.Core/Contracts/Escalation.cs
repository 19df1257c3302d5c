namespace PricingGrid.Core;

/// <summary>A yearly step in an income. The default is a level income.</summary>
public readonly record struct Escalation
{
    private Escalation(double rate, bool isSimple) => (Rate, IsSimple) = (rate, isSimple);

    /// <summary>The step, as a fraction.</summary>
    public double Rate { get; }

    /// <summary>Whether each step is a share of the first year's income, not of the last year's.</summary>
    public bool IsSimple { get; }

    /// <summary>The force at which the income grows in the long run.</summary>
    internal double Growth => IsSimple || Rate == 0 ? 0 : NearOne.Log1P(Rate);

    /// <summary>The sum of all the years' incomes, which is finite when they shrink.</summary>
    internal double Total => Rate < 0 ? -1 / Rate : double.PositiveInfinity;

    /// <summary>An income of (1 + rate)^n in year n = 0, 1, …; the rate is from −0.2 to 0.2.</summary>
    public static Escalation Compound(double rate) =>
        new(Limits.CompoundEscalation.Check(rate, nameof(rate)), isSimple: false);

    /// <summary>An income of 1 + rate × n in year n = 0, 1, …; the rate is from 0 to 0.2.</summary>
    public static Escalation Simple(double rate) =>
        new(Limits.SimpleEscalation.Check(rate, nameof(rate)), isSimple: true);

    internal double IncomeIn(double year) => IsSimple || Rate == 0 ? 1 + Rate * year : Math.Exp(Growth * year);

    /// <summary>What a steady income has paid after this many years, which may be fractional.</summary>
    internal double PaidAfter(double years)
    {
        if (Rate == 0)
            return years;
        double whole = Math.Floor(years);
        double before = IsSimple ? whole + Rate * whole * (whole - 1) / 2 : NearOne.ExpM1(Growth * whole) / Rate;
        return before + (years - whole) * IncomeIn(whole);
    }

    /// <summary>The inverse of <see cref="PaidAfter"/>; infinite if the payments never total the amount.</summary>
    internal double YearsToPay(double amount)
    {
        if (Rate == 0)
            return amount;
        if (amount >= Total)
            return double.PositiveInfinity;
        double level = 1 - Rate / 2;
        double whole = Math.Floor(
            IsSimple
                ? 2 * amount / (level + Math.Sqrt(level * level + 2 * Rate * amount))
                : NearOne.Log1P(amount * Rate) / Growth
        );
        return whole + Math.Clamp((amount - PaidAfter(whole)) / IncomeIn(whole), 0, 1);
    }
}
