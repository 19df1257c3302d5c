using Microsoft.OpenApi.Models;
using Swashbuckle.AspNetCore.SwaggerGen;

namespace PricingGrid.Gateway;

/// <summary>Mends what the generator gets wrong, because it describes the C# classes of messages and not the JSON that travels.</summary>
internal sealed class OpenApiCorrections : IDocumentFilter
{
    private const string Json = "application/json";

    // The generator describes an error's details by protobuf's classes for arbitrary JSON.
    private static readonly string[] ArbitraryJsonSchemas =
    [
        "Value",
        "Struct",
        "ListValue",
        "NullValue",
        "KindOneofCase",
    ];

    public void Apply(OpenApiDocument swaggerDoc, DocumentFilterContext context)
    {
        IDictionary<string, OpenApiSchema> schemas = swaggerDoc.Components.Schemas;
        DescribeErrors(schemas);

        var requestSchemas = new HashSet<OpenApiSchema>();
        foreach (OpenApiOperation operation in swaggerDoc.Paths.Values.SelectMany(path => path.Operations.Values))
        {
            // A route that is no gRPC method fails in the same form.
            operation.Responses["default"] = new OpenApiResponse
            {
                Description = "An error. For a bad request, its details list every wrong field.",
                Content = { [Json] = new OpenApiMediaType { Schema = ReferenceTo("Status") } },
            };
            if (operation.RequestBody is { } body)
            {
                body.Required = true;
                foreach (OpenApiMediaType content in body.Content.Values)
                    CollectReachable(content.Schema, schemas, requestSchemas);
            }
        }

        foreach (OpenApiSchema schema in requestSchemas.Where(schema => schema.Format == "int64"))
            AllowQuotedInteger(schema);
    }

    /// <summary>
    /// A request may give a 64-bit integer as a number or in quotes. An answer writes a number, unless it is beyond 2^53,
    /// which only a value that came from a request can be.
    /// </summary>
    private static void AllowQuotedInteger(OpenApiSchema schema)
    {
        schema.Type = null;
        schema.Format = null;
        schema.OneOf =
        [
            new OpenApiSchema { Type = "integer", Format = "int64" },
            new OpenApiSchema { Type = "string", Pattern = "^-?[0-9]+$" },
        ];
    }

    private static void CollectReachable(
        OpenApiSchema? schema,
        IDictionary<string, OpenApiSchema> named,
        HashSet<OpenApiSchema> found
    )
    {
        if (schema?.Reference is { } reference)
            schema = named[reference.Id];
        if (schema is null || !found.Add(schema))
            return;

        foreach (OpenApiSchema property in schema.Properties.Values)
            CollectReachable(property, named, found);
        CollectReachable(schema.Items, named, found);
        CollectReachable(schema.AdditionalProperties, named, found);
    }

    /// <summary>The only detail that an error ever has is a <c>google.rpc.BadRequest</c>.</summary>
    private static void DescribeErrors(IDictionary<string, OpenApiSchema> schemas)
    {
        foreach (string unused in ArbitraryJsonSchemas)
            schemas.Remove(unused);

        OpenApiSchema status = schemas["Status"];
        status.Description = "Why a call failed.";
        status.Properties["code"].Description = "The gRPC status code, such as 3 for INVALID_ARGUMENT.";
        status.Properties["message"].Description = "The cause, for people to read.";

        schemas["Any"] = new OpenApiSchema
        {
            Type = "object",
            Description = "The details of a bad request.",
            Required = { "@type" },
            AdditionalPropertiesAllowed = false,
            Properties =
            {
                ["@type"] = TextSchema($"Always `type.googleapis.com/{Google.Rpc.BadRequest.Descriptor.FullName}`."),
                ["fieldViolations"] = new OpenApiSchema { Type = "array", Items = ReferenceTo("FieldViolation") },
            },
        };
        schemas["FieldViolation"] = new OpenApiSchema
        {
            Type = "object",
            Description = "One fault of a request.",
            AdditionalPropertiesAllowed = false,
            Properties =
            {
                ["field"] = TextSchema(
                    "The path of the wrong field, as `basis.interest.force`. Empty or absent for the request as a whole."
                ),
                ["description"] = TextSchema("What is wrong with it."),
                ["reason"] = TextSchema("Always empty or absent."),
            },
        };
    }

    private static OpenApiSchema TextSchema(string description) => new() { Type = "string", Description = description };

    private static OpenApiSchema ReferenceTo(string name) =>
        new()
        {
            Reference = new OpenApiReference { Type = ReferenceType.Schema, Id = name },
        };
}
