using Grpc.Core;

namespace PricingGrid.Api;

/// <summary>Sends a key or a token with every call on a channel.</summary>
internal static class Bearer
{
    public static Func<CancellationToken, Task<string>>? Fixed(string? key) =>
        string.IsNullOrWhiteSpace(key) ? null : _ => Task.FromResult(key.Trim());

    public static ChannelCredentials? Credentials(Uri address, Func<CancellationToken, Task<string>>? source) =>
        source is null
            ? null
            : ChannelCredentials.Create(
                address.Scheme == Uri.UriSchemeHttps ? ChannelCredentials.SecureSsl : ChannelCredentials.Insecure,
                CallCredentials.FromInterceptor(
                    async (call, headers) =>
                        headers.Add(
                            "authorization",
                            $"Bearer {await source(call.CancellationToken).ConfigureAwait(false)}"
                        )
                )
            );
}
