using System.Text;
using Google.Api;
using Google.Protobuf;
using Google.Protobuf.Reflection;
using Grpc.Core;

namespace PricingGrid.SystemTests;

/// <summary>Every method of every service in the protos, so that a new one is tested without being named.</summary>
internal static class Rpcs
{
    public static IReadOnlyList<MethodDescriptor> All { get; } =
    [
        .. typeof(Job)
            .Assembly.GetTypes()
            .Select(type => type.GetProperty("Descriptor", typeof(ServiceDescriptor))?.GetValue(null))
            .OfType<ServiceDescriptor>()
            .SelectMany(service => service.Methods),
    ];

    public static Metadata Bearer(string? key) => key is null ? [] : [new("authorization", $"Bearer {key}")];

    public static (HttpMethod Verb, string Path)? Route(this MethodDescriptor method) =>
        method.GetOptions()?.GetExtension(AnnotationsExtensions.Http) switch
        {
            null => null,
            { HasGet: true } rule => (HttpMethod.Get, rule.Get),
            { HasDelete: true } rule => (HttpMethod.Delete, rule.Delete),
            var rule => (HttpMethod.Post, rule.Post),
        };

    /// <summary>Sends one message, which suits every kind of method, and reads to the end.</summary>
    public static async Task<(StatusCode Code, string Text)> CallAsync(
        this Server server,
        MethodDescriptor method,
        string? key,
        string json = "{}"
    )
    {
        Marshaller<IMessage> Of(MessageDescriptor type) =>
            Marshallers.Create(MessageExtensions.ToByteArray, type.Parser.ParseFrom);
        using var call = server
            .Channel.CreateCallInvoker()
            .AsyncServerStreamingCall(
                new Method<IMessage, IMessage>(
                    MethodType.ServerStreaming,
                    method.Service.FullName,
                    method.Name,
                    Of(method.InputType),
                    Of(method.OutputType)
                ),
                host: null,
                new CallOptions(Bearer(key), cancellationToken: Token),
                JsonParser.Default.Parse(json, method.InputType)
            );
        try
        {
            return (StatusCode.OK, string.Concat(await call.ResponseStream.ReadAllAsync(Token).ToListAsync(Token)));
        }
        catch (RpcException failure)
        {
            return (
                failure.StatusCode,
                $"{failure.Status.Detail} {failure.GetRpcStatus()?.GetDetail<Google.Rpc.BadRequest>()}"
            );
        }
    }

    public static async Task<HttpResponseMessage> SendAsync(
        this Server server,
        HttpMethod verb,
        string path,
        string? key,
        string json = "{}",
        params (string Name, string Value)[] headers
    )
    {
        using var request = new HttpRequestMessage(verb, path)
        {
            Content = verb == HttpMethod.Post ? new StringContent(json, Encoding.UTF8, "application/json") : null,
        };
        request.Headers.Authorization = key is null ? null : new("Bearer", key);
        foreach ((string name, string value) in headers)
            request.Headers.Add(name, value);
        return await server.Http.SendAsync(request, Token);
    }

    public static async Task<int> QuoteStatusAsync(
        this Server server,
        string? key,
        params (string Name, string Value)[] headers
    ) => (int)(await server.SendAsync(HttpMethod.Post, "/v1/quote", key, PaperQuote, headers)).StatusCode;

    /// <summary>What a command that must succeed prints.</summary>
    public static async Task<string> CommandAsync(params string[] arguments)
    {
        await using var command = Child.PricingGrid(arguments);
        Assert.True(await command.ExitCodeAsync() == 0, command.Errors);
        return command.Output;
    }
}
