using System.Buffers;
using System.IO.Pipelines;
using System.Text;
using Google.Protobuf;
using Google.Protobuf.Reflection;
using Microsoft.AspNetCore.Grpc.JsonTranscoding;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;

namespace PricingGrid.Gateway;

/// <summary>Reads every JSON body strictly, and hands transcoding, which is lenient, only a clean copy.</summary>
internal sealed class StrictJsonBodies(RequestDelegate next, GatewayLimits limits, LargeRequests large)
{
    public async Task InvokeAsync(HttpContext context)
    {
        if (context.GetEndpoint()?.Metadata.GetMetadata<GrpcJsonTranscodingMetadata>() is { HttpRule.Body: "*" } route)
        {
            if (!context.Request.HasJsonContentType())
                throw new BadRequestException(
                    "",
                    "The body must be JSON, sent with the header Content-Type: application/json."
                );

            MessageDescriptor type = route.MethodDescriptor.InputType;
            using MemoryStream body = await ReadBodyAsync(context, type);
            byte[] clean = Encoding.UTF8.GetBytes(
                JsonFormatter.Default.Format(limits.Parse(type, body.GetBuffer().AsSpan(0, (int)body.Length)))
            );
            (context.Request.Body, context.Request.ContentLength, context.Request.ContentType) = (
                new MemoryStream(clean),
                clean.Length,
                "application/json"
            );
        }

        await next(context);
    }

    private async Task<MemoryStream> ReadBodyAsync(HttpContext context, MessageDescriptor type)
    {
        context.Features.GetRequiredFeature<IHttpMaxRequestBodySizeFeature>().MaxRequestBodySize = limits.MostJsonBytes(
            type
        );
        var body = new MemoryStream();
        try
        {
            PipeReader reader = context.Request.BodyReader;
            ReadOnlySequence<byte> start = (
                await reader.ReadAtLeastAsync(LargeRequests.SmallBytes + 1, context.RequestAborted)
            ).Buffer;
            foreach (ReadOnlyMemory<byte> part in start)
                body.Write(part.Span);
            reader.AdvanceTo(start.End);
            if (body.Length > LargeRequests.SmallBytes)
            {
                await large.TakeTurnAsync(context);
                await reader.CopyToAsync(body, context.RequestAborted);
            }

            return body;
        }
        catch (BadHttpRequestException fault)
        {
            throw fault.StatusCode == StatusCodes.Status413PayloadTooLarge
                ? limits.TooLarge(type)
                : new BadRequestException("", $"The body could not be read. {fault.Message}");
        }
    }
}
