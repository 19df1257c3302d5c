using Microsoft.AspNetCore.Authentication;
using Microsoft.AspNetCore.Authentication.JwtBearer;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.DependencyInjection.Extensions;
using PricingGrid.Storage;

namespace PricingGrid.Gateway;

/// <summary>JWTs, checked by ASP.NET Core's handler against the keys that the issuer publishes.</summary>
internal static class Tokens
{
    private static readonly TimeSpan ClockSkew = TimeSpan.FromSeconds(30);

    public static void AddTokens(this IServiceCollection services, TokenIssuer issuer)
    {
        // AddAuthentication would also start data protection, which is for cookies and writes keys to the home folder.
        services
            .AddAuthenticationCore()
            .AddWebEncoders()
            .AddSingleton<IAuthenticationConfigurationProvider, NoConfiguration>()
            .TryAddSingleton(TimeProvider.System);
        new AuthenticationBuilder(services).AddJwtBearer(jwt =>
        {
            (jwt.Authority, jwt.Audience) = (issuer.Address.OriginalString, issuer.Audience);
            jwt.RequireHttpsMetadata = !issuer.Address.IsLoopback;
            jwt.BackchannelHttpHandler = new SocketsHttpHandler { UseProxy = !issuer.Address.IsLoopback };
            jwt.BackchannelTimeout = TimeSpan.FromSeconds(10);
            jwt.MapInboundClaims = false;
            jwt.TokenValidationParameters.ClockSkew = ClockSkew;
            jwt.Events = new JwtBearerEvents
            {
                OnMessageReceived = message =>
                {
                    if (Gate.BearerOf(message.Request)?.StartsWith(KeyStore.Prefix, StringComparison.Ordinal) == true)
                        message.NoResult();
                    return Task.CompletedTask;
                },
                OnAuthenticationFailed = failure =>
                {
                    failure.Fail(failure.Exception);
                    return Task.CompletedTask;
                },
            };
        });
    }

    /// <summary>Null unless the token is good and names one tenant. The handler judges a call once, so a long stream's expiry is checked here.</summary>
    public static async Task<string?> FindTenantAsync(HttpContext context, TokenIssuer issuer)
    {
        AuthenticateResult token = await context.AuthenticateAsync(JwtBearerDefaults.AuthenticationScheme);
        return
            token.Succeeded
            && token.Properties.ExpiresUtc > DateTimeOffset.UtcNow - ClockSkew
            && token.Principal.FindAll(issuer.TenantClaim).ToArray() is [{ Value: var tenant }]
            && Tenant.IsName(tenant)
            ? tenant
            : null;
    }

    private sealed class NoConfiguration : IAuthenticationConfigurationProvider
    {
        public IConfiguration AuthenticationConfiguration { get; } = new ConfigurationBuilder().Build();
    }
}
