using System.Globalization;
using Grpc.Core;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.WebUtilities;
using PricingGrid.Engine;
using PricingGrid.Formats;
using PricingGrid.Jobs;

namespace PricingGrid.Gateway;

/// <summary>A payment as a bare number, for a spreadsheet's WEBSERVICE formula. Whatever is not a payment is an error, never a number.</summary>
internal static class PaymentRoute
{
    public const string Path = "/v1/payment";
    public const string BasisParameter = "basis";
    public const string DateParameter = "valuation_date";
    public const string WarningHeader = "pricinggrid-warning";

    private static readonly string[] OwnParameters = [BasisParameter, DateParameter];

    public static void MapPayment(this WebApplication app) =>
        app.MapGet(Path, AnswerAsync).WithTags("PricingService").Produces<string>(contentType: "text/plain");

    private static async Task<IResult> AnswerAsync(HttpContext context, BasisResolver savedBases, Quotes quotes)
    {
        List<(string Name, string Value)> parameters = Parameters(context.Request);
        var named = new Basis
        {
            Id = Take(parameters, BasisParameter),
            ValuationDate = Take(parameters, DateParameter),
        };
        var query = new BookQuery([.. parameters], OwnParameters);
        if (named.Id.Length == 0)
            throw new BadRequestException(BasisParameter, "It is required: the name or the id of a saved basis.");

        QuoteResponse quote;
        string[] warnings;
        try
        {
            QuoteRequest resolved = await savedBases.ResolveAsync(
                new QuoteRequest { Basis = named },
                context.RequestAborted
            );
            (QuoteRequest request, warnings) = query.Read(resolved.Basis);
            quote = await quotes.QuoteAsync(request, context.RequestAborted);
            FiniteNumbers.Check(quote);
            Instruments.Quotes.Add(1);
            if (quote is { Viable: true, HasPayment: false })
                throw new BadRequestException(BookField.Frequency.Path(), "A continuous income has no payment.");
        }
        catch (BadRequestException refusal)
        {
            throw new BadRequestException([.. refusal.Violations.Select(fault => UnderItsParameter(fault, query))]);
        }

        if (!quote.Viable)
        {
            const string Reason =
                "The contract is not viable: on this basis, no premium pays for its own refund and the income.";
            throw new RpcException(new Status(StatusCode.FailedPrecondition, Reason));
        }

        // The basis's name may be pointed at another tomorrow.
        context.Response.Headers.CacheControl = "no-store";
        foreach (string warning in warnings.Concat(quote.Warnings))
            context.Response.Headers.Append(WarningHeader, ForHeader(warning));
        return Results.Text(quote.Payment.ToString(CultureInfo.InvariantCulture), "text/plain");
    }

    /// <summary>In order, and with any repeats, which the request's own collection would merge.</summary>
    private static List<(string Name, string Value)> Parameters(HttpRequest request)
    {
        List<(string Name, string Value)> parameters = [];
        foreach (
            QueryStringEnumerable.EncodedNameValuePair pair in new QueryStringEnumerable(request.QueryString.Value)
        )
            parameters.Add((pair.DecodeName().ToString(), pair.DecodeValue().ToString()));
        return parameters;
    }

    /// <summary>Removes a parameter from the list, and returns its value; empty if it is not there.</summary>
    private static string Take(List<(string Name, string Value)> parameters, string name)
    {
        bool IsIt((string Name, string Value) parameter) => Reading.Fold(parameter.Name) == Reading.Fold(name);

        string value = parameters.Find(IsIt).Value ?? "";
        return parameters.RemoveAll(IsIt) > 1
            ? throw new BadRequestException(name, "It is given twice.")
            : value.Trim();
    }

    private static Violation UnderItsParameter(Violation fault, BookQuery query) =>
        fault with
        {
            Field = fault.Field switch
            {
                "basis.id" => BasisParameter,
                "basis.valuationDate" => DateParameter,
                var path => query.NameOf(path),
            },
        };

    private static string ForHeader(string text) =>
        string.Concat(text.Select(letter => letter is >= ' ' and <= '~' ? letter : '?'));
}
