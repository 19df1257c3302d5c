using Google.Rpc;
using PricingGrid.Engine;

namespace PricingGrid.Cli;

internal sealed class QuoteCommand : Command
{
    private readonly Flags flags;
    private readonly Option<double?> premium,
        income;
    private readonly ContractFlags contractFlags;
    private readonly BasisFlags basisFlags;

    public QuoteCommand()
        : base("quote", "Show what the products cost, side by side, and the basis that was used.")
    {
        flags = new Flags(this);
        premium = flags.Number("--premium", "premium", "The single premium.");
        income = flags.Number("--income", "income", "Instead of --premium: the first year's income. Default: 1.");
        contractFlags = new ContractFlags(flags);
        basisFlags = new BasisFlags(this, flags);
        Connection.AddOptions(this);
        SetAction(RunAsync);
    }

    private static string[] Cells(string product, QuoteResponse? quote)
    {
        if (quote is not { Viable: true })
            return [product, quote is null ? "not offered" : "not viable", "", "", "", ""];

        // The default income of 1 needs more than cents.
        string Money(double amount) => amount.ToString(quote.Income < 100 ? "N4" : "N2");
        return
        [
            product,
            $"{quote.Price:N4}",
            Money(quote.Premium),
            Money(quote.Income),
            quote.HasPayment ? Money(quote.Payment) : "",
            Money(quote.DeathBenefitValue),
        ];
    }

    private async Task RunAsync(ParseResult line, CancellationToken cancellation)
    {
        Contract contract = contractFlags.Read(line);
        await using Connection connection = await Connection.OpenAsync(line, cancellation);
        var request = new QuoteRequest
        {
            Basis = await basisFlags.ReadAsync(line, contract, connection.Channel, cancellation),
        };
        line.GetValue(premium).Give(value => request.Premium = value);
        line.GetValue(income).Give(value => request.Income = value);

        (string Name, Contract Contract, bool IsOptional)[] products = [.. contractFlags.Products(contract, line)];
        BatchQuoteResponse answer = await new PricingService.PricingServiceClient(connection.Channel).BatchQuoteAsync(
            new BatchQuoteRequest
            {
                Quotes = { products.Select(product => new QuoteRequest(request) { Contract = product.Contract }) },
            },
            cancellationToken: cancellation
        );

        List<string> notes = [];
        foreach (((string name, _, bool isOptional), QuoteOutcome outcome) in products.Zip(answer.Outcomes))
        {
            if (outcome.Error is { } error)
                notes.Add(
                    isOptional
                        ? $"No {name}: {Faults(error, line)[0].Description}"
                        : throw new BadRequestException(Faults(error, line))
                );
            else if (!outcome.Quote.Viable)
                notes.Add(
                    $"No {name}: at this rate, age and loading, no premium pays for its own refund and the income."
                );
        }

        TextTable.Print(
            ["product", ">price", ">premium", ">income a year", ">payment", ">death benefit value"],
            products.Zip(answer.Outcomes, (product, outcome) => Cells(product.Name, outcome.Quote))
        );
        foreach (
            string text in (string[])
                [
                    "",
                    .. notes,
                    .. notes.Take(1).Select(_ => ""),
                    .. ContractFlags.Describe(contract).Split('\n'),
                    .. basisFlags.Used,
                ]
        )
            Console.WriteLine(TextTable.Plain(text));
        TextTable.Warn(answer.Outcomes.SelectMany(outcome => outcome.Quote?.Warnings ?? []));
    }

    private Violation[] Faults(Status error, ParseResult line) =>
        error.GetDetail<BadRequest>() is { } details
            ?
            [
                .. details.FieldViolations.Select(fault =>
                    flags.Rename(new Violation(fault.Field, fault.Description), line)
                ),
            ]
            : throw new IOException(error.Message);
}
