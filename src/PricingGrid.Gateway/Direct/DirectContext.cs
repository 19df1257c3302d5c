using System.Diagnostics.CodeAnalysis;
using Grpc.Core;

namespace PricingGrid.Gateway;

/// <summary>What an endpoint knows of a <see cref="DirectChannel"/> call: little but whether it is still wanted.</summary>
[SuppressMessage(
    "Design",
    "CA1001",
    Justification = "A call may be cancelled after it has ended, and the source holds no timer or handle."
)]
internal sealed class DirectContext(IMethod method, CallOptions options) : ServerCallContext
{
    private readonly CancellationTokenSource wanted = CancellationTokenSource.CreateLinkedTokenSource(
        options.CancellationToken
    );

    protected override CancellationToken CancellationTokenCore => wanted.Token;

    protected override string MethodCore => method.FullName;

    protected override string HostCore => "";

    protected override string PeerCore => "";

    protected override DateTime DeadlineCore => DateTime.MaxValue;

    protected override Metadata RequestHeadersCore => Metadata.Empty;

    protected override Metadata ResponseTrailersCore { get; } = [];

    protected override Status StatusCore { get; set; }

    protected override WriteOptions? WriteOptionsCore { get; set; }

    protected override AuthContext AuthContextCore => new(null, []);

    public void Cancel() => wanted.Cancel();

    protected override ContextPropagationToken CreatePropagationTokenCore(ContextPropagationOptions? options) =>
        throw new NotSupportedException();

    protected override Task WriteResponseHeadersAsyncCore(Metadata responseHeaders) => Task.CompletedTask;
}
