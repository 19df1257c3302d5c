using System.IO.Pipelines;
using System.Net;

namespace PricingGrid.Api;

/// <summary>
/// Sends together the requests of a stream of quotes that are written while the connection is busy. None waits for company.
/// The gRPC client by itself sends each message alone, whatever its write options, which costs more than the quote.
/// </summary>
internal sealed class GatheredWrites(HttpMessageHandler inner) : DelegatingHandler(inner)
{
    protected override Task<HttpResponseMessage> SendAsync(
        HttpRequestMessage request,
        CancellationToken cancellationToken
    )
    {
        if (
            request is { Content: { } messages, RequestUri: { } route }
            && route.AbsolutePath.EndsWith("/StreamQuotes", StringComparison.Ordinal)
        )
            request.Content = new Gathered(messages);
        return base.SendAsync(request, cancellationToken);
    }

    private sealed class Gathered : HttpContent
    {
        private readonly HttpContent messages;

        public Gathered(HttpContent messages) =>
            (this.messages, Headers.ContentType) = (messages, messages.Headers.ContentType);

        protected override bool TryComputeLength(out long length)
        {
            length = 0;
            return false;
        }

        protected override Task SerializeToStreamAsync(Stream stream, TransportContext? context) =>
            SerializeToStreamAsync(stream, context, CancellationToken.None);

        protected override async Task SerializeToStreamAsync(
            Stream stream,
            TransportContext? context,
            CancellationToken cancellationToken
        )
        {
            // The headers go before there is any message.
            await stream.FlushAsync(cancellationToken).ConfigureAwait(false);
            var pipe = new Pipe(new PipeOptions(minimumSegmentSize: 16 << 10, useSynchronizationContext: false));
            _ = FillAsync(pipe.Writer, cancellationToken);
            try
            {
                for (ReadResult written = default; !written.IsCompleted; pipe.Reader.AdvanceTo(written.Buffer.End))
                {
                    written = await pipe.Reader.ReadAsync(cancellationToken).ConfigureAwait(false);
                    foreach (ReadOnlyMemory<byte> part in written.Buffer)
                        await stream.WriteAsync(part, cancellationToken).ConfigureAwait(false);
                    await stream.FlushAsync(cancellationToken).ConfigureAwait(false);
                }
            }
            catch (Exception failure)
            {
                // The caller's next write fails with it.
                await pipe.Reader.CompleteAsync(failure).ConfigureAwait(false);
                throw;
            }

            await pipe.Reader.CompleteAsync().ConfigureAwait(false);
        }

        private async Task FillAsync(PipeWriter writer, CancellationToken cancellation)
        {
            Task copy = messages.CopyToAsync(writer.AsStream(), cancellation);
            await copy.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            await writer
                .CompleteAsync(copy.IsCanceled ? new OperationCanceledException() : copy.Exception?.InnerException)
                .ConfigureAwait(false);
        }
    }
}
