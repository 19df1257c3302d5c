using System.IO.Pipelines;
using Google.Protobuf;
using Google.Protobuf.Reflection;
using Grpc.Core;
using Grpc.Core.Interceptors;
using Microsoft.AspNetCore.Grpc.JsonTranscoding;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;

namespace PricingGrid.Gateway;

/// <summary>
/// Reads every JSON body strictly. Transcoding, which is lenient, is given an empty body,
/// and the <see cref="Injector"/> then hands the endpoint what was read here.
/// </summary>
internal sealed class StrictJsonBodies(RequestDelegate next, GatewayLimits limits, LargeRequests largeRequests)
{
    private static readonly byte[] EmptyObject = "{}"u8.ToArray();

    public async Task InvokeAsync(HttpContext context)
    {
        if (context.GetEndpoint()?.Metadata.GetMetadata<GrpcJsonTranscodingMetadata>() is { HttpRule.Body: "*" } route)
        {
            if (!context.Request.HasJsonContentType())
            {
                const string Reason = "The body must be JSON, sent with the header Content-Type: application/json.";
                throw new BadRequestException("", Reason);
            }

            IMessage request = await ReadRequestAsync(context, route.MethodDescriptor.InputType);
            context.Features.Set(new ParsedBody(request));
            context.Request.Body = new MemoryStream(EmptyObject);
            context.Request.ContentLength = EmptyObject.Length;
            context.Request.ContentType = "application/json";
        }

        await next(context);
    }

    private async Task<IMessage> ReadRequestAsync(HttpContext context, MessageDescriptor type)
    {
        var sizeLimit = context.Features.GetRequiredFeature<IHttpMaxRequestBodySizeFeature>();
        sizeLimit.MaxRequestBodySize = limits.MaxJsonBytes(type);
        try
        {
            using MemoryStream body = await ReadBodyAsync(context);
            return limits.Parse(type, body.GetBuffer().AsSpan(0, (int)body.Length));
        }
        catch (BadHttpRequestException fault) when (fault.StatusCode == StatusCodes.Status413PayloadTooLarge)
        {
            throw limits.TooLarge(type);
        }
        catch (BadHttpRequestException fault)
        {
            throw new BadRequestException("", $"The body could not be read. {fault.Message}");
        }
    }

    /// <summary>A large body waits for its turn before the rest of it is read, and keeps it until it has been answered.</summary>
    private async Task<MemoryStream> ReadBodyAsync(HttpContext context)
    {
        var body = new MemoryStream();
        PipeReader reader = context.Request.BodyReader;
        ReadResult start = await reader.ReadAtLeastAsync(LargeRequests.SmallBytes + 1, context.RequestAborted);
        foreach (ReadOnlyMemory<byte> part in start.Buffer)
            body.Write(part.Span);
        reader.AdvanceTo(start.Buffer.End);
        if (body.Length <= LargeRequests.SmallBytes)
            return body;

        context.Response.RegisterForDispose(await largeRequests.TakeTurnAsync(context.RequestAborted));

        // Kestrel has already refused a declared length beyond the limit.
        body.Capacity = Math.Max(body.Capacity, (int)(context.Request.ContentLength ?? 0));
        await reader.CopyToAsync(body, context.RequestAborted);
        return body;
    }

    private sealed record ParsedBody(IMessage Request);

    /// <summary>Gives a call the request that was read from its JSON body, with any fields that transcoding took from its route.</summary>
    internal sealed class Injector : Interceptor
    {
        public override Task<TResponse> UnaryServerHandler<TRequest, TResponse>(
            TRequest request,
            ServerCallContext context,
            UnaryServerMethod<TRequest, TResponse> continuation
        ) => continuation(WithBody(request, context), context);

        public override Task ServerStreamingServerHandler<TRequest, TResponse>(
            TRequest request,
            IServerStreamWriter<TResponse> responseStream,
            ServerCallContext context,
            ServerStreamingServerMethod<TRequest, TResponse> continuation
        ) => continuation(WithBody(request, context), responseStream, context);

        private static T WithBody<T>(T fromRoute, ServerCallContext context)
            where T : class
        {
            if (context.GetHttpContext().Features.Get<ParsedBody>() is not { } body)
                return fromRoute;

            body.Request.MergeFrom(((IMessage)fromRoute).ToByteArray());
            return (T)body.Request;
        }
    }
}
