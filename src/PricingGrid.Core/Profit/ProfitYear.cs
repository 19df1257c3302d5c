using System.Runtime.CompilerServices;

namespace PricingGrid.Core;

/// <summary>
/// The shareholders' position at a whole year t, for each contract sold: money. Year 0 is the sale, and each later one closes
/// the year before it.
/// <code>earnings = premium − benefits − expenses + interest − rise in the reserve − tax − rise in the capital</code>
/// </summary>
public readonly record struct ProfitYear
{
    /// <summary>What can be distributed at t, or must be put in if it is negative.</summary>
    public double Earnings { get; private init; }

    /// <summary>The expected statutory reserve at t.</summary>
    public double Reserve { get; private init; }

    /// <summary>The capital that is held beside it.</summary>
    public double Capital { get; private init; }

    /// <summary>The year's expected benefits, accumulated to t.</summary>
    public double Benefits { get; private init; }

    /// <summary>The expenses of the sale in year 0, and later the yearly expense, accumulated to t.</summary>
    public double Expenses { get; private init; }

    /// <summary>What the opening reserve and capital earn in the year.</summary>
    public double Interest { get; private init; }

    /// <summary>The tax on the year's profit; negative for a loss.</summary>
    public double Tax { get; private init; }

    /// <summary>Year 0, in which the premium comes in and the reserve and the capital are set up.</summary>
    internal static ProfitYear OfSale(Profit rules, double premium, double expenses, double reserve) =>
        Close(rules, opening: default, premium, benefits: 0, expenses, earnedRate: 0, reserve);

    /// <summary>The year after this one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal ProfitYear Next(Profit rules, double benefits, double expenses, double earnedRate, double reserve) =>
        Close(rules, this, premium: 0, benefits, expenses, earnedRate, reserve);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ProfitYear Close(
        Profit rules,
        in ProfitYear opening,
        double premium,
        double benefits,
        double expenses,
        double earnedRate,
        double reserve
    )
    {
        double capital = rules.CapitalShare * reserve;
        double interest = (opening.Reserve + opening.Capital) * earnedRate;
        double profitBeforeTax = premium - benefits - expenses + interest - (reserve - opening.Reserve);
        double tax = rules.TaxRate * profitBeforeTax;
        return new ProfitYear
        {
            Earnings = profitBeforeTax - tax - (capital - opening.Capital),
            Reserve = reserve,
            Capital = capital,
            Benefits = benefits,
            Expenses = expenses,
            Interest = interest,
            Tax = tax,
        };
    }
}
