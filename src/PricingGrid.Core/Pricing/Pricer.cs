namespace PricingGrid.Core;

/// <summary>
/// Joins a contract and a basis. Every method is safe on any thread, and throws a <see cref="RefusalException"/>
/// for terms that have no meaning together.
/// </summary>
public static class Pricer
{
    private const double LeastIncomeValue = 1e-9;

    /// <summary>The single premium for a first-year income of 1 a year, or that there is none.</summary>
    public static Price Price(Annuity annuity, Basis basis, Amount amount = default)
    {
        Price price = Solver.Solve(Checked(annuity, basis, amount));
        return price.IsViable && annuity.PremiumYears is { } years
            ? price with
            {
                AnnualPremium = price.Value / Valuation.Of(annuity.YearlyWhileAnyoneLives(years), basis).Income,
            }
            : price;
    }

    /// <summary>How the price moves with interest, age, loading and mortality; null if the contract is not viable.</summary>
    public static Sensitivities? Sensitivities(
        Annuity annuity,
        Basis basis,
        Amount amount = default,
        CancellationToken cancellation = default
    ) =>
        Price(annuity, basis, amount) is { IsViable: true } price
            ? new Derivatives(annuity, basis, amount, price).All(cancellation)
            : null;

    /// <summary>How far interest, loading and age can each move before the price ceases to exist.</summary>
    public static Viability Viability(
        Annuity annuity,
        Basis basis,
        Amount amount = default,
        CancellationToken cancellation = default
    ) => new Frontier(annuity, basis, amount, cancellation).All();

    /// <summary>The unloaded value of the income and the death benefit of a contract sold at the given price.</summary>
    public static double Value(Annuity annuity, Basis basis, double price)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(price);
        Valuation valuation = Checked(annuity, basis with { Expenses = default }, default).Valuation;
        return valuation.Income + valuation.DeathBenefit(price).Value;
    }

    /// <summary>What a user should know about how this contract is valued on this basis.</summary>
    public static IReadOnlyList<string> Warnings(Annuity annuity, Basis basis)
    {
        Check(annuity, basis);
        return WarningsOnceChecked(annuity, basis);
    }

    /// <summary>The warnings for a contract that has just been priced on this basis.</summary>
    internal static IReadOnlyList<string> WarningsOnceChecked(Annuity annuity, Basis basis)
    {
        IEnumerable<string> warnings = basis.Mortality.Warnings(annuity.Annuitant);
        if (annuity.Joint is { } joint)
            warnings = warnings.Concat(basis.Mortality.Warnings(joint.Partner));
        if (annuity.YearsToRefundLimit == 0)
            warnings = warnings.Append(
                "The annuitant has already reached the cash refund's untilAge, so nothing is refunded."
            );
        return warnings.Distinct().ToArray();
    }

    /// <summary>The refusals that need no arithmetic.</summary>
    internal static void Check(Annuity annuity, Basis basis)
    {
        ContractRules.Check(annuity);
        basis.Mortality.Check(annuity.Annuitant, "contract.annuitant");
        if (annuity.Joint is { } joint)
            basis.Mortality.Check(joint.Partner, "contract.joint.partner");
    }

    private static Equation Checked(Annuity annuity, Basis basis, Amount amount)
    {
        Check(annuity, basis);
        var equation = new Equation(annuity, basis, amount);
        if (!double.IsFinite(equation.Valuation.Income))
            throw Terms.TooSlow();
        return equation.Valuation.Income >= LeastIncomeValue ? equation : throw Worthless(annuity);
    }

    private static RefusalException Worthless(Annuity annuity) =>
        annuity.Payments.DeferralYears > 0
            ? new(
                "contract.payments.deferralYears",
                "The income is worth less than 1e-9: almost nobody lives to receive it, or it is discounted away.",
                RefusalCause.Worthless
            )
            : new(
                "contract.annuitant.age",
                "The income is worth less than 1e-9: on this basis almost nobody of this age lives to receive it.",
                RefusalCause.Worthless
            );
}
