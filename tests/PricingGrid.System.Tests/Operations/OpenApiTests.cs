using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Google.Protobuf;
using Google.Protobuf.Reflection;
using Grpc.Reflection.V1;

namespace PricingGrid.SystemTests;

/// <summary>What the service says of itself is true. The routes come from the protos and the document, so a new one is tested without being named.</summary>
public sealed class OpenApiTests(GuardedServer guarded) : IAsyncLifetime
{
    // 2^53 + 1, which a JSON number cannot carry to every reader.
    private const string JobWithLargeSeed = $$"""
        { "requestId": "large seed", "pool": { "quote": {{PaperQuote}}, "lives": 2, "paths": 100, "seed": "9007199254740993" } }
        """;

    private readonly Server server = guarded.Server;
    private readonly List<string> faults = [];
    private readonly List<(Operation Operation, int Status)> seen = [];
    private OpenApiContract contract = null!;
    private string key = "";

    public async ValueTask InitializeAsync()
    {
        contract = new OpenApiContract(JsonNode.Parse(await server.Http.GetStringAsync("/openapi.json", Token))!);
        key = await guarded.NewKeyAsync();
    }

    public ValueTask DisposeAsync() => ValueTask.CompletedTask;

    [Fact]
    public async Task The_good_requests_and_the_answers_of_every_route_fit_the_document()
    {
        List<string> ids = [];
        foreach (MethodDescriptor method in Rpcs.All.Where(method => method.Route() is not null))
        {
            Operation operation = Find(method.Route()!.Value.Verb, method.Route()!.Value.Path);
            if (!operation.HasBody)
                continue;
            foreach (IMessage request in SampleRequests.Of(method.InputType))
                ids.AddRange(await PostAsync(operation, $"{request}"));
        }

        ids.AddRange(await PostAsync(Find(HttpMethod.Post, "/v1/jobs"), JobWithLargeSeed));
        await UntilAsync(async () =>
        {
            ListJobsResponse list = await server.Jobs.ListJobsAsync(new(), Rpcs.Bearer(key), cancellationToken: Token);
            return list.Jobs.All(job => job.State > JobState.Running);
        });

        // Every id is tried on every route that takes one, and deleting comes last.
        foreach (
            Operation operation in contract
                .Operations.Where(operation => !operation.HasBody)
                .OrderBy(operation => operation.Verb == HttpMethod.Delete)
        )
        {
            foreach (string path in ids.Select(id => PathOf(operation, id)).Distinct())
                await CallAsync(operation, path, key);
        }

        Assert.True(faults.Count == 0, string.Join('\n', faults));
        string[] neverSucceeded =
        [
            .. contract
                .Operations.Where(operation => !seen.Contains((operation, 200)))
                .Select(operation => $"{operation}"),
        ];
        Assert.True(
            neverSucceeded.Length == 0,
            $"Give {nameof(SampleRequests)} a good request for: {string.Join(", ", neverSucceeded)}"
        );
    }

    [Fact]
    public async Task The_errors_of_every_route_fit_the_document()
    {
        foreach (Operation operation in contract.Operations)
        {
            string path = PathOf(operation, "missing");
            await CallAsync(operation, path, bearer: null);
            await CallAsync(operation, path, key);
            foreach (string parameter in operation.QueryParameters)
                await CallAsync(operation, $"{path.Split('?')[0]}?{parameter}=-", key);
            if (operation.HasBody)
            {
                await CallAsync(operation, path, key, "{");
                await CallAsync(operation, path, key, """{ "unknown": 1 }""");
            }
        }

        Operation submit = Find(HttpMethod.Post, "/v1/jobs");
        await CallAsync(submit, submit.Path, key, JobWithLargeSeed);
        await CallAsync(submit, submit.Path, key, JobWithLargeSeed.Replace("\"lives\": 2", "\"lives\": 3"));

        Assert.True(faults.Count == 0, string.Join('\n', faults));
        Assert.Equal([200, 400, 401, 404, 409], seen.Select(call => call.Status).Distinct().Order());
    }

    [Theory]
    [InlineData(200, """{ "done": "12" }""")]
    [InlineData(200, """{ "unknown": 1 }""")]
    [InlineData(200, """{ "state": "DONE" }""")]
    [InlineData(400, """{ "details": [{ "@type": "", "fieldViolations": [{ "field": 1 }] }] }""")]
    public void An_answer_that_the_service_never_gives_does_not_fit(int status, string body) =>
        Assert.NotEmpty(
            contract.FaultsOfAnswer(Find(HttpMethod.Get, "/v1/jobs/{id}"), status, "application/json", body)
        );

    [Fact]
    public async Task Reflection_lists_every_service_and_knows_the_type_of_an_errors_details()
    {
        using var call = new ServerReflection.ServerReflectionClient(server.Channel).ServerReflectionInfo(
            Rpcs.Bearer(key),
            cancellationToken: Token
        );
        async Task<ServerReflectionResponse> AskAsync(ServerReflectionRequest question)
        {
            await call.RequestStream.WriteAsync(question, Token);
            Assert.True(await call.ResponseStream.MoveNext(Token));
            return call.ResponseStream.Current;
        }

        ServerReflectionResponse services = await AskAsync(new() { ListServices = "" });
        ServerReflectionResponse details = await AskAsync(new() { FileContainingSymbol = "google.rpc.BadRequest" });

        Assert.Superset(
            Rpcs.All.Select(method => method.Service.FullName).Append("grpc.health.v1.Health").ToHashSet(),
            services.ListServicesResponse.Service.Select(service => service.Name).ToHashSet()
        );
        Assert.Contains(details.FileDescriptorResponse.FileDescriptorProto, file =>
            FileDescriptorProto.Parser.ParseFrom(file).Name == "google/rpc/error_details.proto"
        );
    }

    private static string PathOf(Operation operation, string id) =>
        operation.Path == "/v1/payment"
            ? "/v1/payment?age=65&premium=100000&basis=sample"
            : Regex.Replace(operation.Path, "{[^}]*}", Uri.EscapeDataString(id));

    private Operation Find(HttpMethod verb, string path) =>
        Assert.Single(contract.Operations, operation => operation.Verb == verb && operation.Path == path);

    /// <summary>Posts a good request, and returns the id of what it made, if anything.</summary>
    private async Task<string[]> PostAsync(Operation operation, string request)
    {
        faults.AddRange(
            contract.FaultsOfRequest(operation, request).Select(fault => $"The request of {operation}: {fault}")
        );
        string answer = await CallAsync(operation, operation.Path, key, request);
        return JsonNode.Parse(answer)!["id"] is { } id ? [$"{id}"] : [];
    }

    private async Task<string> CallAsync(Operation operation, string path, string? bearer, string request = "{}")
    {
        using HttpResponseMessage response = await server.SendAsync(operation.Verb, path, bearer, request);
        int status = (int)response.StatusCode;
        string body = await response.Content.ReadAsStringAsync(Token);
        string? mediaType = response.Content.Headers.ContentType?.MediaType;

        seen.Add((operation, status));
        faults.AddRange(
            contract
                .FaultsOfAnswer(operation, status, mediaType, body)
                .Select(fault => $"{status} from {operation}: {fault}")
        );
        return body;
    }
}
