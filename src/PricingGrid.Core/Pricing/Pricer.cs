namespace PricingGrid.Core;

/// <summary>
/// Joins a contract and a basis. Every method is safe on any thread, and throws a <see cref="RefusalException"/>
/// for terms that have no meaning together.
/// </summary>
public static class Pricer
{
    /// <summary>A price above this many times the income suggests a slip in the inputs.</summary>
    internal const double SuspectPrice = 1000;

    internal const string SuspectPriceWarning =
        "The price is more than 1,000 times the first year's income. Check the interest, the escalation and any amounts of money, which count against an income of 1 unless a premium or an income is given.";

    private const double LeastIncomeValue = 1e-9;

    /// <summary>The single premium for a first-year income of 1 a year, or that there is none. With a <see cref="Basis.Profit"/>, it earns the hurdle rate.</summary>
    public static Price Price(Annuity annuity, Basis basis, Amount amount = default)
    {
        using Workspace workspace = Workspace.Borrow();
        return Price(workspace, annuity, basis, amount);
    }

    /// <summary>
    /// The prices of one contract on many bases, as for a row of a grid. Each agrees with its single <see cref="Price(Annuity, Basis, Amount)"/> to 1e-12,
    /// and does not depend on the other bases. From about ten bases on it is several times as fast, if neighbours have the same
    /// <see cref="Mortality"/> instance and differ only in the loading, the flat rate, or how one curve was <see cref="Interest.Shifted"/>.
    /// </summary>
    /// <param name="annuity">The contract.</param>
    /// <param name="bases">The bases.</param>
    /// <param name="prices">Takes the price on each basis. It must be as long as they are.</param>
    /// <param name="amount">The contract's size.</param>
    public static void PriceOnEach(
        Annuity annuity,
        ReadOnlySpan<Basis> bases,
        Span<Price> prices,
        Amount amount = default
    )
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(prices.Length, bases.Length, nameof(prices));
        using Workspace workspace = Workspace.Borrow();
        workspace.GridPricer.Price(workspace, annuity, bases, amount, prices);
        for (int i = 0; i < prices.Length; i++)
        {
            if (GridPricer.IsLeftForSingleQuote(prices[i]))
                prices[i] = Price(workspace, annuity, bases[i], amount);
        }
    }

    /// <summary>How the price moves with interest, age, loading and mortality; null if the contract is not viable.</summary>
    public static Sensitivities? Sensitivities(
        Annuity annuity,
        Basis basis,
        Amount amount = default,
        CancellationToken cancellation = default
    )
    {
        using Workspace workspace = Workspace.Borrow();
        Price price = Price(workspace, annuity, basis, amount);
        return price.IsViable ? Derivatives.Of(workspace, annuity, basis, amount, price).All(cancellation) : null;
    }

    /// <summary>How far interest, loading and age can each move before the price ceases to exist.</summary>
    public static Viability Viability(
        Annuity annuity,
        Basis basis,
        Amount amount = default,
        CancellationToken cancellation = default
    )
    {
        using Workspace workspace = Workspace.Borrow();
        return new ViabilityBounds(workspace, annuity, basis, amount, cancellation).All();
    }

    /// <summary>The unloaded value of the income and the death benefit of a contract sold at the given price, for an income of 1.</summary>
    public static double Value(Annuity annuity, Basis basis, double price) => Value(annuity, basis, price, default);

    /// <summary>The same, for each unit of income of a contract of the given size. Only a <see cref="LumpSum"/> makes the size matter.</summary>
    public static double Value(Annuity annuity, Basis basis, double price, Amount amount)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(price);
        using Workspace workspace = Workspace.Borrow();
        Valuation valuation = workspace.Value(workspace.Resolve(annuity, basis), basis.Interest);
        CheckIncome(valuation, annuity);
        return valuation.Income + valuation.DeathBenefit(price, amount).Value;
    }

    /// <summary>The value, in money, of the benefits that a contract in force has still to pay. Loading and expenses play no part.</summary>
    public static double Value(ContractInForce contract, Basis basis)
    {
        var sold = PricedContract.InForce(contract, basis);
        ContractRules.CheckInterest(sold.Benefits, basis.Interest);
        using Workspace workspace = Workspace.Borrow();
        Valuation valuation = workspace.Value(sold.Contract, basis.Interest);
        double value = sold.Income * (valuation.Income + valuation.DeathBenefit(sold.Price, sold.Size).Value);
        return double.IsFinite(value) ? value : throw Horizon.TooSlow();
    }

    /// <summary>What a user should know about how this contract is valued on this basis.</summary>
    public static IReadOnlyList<string> Warnings(Annuity annuity, Basis basis) => Warnings(annuity, basis, default);

    /// <summary>The same, and about the price that was found for it.</summary>
    public static IReadOnlyList<string> Warnings(Annuity annuity, Basis basis, Price price)
    {
        using Workspace workspace = Workspace.Borrow();
        return Warnings(workspace, annuity, basis, price);
    }

    internal static IReadOnlyList<string> Warnings(Workspace workspace, Annuity annuity, Basis basis, in Price price)
    {
        List<string> warnings = [];
        workspace.Resolve(annuity, basis).AddWarnings(warnings);
        warnings.AddRange(basis.Interest.Warnings);
        if (basis.Profit is { } profit)
        {
            ProfitModel.OnReserveBasis(annuity, profit, default).Contract.AddWarnings(warnings);
            warnings.AddRange(profit.ReserveBasis.Interest.Warnings);
            warnings.AddRange(ProfitTest.WarningsFor(price.Earnings));
        }

        if (price.Value > SuspectPrice)
            warnings.Add(SuspectPriceWarning);
        return warnings.Count > 1 ? [.. warnings.Distinct()] : warnings;
    }

    /// <summary>The refusals that need no arithmetic.</summary>
    internal static void Check(Annuity annuity, Basis basis)
    {
        using Workspace workspace = Workspace.Borrow();
        workspace.Resolve(annuity, basis);
    }

    internal static Price Price(Workspace workspace, Annuity annuity, Basis basis, Amount amount)
    {
        var equation = new Equation(workspace, annuity, basis, amount);
        CheckIncome(equation.Valuation, annuity);
        EarningsPattern earnings = EarningsPattern.Usual;
        Root root = basis.Profit is null
            ? Solver.Solve(equation)
            : SolveForHurdleRate(equation, annuity, basis, amount, out earnings);

        ResolvedContract contract = equation.Valuation.Terms.Contract;
        bool isViable = root.Price > 0;
        bool dependsOnSize = Core.Price.DependsOnSize(basis.Expenses, contract.OnDeath);
        return new Price
        {
            Value = root.Price,
            IncomeValue = isViable ? equation.Valuation.Income : double.NaN,
            DeathBenefitValue = root.DeathBenefit < 0 ? 0 : root.DeathBenefit,
            AnnualPremium =
                isViable && annuity.PremiumYears is { } years
                    ? root.Price / workspace.YearlyPremiumFactor(contract, years, basis.Interest)
                    : null,
            Earnings = earnings,
            SizedAnnuity = dependsOnSize ? annuity : null,
            SizedBasis = dependsOnSize ? basis : null,
        };
    }

    /// <summary>The plain equation, on the best estimate, gives the first price to try and the value of the death benefit.</summary>
    private static Root SolveForHurdleRate(
        in Equation plain,
        Annuity annuity,
        Basis basis,
        Amount amount,
        out EarningsPattern earnings
    )
    {
        earnings = EarningsPattern.Usual;
        using var model = new ProfitModel(annuity, basis, amount);
        double plainPrice = Solver.Solve(plain).Price;

        // With no interest on either basis the shortfall only flattens out, and rounding would pick an arbitrary root.
        if (double.IsNaN(plainPrice) && basis.Interest.IsZero && model.Rules.ReserveBasis.Interest.IsZero)
            return Root.None;

        double price = HurdleSolver.Solve(
            model,
            amount,
            firstTry: plainPrice > 0 ? plainPrice : plain.Valuation.Income
        );
        if (!(price > 0))
            return Root.None;

        earnings = ProfitTest.PatternOf(model.YearsAt(price), amount.PremiumAt(price));
        return new Root(price, plain.DeathBenefit(price).Value);
    }

    private static void CheckIncome(Valuation valuation, Annuity annuity)
    {
        if (!double.IsFinite(valuation.Income))
            throw Horizon.TooSlow();
        if (valuation.Income < LeastIncomeValue)
            throw Worthless(annuity);
    }

    private static RefusalException Worthless(Annuity annuity)
    {
        (string parameter, string cause) = annuity switch
        {
            { Joint: { BothShare: 0, AnnuitantShare: 0, PartnerShare: 0 } } => (
                "annuity.Joint.BothShare",
                "every one of its shares is 0"
            ),
            { YearsToStart: > 0 } => (
                annuity.StartParameter,
                "almost nobody lives to receive it, or it is discounted away"
            ),
            _ => ("annuity.Annuitant.Age", "on this basis almost nobody of this age lives to receive it"),
        };
        return new RefusalException(parameter, $"The income is worth less than 1e-9: {cause}.", RefusalCause.Worthless);
    }
}
