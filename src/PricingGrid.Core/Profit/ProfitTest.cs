namespace PricingGrid.Core;

/// <summary>What one contract earns its shareholders year by year, under the basis's <see cref="Basis.Profit"/>. Amounts are money.</summary>
public sealed class ProfitTest
{
    // A year loses money if it loses more than this share of the premium.
    private const double NoticeableLoss = 1e-6;

    // The list of years ends when no more than this share of the premium is left to reserve or to pay.
    private const double Negligible = 1e-10;

    private const double LowestReturn = -0.2;

    private readonly ProfitYear[] years;

    private ProfitTest(ProfitModel model, double price, Amount amount)
    {
        Price = price;
        Income = amount.IncomeAt(price);
        Premium = amount.PremiumAt(price);

        ProfitYear[] all = model.YearsAt(price);
        int last = Array.FindLastIndex(all, year => Math.Abs(year.Benefits) + year.Expenses > Negligible * Premium);
        years = all[..(Math.Max(0, last) + 1)];
        ValueOfNewBusiness = ValueOf(all, discount: 1 / (1 + model.Rules.HurdleRate));
        Warnings = [.. WarningsFor(PatternOf(all, Premium))];
    }

    /// <summary>The single premium for each unit of first-year income.</summary>
    public double Price { get; }

    /// <summary>The first year's income.</summary>
    public double Income { get; }

    /// <summary>The single premium.</summary>
    public double Premium { get; }

    /// <summary>The earnings, discounted at the hurdle rate. It is 0 at the price that <see cref="Pricer"/> finds.</summary>
    public double ValueOfNewBusiness { get; }

    /// <summary>That value as a share of the premium.</summary>
    public double Margin => ValueOfNewBusiness / Premium;

    /// <summary>What the shareholders put in at the sale.</summary>
    public double Strain => 0 - years[0].Earnings;

    /// <summary>The rate above −0.2 at which the earnings are worth 0. Null unless there is a strain and exactly one such rate.</summary>
    public double? ReturnOnCapital
    {
        get
        {
            if (Strain <= 0)
                return null;

            // A discount factor of 0 stands for an infinite rate, at which the earnings are worth the first year's alone.
            const int Steps = 2000;
            double DiscountAt(int step) => step / (Steps * (1 + LowestReturn));
            bool IsLoss(double discount) => ValueOf(years, discount) < 0;

            bool[] isLoss = [.. Enumerable.Range(0, Steps + 1).Select(step => IsLoss(DiscountAt(step)))];
            int[] changes = [.. Enumerable.Range(0, Steps).Where(step => isLoss[step] != isLoss[step + 1])];
            return changes is [int only]
                ? 1 / Bisection.Edge(IsLoss, DiscountAt(only), DiscountAt(only + 1)) - 1
                : null;
        }
    }

    /// <summary>The first year in which the earnings so far, not discounted, are not negative; null if there is none.</summary>
    public int? BreakEvenYear
    {
        get
        {
            double soFar = 0;
            for (int year = 0; year < years.Length; year++)
            {
                soFar += years[year].Earnings;
                if (soFar >= 0)
                    return year;
            }

            return null;
        }
    }

    /// <summary>From the sale, which is year 0, until nothing is left in reserve.</summary>
    public IReadOnlyList<ProfitYear> Years => years.AsReadOnly();

    /// <summary>Why a hurdle rate may say little about this contract.</summary>
    public IReadOnlyList<string> Warnings { get; }

    /// <summary>Tests the price that earns the hurdle rate; null if there is none.</summary>
    /// <exception cref="RefusalException">The basis has no <see cref="Basis.Profit"/>, or the terms have no meaning together.</exception>
    public static ProfitTest? Of(Annuity annuity, Basis basis, Amount amount = default)
    {
        using var model = new ProfitModel(annuity, basis, amount);
        Price price = Pricer.Price(annuity, basis, amount);
        return price.IsViable ? new ProfitTest(model, price.Value, amount) : null;
    }

    /// <summary>Tests a contract that sells a first-year income for a single premium. Nothing is solved.</summary>
    /// <exception cref="RefusalException">The basis has no <see cref="Basis.Profit"/>, or the terms have no meaning together.</exception>
    public static ProfitTest AsSold(Annuity annuity, Basis basis, double premium, double income)
    {
        double price = MarketQuote.CheckPrice(
            Limits.Amount.Check(premium, nameof(premium)),
            Limits.Amount.Check(income, nameof(income))
        );
        return AtPrice(annuity, basis, price, Amount.Premium(premium));
    }

    internal static ProfitTest AtPrice(Annuity annuity, Basis basis, double price, Amount amount)
    {
        using var model = new ProfitModel(annuity, basis, amount);
        return new ProfitTest(model, price, amount);
    }

    internal static EarningsPattern PatternOf(ProfitYear[] years, double premium)
    {
        // Rounding must not make a profit of earnings that are 0.
        EarningsPattern pattern =
            years[0].Earnings > Negligible * premium ? EarningsPattern.NoStrain : EarningsPattern.Usual;
        foreach (ProfitYear year in years.AsSpan(1))
        {
            if (year.Earnings < -NoticeableLoss * premium)
                return pattern | EarningsPattern.LaterLoss;
        }

        return pattern;
    }

    internal static IEnumerable<string> WarningsFor(EarningsPattern pattern)
    {
        if (pattern.HasFlag(EarningsPattern.NoStrain))
            yield return "The earnings at the sale are positive, so no capital is put in and the hurdle rate says little about this contract.";
        if (pattern.HasFlag(EarningsPattern.LaterLoss))
            yield return "A year after the sale makes a loss, so the hurdle rate says little about this contract. The reserve basis may be too weak.";
    }

    private static double ValueOf(ProfitYear[] years, double discount)
    {
        double value = 0;
        for (int year = years.Length - 1; year >= 0; year--)
            value = years[year].Earnings + discount * value;
        return value;
    }
}

/// <summary>The ways in which earnings differ from a strain at the sale and profits after it.</summary>
[Flags]
internal enum EarningsPattern : byte
{
    Usual = 0,
    NoStrain = 1,
    LaterLoss = 2,
}
