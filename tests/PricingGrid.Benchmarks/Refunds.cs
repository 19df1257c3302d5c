using PricingGrid.Core;

namespace PricingGrid.Benchmarks;

/// <summary>Contracts with their bases, over ages 55 to 85 and forces of 1% to 6%: the work that the baselines do.</summary>
internal sealed class Refunds((Annuity Annuity, Basis Basis)[] cases)
{
    public const int Quotes = 31 * 6;

    public static Gompertz Law { get; } = new(modalAge: 90, dispersion: 10);

    /// <summary>No two neighbours have the same age, so none can use the work of the one before.</summary>
    public static (double Age, double Force)[] Cells { get; } =
    [
        .. from percent in Enumerable.Range(1, 6)
        from age in Enumerable.Range(55, 31)
        select ((double)age, percent / 100.0),
    ];

    public static Annuity Refund(double age, Payments payments) =>
        new(new Life(age), payments) { DeathBenefit = new CashRefund() };

    public static Refunds Of(Func<double, double, (Annuity, Basis)> make) =>
        new([.. Cells.Select(cell => make(cell.Age, cell.Force))]);

    public static Refunds Singly(Payments payments) =>
        Of((age, force) => (Refund(age, payments), new Basis(Law, Interest.Force(force))));

    public double MeanPrice()
    {
        double total = 0;
        foreach ((Annuity annuity, Basis basis) in cases)
            total += Pricer.Price(annuity, basis).Value;
        return total / cases.Length;
    }

    /// <summary>The same mean, with every sensitivity worked out on the way.</summary>
    public double MeanPriceWithSensitivities()
    {
        double total = 0;
        foreach ((Annuity annuity, Basis basis) in cases)
            total += Pricer.Sensitivities(annuity, basis)!.Price.Value;
        return total / cases.Length;
    }
}
