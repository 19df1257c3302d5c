using System.Net;
using System.Security.Cryptography;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.IdentityModel.JsonWebTokens;
using Microsoft.IdentityModel.Tokens;

namespace PricingGrid.SystemTests;

/// <summary>An OpenID Connect issuer on loopback, which publishes one signing key at a time.</summary>
internal sealed class TestIssuer(WebApplication app) : IAsyncDisposable
{
    private volatile RsaSecurityKey key = NewKey("one");
    private int keyFetches;

    public string Address => app.Urls.Single();

    public int KeyFetches => keyFetches;

    public bool IsDown { get; set; }

    public static async Task<TestIssuer> StartAsync()
    {
        WebApplicationBuilder builder = WebApplication.CreateEmptyBuilder(new());
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel => kestrel.Listen(IPAddress.Loopback, 0));
        builder.Services.AddRouting();
        WebApplication app = builder.Build();
        var issuer = new TestIssuer(app);
        app.MapGet("/.well-known/openid-configuration", issuer.Discover);
        app.MapGet("/keys", issuer.PublishKeys);
        await app.StartAsync();
        return issuer;
    }

    /// <summary>Withdraws the key, and signs with a new one from now on.</summary>
    public void Rotate(string keyId) => key = NewKey(keyId);

    /// <summary>A good token, unless the test changes it.</summary>
    public string Issue(string tenant, Action<SecurityTokenDescriptor>? change = null)
    {
        var token = new SecurityTokenDescriptor
        {
            Issuer = Address,
            Audience = "pricinggrid",
            NotBefore = DateTime.UtcNow.AddHours(-1),
            Expires = DateTime.UtcNow.AddHours(1),
            Claims = new Dictionary<string, object> { ["tenant"] = tenant },
            SigningCredentials = new(key, SecurityAlgorithms.RsaSha256),
        };
        change?.Invoke(token);
        return new JsonWebTokenHandler().CreateToken(token);
    }

    public ValueTask DisposeAsync() => app.DisposeAsync();

    internal static RsaSecurityKey NewKey(string keyId)
    {
        using var rsa = RSA.Create(2048);
        return new RsaSecurityKey(rsa.ExportParameters(includePrivateParameters: true)) { KeyId = keyId };
    }

    private IResult Discover() =>
        IsDown
            ? Results.StatusCode(StatusCodes.Status503ServiceUnavailable)
            : Results.Json(new { issuer = Address, jwks_uri = $"{Address}/keys" });

    private IResult PublishKeys()
    {
        Interlocked.Increment(ref keyFetches);
        RsaSecurityKey current = key;
        var published = new
        {
            kty = "RSA",
            kid = current.KeyId,
            n = Base64UrlEncoder.Encode(current.Parameters.Modulus),
            e = Base64UrlEncoder.Encode(current.Parameters.Exponent),
        };
        return Results.Json(new { keys = new[] { published } });
    }
}
