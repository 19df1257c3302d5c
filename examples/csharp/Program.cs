// Prices a cash refund annuity by the service, sweeps it over ages as a job, and prices it again with the library alone.
// Usage: dotnet run -- [GRPC_ADDRESS], with any key in PRICINGGRID_KEY.
using Microsoft.Extensions.DependencyInjection;
using PricingGrid.Api;
using PricingGrid.Api.V1;
using Core = PricingGrid.Core;

await using ServiceProvider services = new ServiceCollection()
    .AddPricingGridClient(options =>
    {
        options.Address = new Uri(args.FirstOrDefault() ?? "http://127.0.0.1:5081");
        options.Key = Environment.GetEnvironmentVariable("PRICINGGRID_KEY");
    })
    .BuildServiceProvider();
PricingGridClient client = services.GetRequiredService<PricingGridClient>();

var quote = new QuoteRequest
{
    Contract = new()
    {
        Annuitant = new() { Age = 65 },
        Payments = new() { Frequency = Frequency.Continuous },
        CashRefund = new(),
    },
    Basis = new()
    {
        Mortality = new()
        {
            Gompertz = new() { ModalAge = 90, Dispersion = 10 },
        },
        Interest = new() { Force = 0.02 },
    },
    Premium = 100_000,
};
QuoteResponse answer = await client.Pricing.QuoteAsync(quote);
Console.WriteLine($"quote: {answer.Price:F5}");

var sweep = new Sweep
{
    Quote = quote,
    Axes =
    {
        new Axis { Parameter = Parameter.Age, Values = { 55, 65, 75 } },
    },
};
await foreach (ResultBlock block in client.RunJobAsync(new SubmitJobRequest { Sweep = sweep }))
{
    ResultColumn ages = block.Columns.Single(column => column.Name == "age"),
        prices = block.Columns.Single(column => column.Name == "price");
    for (int row = 0; row < block.RowCount; row++)
        Console.WriteLine($"age {ages.Numbers[row]}: {prices.Numbers[row]:F5}");
}

var basis = new Core.Basis(new Core.Gompertz(modalAge: 90, dispersion: 10), Core.Interest.Force(0.02));
var annuity = new Core.Annuity(new Core.Life(age: 65), Core.Payments.Continuous)
{
    DeathBenefit = new Core.CashRefund(),
};
Console.WriteLine($"library: {100_000 / Core.Pricer.Price(annuity, basis).IncomeFor(premium: 100_000):F5}");
