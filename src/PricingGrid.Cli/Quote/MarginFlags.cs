namespace PricingGrid.Cli;

/// <summary>The flags for what a premium must pay for besides the benefits: a loading or a return on capital, and expenses.</summary>
internal sealed class MarginFlags(Flags flags)
{
    private readonly Option<double?> loading = flags.Fraction(
        "--loading",
        "loading",
        "The insurer's margin, as 5%. Default: 0."
    );
    private readonly Option<double?> premiumShare = flags.Fraction(
        "--premium-share",
        "premiumShare",
        "Tax and commission as a share of the premium. Default: 0."
    );
    private readonly Option<double?> upfront = flags.Money(
        "--upfront",
        "upfront",
        "The expense of a sale, in money. Default: 0."
    );
    private readonly Option<double?> perYear = flags.Money(
        "--per-year",
        "perYear",
        "The yearly expense while anyone lives, in money. Default: 0."
    );
    private readonly Option<double?> hurdleRate = flags.Fraction(
        "--hurdle-rate",
        "hurdleRate",
        "Instead of --loading: price so that shareholders earn this return; needs --reserve-basis."
    );
    private readonly Option<double?> capitalShare = flags.Fraction(
        "--capital-share",
        "capitalShare",
        "With --hurdle-rate: the capital held, as a share of the reserve. Default: 0."
    );
    private readonly Option<double?> taxRate = flags.Fraction(
        "--tax-rate",
        "taxRate",
        "With --hurdle-rate: the tax on profits. Default: 0."
    );

    public Option<string?> ReserveBasis { get; } =
        flags.Word(
            "--reserve-basis",
            "BASIS",
            "reserveBasis",
            "With --hurdle-rate: the statutory mortality and interest, as a saved name, a recipe or a file."
        );

    /// <summary>Changes the basis as the flags say. A reserve basis is only named here.</summary>
    public void Apply(Basis basis, ParseResult line)
    {
        basis.Loading = line.GetValue(loading) ?? basis.Loading;
        if (Flags.AnyGiven(line, premiumShare, upfront, perYear))
        {
            Expenses expenses = basis.Expenses ??= new Expenses();
            expenses.PremiumShare = line.GetValue(premiumShare) ?? expenses.PremiumShare;
            expenses.Upfront = line.GetValue(upfront) ?? expenses.Upfront;
            expenses.PerYear = line.GetValue(perYear) ?? expenses.PerYear;
        }

        if (Flags.AnyGiven(line, hurdleRate, capitalShare, taxRate, ReserveBasis))
            ApplyProfit(basis.Profit ??= new Profit(), line);
    }

    private void ApplyProfit(Profit profit, ParseResult line)
    {
        if (line.GetValue(hurdleRate) is { } hurdle)
            profit.HurdleRate = hurdle;
        if (line.GetValue(ReserveBasis) is { } source)
            profit.ReserveBasis = new Basis { Id = source };
        profit.CapitalShare = line.GetValue(capitalShare) ?? profit.CapitalShare;
        profit.TaxRate = line.GetValue(taxRate) ?? profit.TaxRate;
        Flags.Need(line, profit.HasHurdleRate, hurdleRate.Name, capitalShare, taxRate, ReserveBasis);
        Flags.Need(line, profit.ReserveBasis is not null, ReserveBasis.Name, hurdleRate);
    }
}
