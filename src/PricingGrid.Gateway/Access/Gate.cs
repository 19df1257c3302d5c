using System.Threading.RateLimiting;
using Grpc.Core;
using Microsoft.AspNetCore.Authorization;
using Microsoft.AspNetCore.Http;
using PricingGrid.Storage;

namespace PricingGrid.Gateway;

/// <summary>Finds the tenant of every request before its body is read. An endpoint needs a key unless it is marked <c>AllowAnonymous</c>.</summary>
internal sealed class Gate(AccessSettings settings, KeyRing keys, TokenValidator? tokens = null)
    : IMiddleware,
        IDisposable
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

    private static RpcException Unauthenticated(string reason) => new(new Status(StatusCode.Unauthenticated, reason));

    private static string? BearerOf(HttpRequest request) =>
        request.Headers.Authorization is [{ } header] && header.StartsWith(Scheme, StringComparison.OrdinalIgnoreCase)
            ? header[Scheme.Length..].Trim()
            : null;

    private async ValueTask<string> IdentifyAsync(HttpContext context)
    {
        if (BearerOf(context.Request) is not { } bearer)
            throw Unauthenticated(
                "This call needs an API key or a token, in the header Authorization: Bearer. The command line takes --key."
            );
        if (bearer.StartsWith(KeyStore.Prefix, StringComparison.Ordinal))
            return await keys.TenantOfAsync(bearer, context.RequestAborted);
        if (tokens is null)
            throw Unauthenticated(
                $"That is not an API key, which starts with {KeyStore.Prefix}, and this service takes no other tokens."
            );

        return await tokens.FindTenantAsync(context, bearer)
            ?? throw Unauthenticated(
                $"The token is refused. It must be signed by the issuer, be meant for this service, not have expired, and name one tenant in its claim {Text.Quoted(tokens.TenantClaim)}."
            );
    }
}
