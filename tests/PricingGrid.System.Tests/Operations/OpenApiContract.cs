using System.Text.Json.Nodes;
using Json.Schema;

namespace PricingGrid.SystemTests;

/// <summary>One verb and path of the OpenAPI document, with its part of the document.</summary>
internal sealed record Operation(HttpMethod Verb, string Path, JsonNode Definition)
{
    public bool HasBody => Definition["requestBody"] is not null;

    public IEnumerable<string> QueryParameters =>
        (Definition["parameters"]?.AsArray() ?? [])
            .Where(parameter => $"{parameter!["in"]}" == "query")
            .Select(parameter => $"{parameter!["name"]}");

    public override string ToString() => $"{Verb} {Path}";
}

/// <summary>Judges bodies by an OpenAPI document, with a JSON Schema validator that shares no code with the service.</summary>
internal sealed class OpenApiContract(JsonNode document)
{
    private static readonly EvaluationOptions Strict = new()
    {
        OutputFormat = OutputFormat.List,
        RequireFormatValidation = true,
    };

    private readonly Dictionary<string, JsonSchema> compiled = [];

    public IReadOnlyList<Operation> Operations { get; } =
    [
        .. from path in document["paths"]!.AsObject()
        from verb in path.Value!.AsObject()
        select new Operation(HttpMethod.Parse(verb.Key), path.Key, verb.Value!),
    ];

    public IEnumerable<string> FaultsOfRequest(Operation operation, string body) =>
        Faults(operation.Definition["requestBody"]!, "application/json", body);

    public IEnumerable<string> FaultsOfAnswer(Operation operation, int status, string? mediaType, string body)
    {
        JsonNode responses = operation.Definition["responses"]!;
        JsonNode? response = responses[$"{status}"] ?? (status >= 400 ? responses["default"] : null);
        return response is null ? [$"Status {status} is not described."] : Faults(response, mediaType ?? "none", body);
    }

    private IEnumerable<string> Faults(JsonNode described, string mediaType, string body)
    {
        if (described["content"]?[mediaType]?["schema"] is not { } schema)
            return [$"The content type {mediaType} is not described."];

        JsonNode? value = mediaType == "application/json" ? JsonNode.Parse(body) : JsonValue.Create(body);
        EvaluationResults results = Compile(schema).Evaluate(value, Strict);
        if (results.IsValid)
            return [];
        return results
            .Details.Where(detail => detail.HasErrors)
            .Select(detail => $"{detail.InstanceLocation}: {string.Join(" ", detail.Errors!.Values)}")
            .DefaultIfEmpty("It is not valid.");
    }

    /// <summary>JSON Schema looks for named schemas under <c>$defs</c>, where OpenAPI has them under <c>components</c>.</summary>
    private JsonSchema Compile(JsonNode schema)
    {
        string key = schema.ToJsonString();
        if (!compiled.TryGetValue(key, out JsonSchema? known))
        {
            JsonNode whole = schema.DeepClone();
            whole["$defs"] = document["components"]!["schemas"]!.DeepClone();
            known = JsonSchema.FromText(whole.ToJsonString().Replace("#/components/schemas/", "#/$defs/"));
            compiled[key] = known;
        }

        return known;
    }
}
