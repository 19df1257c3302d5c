using System.Collections.Concurrent;
using System.Net;
using System.Security.Cryptography;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.IdentityModel.JsonWebTokens;
using Microsoft.IdentityModel.Tokens;

namespace PricingGrid.SystemTests;

/// <summary>The servers around a deployment, on loopback: an OpenID Connect issuer with a new key, and a collector of traces.</summary>
internal sealed class Neighbour(WebApplication app) : IAsyncDisposable
{
    private readonly RSA signer = RSA.Create(2048);

    public string Address => app.Urls.Single();

    /// <summary>The bodies that were posted to the collector.</summary>
    public ConcurrentQueue<byte[]> Traces { get; } = [];

    public static async Task<Neighbour> StartAsync()
    {
        WebApplicationBuilder builder = WebApplication.CreateEmptyBuilder(new());
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel => kestrel.Listen(IPAddress.Loopback, 0));
        builder.Services.AddRouting();
        WebApplication app = builder.Build();
        var neighbour = new Neighbour(app);
        RSAParameters key = neighbour.signer.ExportParameters(includePrivateParameters: false);
        app.MapGet("/.well-known/openid-configuration", () =>
            new { issuer = neighbour.Address, jwks_uri = $"{neighbour.Address}/keys" }
        );
        app.MapGet("/keys", () => new
            {
                keys = new[]
                {
                    new
                    {
                        kty = "RSA",
                        kid = "one",
                        n = Base64UrlEncoder.Encode(key.Modulus),
                        e = Base64UrlEncoder.Encode(key.Exponent),
                    },
                },
            });
        app.MapPost("/v1/traces", async (HttpRequest request) =>
        {
            using var body = new MemoryStream();
            await request.Body.CopyToAsync(body);
            neighbour.Traces.Enqueue(body.ToArray());
        });
        await app.StartAsync();
        return neighbour;
    }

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
            SigningCredentials = new(new RsaSecurityKey(signer) { KeyId = "one" }, SecurityAlgorithms.RsaSha256),
        };
        change?.Invoke(token);
        return new JsonWebTokenHandler().CreateToken(token);
    }

    public async ValueTask DisposeAsync()
    {
        await app.DisposeAsync();
        signer.Dispose();
    }
}
