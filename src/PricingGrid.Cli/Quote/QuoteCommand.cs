using Google.Rpc;
using Grpc.Core;
using Status = Google.Rpc.Status;

namespace PricingGrid.Cli;

internal sealed class QuoteCommand : Command
{
    private readonly Flags flags;
    private readonly Option<double?> premium;
    private readonly Option<double?> income;
    private readonly LifeFlags annuitantFlags;
    private readonly LifeFlags partnerFlags;
    private readonly ContractFlags contractFlags;
    private readonly ProductFlags productFlags;
    private readonly BasisFlags basisFlags;
    private readonly Option<bool> json;
    private readonly Option<bool> csv;
    private readonly Option<string?> file;

    public QuoteCommand()
        : base("quote", "Show what the products cost, side by side, and the basis that was used.")
    {
        flags = new Flags(this);
        premium = flags.Money("--premium", "premium", "The single premium.");
        income = flags.Money("--income", "income", "Instead of --premium: the first year's income. Default: 1.");
        annuitantFlags = new LifeFlags(flags, "annuitant");
        partnerFlags = new LifeFlags(flags, "partner");
        contractFlags = new ContractFlags(flags);
        productFlags = new ProductFlags(flags);
        basisFlags = new BasisFlags(this);
        json = flags.Switch("--json", "-", "Print the contracts, their quotes and the basis as JSON.");
        csv = flags.Switch("--csv", "-", "Print the table as CSV, with every digit. The basis goes to standard error.");
        file = flags.Word("--out", "FILE", "-", "Write the table as .xlsx, .csv or .parquet; - is the same as --csv.");
        Connection.AddOptions(this);
        SetAction(RunAsync);
    }

    /// <summary>The products that a command line asks for.</summary>
    public QuotedProduct[] ReadProducts(ParseResult line)
    {
        Life annuitant = annuitantFlags.Read(line)
            ?? throw new BadRequestException("--age", "It is required, or else --birth-date.");
        Contract lifeOnly = contractFlags.Read(line, annuitant, partnerFlags.Read(line));
        return [.. productFlags.Read(line, lifeOnly)];
    }

    private async Task RunAsync(ParseResult line, CancellationToken cancellation)
    {
        Flags.AtMostOne(line, json, csv, file);
        string? outPath = line.GetValue(csv) ? Files.Standard : line.GetValue(file);
        await using ResultOutput? target = outPath is null ? null : new ResultOutput(outPath);
        QuotedProduct[] products = ReadProducts(line);
        Contract lifeOnly = products[0].Contract;
        Sex[] sexes = [lifeOnly.Annuitant.Sex, (lifeOnly.Joint?.Partner ?? lifeOnly.Annuitant).Sex];

        await using Connection connection = await Connection.OpenAsync(line, cancellation);
        ChosenBasis basis = await basisFlags.ReadAsync(line, connection.Channel, cancellation, sexes);
        var request = new QuoteRequest { Basis = basis.Basis };
        if (line.GetValue(premium) is { } paid)
            request.Premium = paid;
        if (line.GetValue(income) is { } wanted)
            request.Income = wanted;

        var batch = new BatchQuoteRequest();
        batch.Quotes.AddRange(products.Select(product => new QuoteRequest(request) { Contract = product.Contract }));
        var pricing = new PricingService.PricingServiceClient(connection.Channel);
        using AsyncUnaryCall<BatchQuoteResponse> call = pricing.BatchQuoteAsync(batch, cancellationToken: cancellation);
        BatchQuoteResponse answer = await call;

        var output = new QuoteOutput(
            [.. products.Zip(answer.Outcomes, (product, outcome) => ToRow(product, outcome, line))],
            basis
        );
        if (line.GetValue(json))
            output.PrintJson();
        else if (target is not null)
            await output.WriteAsync(target, await connection.EngineOfAsync(call), cancellation);
        else
            output.PrintTable();
        TextTable.Warn(output.Warnings);
    }

    private QuoteRow ToRow(QuotedProduct product, QuoteOutcome outcome, ParseResult line)
    {
        if (outcome.Error is { } error)
            return product.IsOptional
                ? new QuoteRow(product, Quote: null, Faults(error, line)[0].Description)
                : throw new BadRequestException(Faults(error, line));

        const string NotViable = "at this rate, age and loading, no premium pays for its own refund and the income.";
        return new QuoteRow(product, outcome.Quote, outcome.Quote.Viable ? null : NotViable);
    }

    private Violation[] Faults(Status error, ParseResult line)
    {
        BadRequest details = error.GetDetail<BadRequest>() ?? throw new IOException(error.Message);
        return
        [
            .. details
                .FieldViolations.Select(fault => new Violation(fault.Field, fault.Description))
                .Select(fault =>
                    fault.Field.StartsWith("basis.", StringComparison.Ordinal)
                        ? basisFlags.Rename(fault, line)
                        : flags.Rename(fault, line)
                )
                .Distinct(),
        ];
    }
}
