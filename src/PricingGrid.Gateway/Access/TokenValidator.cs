using System.Collections.Concurrent;
using System.Diagnostics;
using System.Security.Claims;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.Logging;
using Microsoft.IdentityModel.JsonWebTokens;
using Microsoft.IdentityModel.Protocols.OpenIdConnect;
using Microsoft.IdentityModel.Tokens;

namespace PricingGrid.Gateway;

/// <summary>Checks JWTs against the keys that the issuer publishes. The cause of a refusal goes to the log, and the token never does.</summary>
internal sealed partial class TokenValidator(TokenIssuer issuer, IssuerKeys keys, ILogger<TokenValidator> log)
{
    private const string Expired = "It has expired.";

    private static readonly TimeSpan ClockSkew = TimeSpan.FromSeconds(30);

    // Anyone can send bad tokens, so each cause is logged at most once in this time.
    private static readonly TimeSpan LogInterval = TimeSpan.FromSeconds(1);

    private readonly JsonWebTokenHandler handler = new();

    // No cause holds any text of a token, so they are few.
    private readonly ConcurrentDictionary<string, long> loggedAtByCause = [];

    public string TenantClaim => issuer.TenantClaim;

    /// <summary>Null unless the token is good and names one tenant. On a stream, later messages check only that it has not expired.</summary>
    public async Task<string?> FindTenantAsync(HttpContext context, string token)
    {
        AcceptedToken? accepted = context.Features.Get<AcceptedToken>()
            ?? await AcceptAsync(token, context.RequestAborted);
        if (accepted is null)
            return null;
        if (accepted.Expires < DateTime.UtcNow - ClockSkew)
        {
            Refuse(Expired);
            return null;
        }

        context.Features.Set(accepted);
        return accepted.Tenant;
    }

    private async Task<AcceptedToken?> AcceptAsync(string token, CancellationToken cancellation)
    {
        if (!handler.CanReadToken(token))
            return Refuse("It is not a JWT.");

        // A signature that no known key fits may be from a key that the issuer has only just begun to use.
        TokenValidationResult? result = await ValidateAsync(token, keys.GetCached());
        if (result is null || result.Exception is SecurityTokenInvalidSignatureException)
        {
            await keys.RefreshAsync().WaitAsync(cancellation);
            result = await ValidateAsync(token, keys.GetCached());
        }

        if (result is null)
            return Refuse("The issuer's signing keys have not been fetched.");
        if (!result.IsValid)
            return Refuse(Describe(result.Exception));

        string claimName = Text.Quoted(issuer.TenantClaim);
        return result.ClaimsIdentity.FindAll(issuer.TenantClaim).ToArray() switch
        {
            [] => Refuse($"It has no claim {claimName}; see --jwt-tenant-claim."),
            [var claim] when IsTenantName(claim) => new AcceptedToken(claim.Value, result.SecurityToken.ValidTo),
            [_] => Refuse($"Its claim {claimName} cannot name a tenant; {Tenant.Rule}."),
            _ => Refuse($"Its claim {claimName} has more than one value."),
        };
    }

    private static bool IsTenantName(Claim claim)
    {
        bool isStructure = claim.ValueType is JsonClaimValueTypes.Json or JsonClaimValueTypes.JsonArray;
        return !isStructure && Tenant.IsName(claim.Value);
    }

    private async Task<TokenValidationResult?> ValidateAsync(string token, OpenIdConnectConfiguration? published)
    {
        if (published is null)
            return null;
        var rules = new TokenValidationParameters
        {
            ValidIssuer = published.Issuer,
            ValidAudience = issuer.Audience,
            IssuerSigningKeys = published.SigningKeys,
            ClockSkew = ClockSkew,
        };
        return await handler.ValidateTokenAsync(token, rules);
    }

    private string Describe(Exception failure) =>
        failure switch
        {
            SecurityTokenExpiredException => Expired,
            SecurityTokenNotYetValidException => "It is not valid yet; the clocks may differ.",
            SecurityTokenNoExpirationException => "It has no time of expiry.",
            SecurityTokenInvalidLifetimeException => "It expires before it becomes valid.",
            SecurityTokenInvalidAudienceException =>
                $"Its audience is not {Text.Quoted(issuer.Audience)}; see --jwt-audience.",
            SecurityTokenInvalidIssuerException =>
                "Its issuer is not the one that the discovery document of --jwt-issuer names.",
            SecurityTokenInvalidSignatureException => "It is not signed by a key that the issuer publishes.",
            _ => $"It cannot be read as a signed JWT ({failure.GetType().Name}).",
        };

    private AcceptedToken? Refuse(string cause)
    {
        if (!loggedAtByCause.TryGetValue(cause, out long loggedAt) || Stopwatch.GetElapsedTime(loggedAt) > LogInterval)
        {
            loggedAtByCause[cause] = Stopwatch.GetTimestamp();
            LogRefused(cause);
        }

        return null;
    }

    [LoggerMessage(LogLevel.Warning, "A token was refused. {Cause}")]
    private partial void LogRefused(string cause);

    private sealed record AcceptedToken(string Tenant, DateTime Expires);
}
