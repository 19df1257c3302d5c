using System.Text.Json;
using System.Text.Json.Nodes;
using Google.Protobuf;
using PricingGrid.Engine;

namespace PricingGrid.Cli;

/// <summary>A product and its price.</summary>
/// <param name="Product">What was asked for.</param>
/// <param name="Quote">Null if the product has no meaning with the other terms.</param>
/// <param name="Reason">Why there is no price, if there is none.</param>
internal sealed record QuoteRow(QuotedProduct Product, QuoteResponse? Quote, string? Reason)
{
    public string Status =>
        Quote switch
        {
            null => "not_offered",
            { Viable: false } => "not_viable",
            _ => "ok",
        };
}

/// <summary>Prints a quote for a reader, a spreadsheet or a program.</summary>
internal sealed class QuoteOutput(QuoteRow[] rows, ChosenBasis basis)
{
    public IEnumerable<string> Warnings => rows.SelectMany(row => row.Quote?.Warnings ?? []).Distinct();

    private Contract LifeOnly => rows[0].Product.Contract;

    private BasisFact[] Terms =>
        [
            new() { Label = "Lives", Text = ContractStatement.Lives(LifeOnly) },
            new() { Label = "Income", Text = ContractStatement.Income(LifeOnly.Payments) },
        ];

    private string[] Reasons =>
        [.. rows.Where(row => row.Reason is not null).Select(row => $"No {row.Product.Name}: {row.Reason}")];

    public void PrintTable()
    {
        TextTable.Print(
            ["product", ">price", ">premium", ">income a year", ">payment", ">death benefit value"],
            rows.Select(Cells)
        );
        Console.WriteLine();
        PrintNotes(Console.Out);
    }

    /// <summary>Writes the table with every digit, and prints the notes on standard error.</summary>
    public async Task WriteAsync(ResultOutput target, string engine, CancellationToken cancellation)
    {
        var block = new ResultBlock
        {
            RowCount = rows.Length,
            Columns =
            {
                new ResultColumn { Name = "product", Texts = { rows.Select(row => row.Product.Name) } },
                new ResultColumn { Name = "status", Texts = { rows.Select(row => row.Status) } },
                Figures("price", quote => quote.Price),
                Figures("premium", quote => quote.Premium),
                Figures("income", quote => quote.Income),
                Figures("payment", quote => quote.HasPayment ? quote.Payment : null),
                Figures("death_benefit_value", quote => quote.DeathBenefitValue),
            },
        };
        await target.WriteAsync(block, () => Describe(engine), cancellation);
        PrintNotes(Console.Error);
    }

    public void PrintJson()
    {
        var answer = new JsonObject
        {
            ["products"] = new JsonArray([.. rows.Select(ToJson)]),
            ["basis"] = ToJson(basis.Basis),
            ["facts"] = new JsonArray([.. basis.Facts.Select(ToJson)]),
        };
        Console.WriteLine(answer.ToJsonString(new JsonSerializerOptions { WriteIndented = true }));
    }

    private static JsonNode? ToJson(IMessage message) => JsonNode.Parse(JsonFormatter.Default.Format(message));

    private static JsonObject ToJson(QuoteRow row)
    {
        var json = new JsonObject
        {
            ["product"] = row.Product.Name,
            ["status"] = row.Status,
            ["contract"] = ToJson(row.Product.Contract),
        };
        if (row.Quote is not null)
        {
            json["quote"] = ToJson(row.Quote);
            json["quote"]!["viable"] = row.Quote.Viable;
        }

        if (row.Reason is not null)
            json["reason"] = row.Reason;
        return json;
    }

    private static string[] Cells(QuoteRow row)
    {
        if (row.Quote is not { Viable: true } quote)
            return [row.Product.Name, row.Status.Replace('_', ' '), "", "", "", ""];

        // The default income of 1 needs more than cents.
        string Money(double amount) => amount.ToString(quote.Income < 100 ? "N4" : "N2");
        return
        [
            row.Product.Name,
            $"{quote.Price:N4}",
            Money(quote.Premium),
            Money(quote.Income),
            quote.HasPayment ? Money(quote.Payment) : "",
            Money(quote.DeathBenefitValue),
        ];
    }

    private ResultColumn Figures(string name, Func<QuoteResponse, double?> figureOf)
    {
        double?[] figures = [.. rows.Select(row => row.Quote is { Viable: true } quote ? figureOf(quote) : null)];
        return new ResultColumn
        {
            Name = name,
            Numbers = { figures.Select(figure => figure ?? 0) },
            Absent = { figures.Select(figure => figure is null) },
        };
    }

    private Provenance Describe(string engine)
    {
        IEnumerable<BasisFact> notes = Reasons
            .Concat(Warnings)
            .Select(text => new BasisFact { Label = "Note", Text = text });
        FactSection[] sections =
        [
            new("Contract", Terms),
            new("Basis", basis.Facts),
            FactList.Calculation(engine, notes),
        ];
        return new Provenance(engine, JsonFormatter.Default.Format(basis.Basis), sections);
    }

    private void PrintNotes(TextWriter output)
    {
        foreach (string reason in Reasons)
            output.WriteLine(TextTable.Plain(reason));
        if (Reasons.Length > 0)
            output.WriteLine();
        FactList.Print(output, [.. Terms, .. basis.Facts]);
    }
}
