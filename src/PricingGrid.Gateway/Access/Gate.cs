using System.Threading.RateLimiting;
using Grpc.Core;
using Microsoft.AspNetCore.Authorization;
using Microsoft.AspNetCore.Http;
using PricingGrid.Storage;

namespace PricingGrid.Gateway;

/// <summary>Finds the tenant of every request before its body is read. An endpoint needs a key unless it is marked <c>AllowAnonymous</c>.</summary>
internal sealed class Gate(AccessSettings settings, KeyRing keys) : IMiddleware, IDisposable
{
    private const string Scheme = "Bearer ";

    private readonly PartitionedRateLimiter<string>? rates = settings.CallsPerSecond is { } most
        ? PartitionedRateLimiter.Create<string, string>(tenant =>
            RateLimitPartition.GetTokenBucketLimiter(tenant, _ => new()
                {
                    TokenLimit = most,
                    TokensPerPeriod = most,
                    ReplenishmentPeriod = TimeSpan.FromSeconds(1),
                })
        )
        : null;

    public static string? BearerOf(HttpRequest request) =>
        request.Headers.Authorization is [{ } header] && header.StartsWith(Scheme, StringComparison.OrdinalIgnoreCase)
            ? header[Scheme.Length..].Trim()
            : null;

    public async Task InvokeAsync(HttpContext context, RequestDelegate next)
    {
        bool isPublic =
            context.GetEndpoint() is not { } endpoint || endpoint.Metadata.GetMetadata<IAllowAnonymous>() is not null;
        if (!settings.RequiresAuth)
            OtherSites.Refuse(context.Request, mayBeLinked: isPublic);
        if (!isPublic)
            Tenant.Current = await AdmitAsync(context);
        await next(context);
    }

    /// <summary>Checks the caller, counts one call against their rate, and returns their tenant.</summary>
    public async ValueTask<string> AdmitAsync(HttpContext context)
    {
        string tenant = settings.RequiresAuth ? await IdentifyAsync(context) : Tenant.Default;
        using RateLimitLease? turn = rates?.AttemptAcquire(tenant);
        return turn is { IsAcquired: false }
            ? throw new RpcException(
                new Status(
                    StatusCode.ResourceExhausted,
                    $"The rate limit of {settings.CallsPerSecond:N0} calls a second is spent. Try again in a second."
                )
            )
            : tenant;
    }

    public void Dispose() => rates?.Dispose();

    private static RpcException Unknown(string reason) => new(new Status(StatusCode.Unauthenticated, reason));

    private async ValueTask<string> IdentifyAsync(HttpContext context) =>
        BearerOf(context.Request) switch
        {
            null => throw Unknown(
                "This call needs an API key or a token, in the header Authorization: Bearer. The command line takes --key."
            ),
            var key when key.StartsWith(KeyStore.Prefix, StringComparison.Ordinal) => await keys.TenantOfAsync(
                key,
                context.RequestAborted
            ),
            _ when settings.Issuer is { } issuer => await Tokens.FindTenantAsync(context, issuer)
                ?? throw Unknown(
                    $"The token is refused. It must be signed by the issuer, be meant for this service, not have expired, and name one tenant in its claim {Text.Quoted(issuer.TenantClaim)}."
                ),
            _ => throw Unknown(
                $"That is not an API key, which starts with {KeyStore.Prefix}, and this service takes no other tokens."
            ),
        };
}
