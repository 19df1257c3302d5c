using Microsoft.OpenApi.Models;
using PricingGrid.Formats;
using Swashbuckle.AspNetCore.SwaggerGen;

namespace PricingGrid.Gateway;

/// <summary>Describes <see cref="PaymentRoute"/> in the OpenAPI document. It has no proto from which to take its parameters.</summary>
internal sealed class PaymentDescription : IDocumentFilter
{
    public void Apply(OpenApiDocument swaggerDoc, DocumentFilterContext context)
    {
        OpenApiOperation operation = swaggerDoc.Paths[PaymentRoute.Path].Operations[OperationType.Get];
        operation.Summary = "The payment that a premium buys, as a bare number for a spreadsheet.";
        operation.Description =
            "The contract is given by the columns of a book, each written as in a cell, but with no birth dates. "
            + "It needs an age, and a premium or an income. Any other parameter is refused. "
            + "A contract that is not viable is FAILED_PRECONDITION (400).";
        operation.Parameters =
        [
            Parameter(PaymentRoute.BasisParameter, "The name or the id of a saved basis.", isRequired: true),
            Parameter(PaymentRoute.DateParameter, "Replaces the basis's own, written as 2026-12-31."),
            .. BookQuery.Fields.Select(field =>
                Parameter(field.Name(), $"As a book's column `{field.Name()}`.", isRequired: field == BookField.Age)
            ),
        ];

        OpenApiResponse answer = operation.Responses["200"];
        answer.Description = "The income for one period, a month by default, with every digit and a decimal point.";
        answer.Headers[PaymentRoute.WarningHeader] = new OpenApiHeader
        {
            Description = "What a user should know about how this was read or valued. There may be several, or none.",
            Schema = new OpenApiSchema { Type = "string" },
        };
    }

    private static OpenApiParameter Parameter(string name, string description, bool isRequired = false) =>
        new()
        {
            Name = name,
            In = ParameterLocation.Query,
            Required = isRequired,
            Description = description,
            Schema = new OpenApiSchema { Type = "string" },
        };
}
