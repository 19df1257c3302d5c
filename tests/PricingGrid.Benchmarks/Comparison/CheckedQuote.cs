using PricingGrid.Api.V1;

namespace PricingGrid.Benchmarks;

/// <summary>A request for a monthly cash refund on Gompertz (90, 10), and the library's price for it.</summary>
internal sealed class CheckedQuote(double age, double force)
{
    private static readonly CheckedQuote[] All =
    [
        .. from age in Enumerable.Range(55, 31)
        from percent in Enumerable.Range(1, 6)
        select new CheckedQuote(age, percent / 100.0),
    ];

    private readonly double price = Core
        .Pricer.Price(
            new Core.Annuity(new Core.Life(age), Core.Payments.Monthly) { DeathBenefit = new Core.CashRefund() },
            new Core.Basis(new Core.Gompertz(modalAge: 90, dispersion: 10), Core.Interest.Force(force))
        )
        .Value;

    public QuoteRequest Request { get; } =
        new()
        {
            Contract = new()
            {
                Annuitant = new() { Age = age },
                CashRefund = new(),
            },
            Basis = new()
            {
                Mortality = new()
                {
                    Gompertz = new() { ModalAge = 90, Dispersion = 10 },
                },
                Interest = new() { Force = force },
            },
            Premium = 100_000,
        };

    /// <summary>Goes round ages 55 to 85 and forces of 1% to 6%.</summary>
    public static CheckedQuote At(int index) => All[index % All.Length];

    public void Check(QuoteResponse? answer)
    {
        if (answer is not { Viable: true } || Math.Abs(answer.Price / price - 1) > 1e-12)
            throw new InvalidOperationException(
                $"At {age} and {force} the library's price is {price}, but the service answers {answer}."
            );
    }
}
