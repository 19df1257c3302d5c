using System.Collections.Concurrent;
using System.Net;
using Google.Protobuf;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Server.Kestrel.Core;

namespace PricingGrid.SystemTests;

/// <summary>A span as it arrived. Its attributes include those of its resource, such as <c>service.name</c>.</summary>
internal sealed record ReceivedSpan(
    string TraceId,
    string Id,
    string ParentId,
    string Name,
    Dictionary<string, string> Attributes
);

/// <summary>A line of a log as it arrived.</summary>
internal sealed record ReceivedLog(string TraceId, string Text);

/// <summary>An OTLP receiver on loopback, with a port for HTTP and one for gRPC. The field numbers are those of OTLP's protos.</summary>
internal sealed class TestCollector(WebApplication app) : IAsyncDisposable
{
    private const string GrpcTracesPath = "/opentelemetry.proto.collector.trace.v1.TraceService/Export";

    // A gRPC message starts with a flag for compression and its length.
    private const int GrpcPrefixBytes = 5;

    public string HttpAddress => app.Urls.First();

    public string GrpcAddress => app.Urls.Last();

    public ConcurrentQueue<ReceivedSpan> Spans { get; } = [];

    public ConcurrentQueue<ReceivedLog> Logs { get; } = [];

    /// <summary>The path of every request, with its header <c>api-key</c>.</summary>
    public ConcurrentQueue<(string Path, string ApiKey)> Requests { get; } = [];

    public static async Task<TestCollector> StartAsync()
    {
        WebApplicationBuilder builder = WebApplication.CreateEmptyBuilder(new());
        builder
            .WebHost.UseKestrelCore()
            .ConfigureKestrel(kestrel =>
            {
                kestrel.Listen(IPAddress.Loopback, 0, port => port.Protocols = HttpProtocols.Http1);
                kestrel.Listen(IPAddress.Loopback, 0, port => port.Protocols = HttpProtocols.Http2);
            });
        WebApplication app = builder.Build();
        var collector = new TestCollector(app);
        app.Run(collector.ReceiveAsync);
        await app.StartAsync();
        return collector;
    }

    public ValueTask DisposeAsync() => app.DisposeAsync();

    /// <summary>A message's fields by number. A whole number is given as its digits.</summary>
    private static ILookup<int, ByteString> Fields(ByteString message)
    {
        List<(int Number, ByteString Value)> fields = [];
        using CodedInputStream input = message.CreateCodedInput();
        while (input.ReadTag() is var tag and not 0)
        {
            int number = WireFormat.GetTagFieldNumber(tag);
            if (WireFormat.GetTagWireType(tag) == WireFormat.WireType.LengthDelimited)
                fields.Add((number, input.ReadBytes()));
            else if (WireFormat.GetTagWireType(tag) == WireFormat.WireType.Varint)
                fields.Add((number, ByteString.CopyFromUtf8($"{input.ReadInt64()}")));
            else
                input.SkipLastField();
        }

        return fields.ToLookup(field => field.Number, field => field.Value);
    }

    private static ReceivedSpan ReadSpan(ByteString message, IEnumerable<ByteString> resourceAttributes)
    {
        ILookup<int, ByteString> span = Fields(message);
        string Id(int number) => Convert.ToHexStringLower(span[number].SingleOrDefault(ByteString.Empty).Span);

        Dictionary<string, string> attributes = [];
        foreach (ILookup<int, ByteString> attribute in resourceAttributes.Concat(span[9]).Select(Fields))
        {
            ByteString value = Fields(attribute[2].Single()).SelectMany(kind => kind).FirstOrDefault(ByteString.Empty);
            attributes[attribute[1].Single().ToStringUtf8()] = value.ToStringUtf8();
        }

        return new ReceivedSpan(
            TraceId: Id(1),
            Id: Id(2),
            ParentId: Id(4),
            span[5].Single().ToStringUtf8(),
            attributes
        );
    }

    private async Task ReceiveAsync(HttpContext context)
    {
        ByteString body = await ByteString.FromStreamAsync(context.Request.Body);
        if (context.Request.Path == "/v1/traces")
            KeepSpans(body);
        if (context.Request.Path == "/v1/logs")
            KeepLogs(body);
        if (context.Request.Path == GrpcTracesPath)
        {
            KeepSpans(ByteString.CopyFrom(body.Span[GrpcPrefixBytes..]));
            context.Response.ContentType = "application/grpc";
            await context.Response.Body.WriteAsync(new byte[GrpcPrefixBytes]);
            context.Response.AppendTrailer("grpc-status", "0");
        }

        Requests.Enqueue((context.Request.Path, context.Request.Headers["api-key"].ToString()));
    }

    private void KeepLogs(ByteString export)
    {
        IEnumerable<ByteString> scopeLogs = Fields(export)[1].SelectMany(resourceLogs => Fields(resourceLogs)[2]);
        foreach (ILookup<int, ByteString> record in scopeLogs.SelectMany(scope => Fields(scope)[2]).Select(Fields))
        {
            string traceId = Convert.ToHexStringLower(record[9].SingleOrDefault(ByteString.Empty).Span);
            Logs.Enqueue(new ReceivedLog(traceId, Text: Fields(record[5].Single())[1].Single().ToStringUtf8()));
        }
    }

    private void KeepSpans(ByteString export)
    {
        foreach (ILookup<int, ByteString> resourceSpans in Fields(export)[1].Select(Fields))
        {
            IEnumerable<ByteString> resourceAttributes = Fields(resourceSpans[1].Single())[1];
            foreach (ByteString span in resourceSpans[2].SelectMany(scopeSpans => Fields(scopeSpans)[2]))
                Spans.Enqueue(ReadSpan(span, resourceAttributes));
        }
    }
}
