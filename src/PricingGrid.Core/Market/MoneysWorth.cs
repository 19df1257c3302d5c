namespace PricingGrid.Core;

/// <summary>What a market quote gives for its money. With M = premium ÷ income; the basis's loading, expenses and profit are ignored.</summary>
public sealed record MoneysWorth
{
    private MoneysWorth() { }

    /// <summary>The fair price ÷ M, which is Milevsky and Salisbury's ratio. Null if no fair price exists.</summary>
    public double? PriceRatio { get; private init; }

    /// <summary>The value of the benefits as sold, with any refund on M, ÷ M.</summary>
    public double ValueRatio { get; private init; }

    /// <summary>The loading at which M is the price: 1 / <see cref="ValueRatio"/> − 1.</summary>
    public double ImpliedLoading => 1 / ValueRatio - 1;

    /// <summary>The flat force of interest at which the value ratio is 1. Null if that is outside −0.2 to 1.</summary>
    public double? ImpliedForce { get; private init; }

    /// <summary>Judges a contract that sells a first-year income for a single premium.</summary>
    public static MoneysWorth Of(Annuity annuity, Basis basis, double premium, double income)
    {
        double market = MarketQuote.CheckPrice(
            Limits.Amount.Check(premium, nameof(premium)),
            Limits.Amount.Check(income, nameof(income))
        );
        Basis fair = basis with { Loading = 0, Expenses = default, Profit = null };
        Amount size = Amount.Income(income);
        double value = Pricer.Value(annuity, fair, market, size);
        if (!double.IsFinite(value))
            throw new RefusalException("basis", "On this basis the value of the refund as sold does not converge.");

        bool IsWorthThePremium(double force)
        {
            try
            {
                return Pricer.Value(annuity, fair with { Interest = Interest.Force(force) }, market, size) > market;
            }
            catch (RefusalException refusal)
            {
                return refusal.Cause != RefusalCause.Worthless;
            }
        }

        return new MoneysWorth
        {
            PriceRatio = Pricer.Price(annuity, fair, size) is { IsViable: true } price ? price.Value / market : null,
            ValueRatio = value / market,
            ImpliedForce = Bisection.Edge(IsWorthThePremium, Limits.Rate.Min, Limits.Rate.Max, 1e-15),
        };
    }
}
