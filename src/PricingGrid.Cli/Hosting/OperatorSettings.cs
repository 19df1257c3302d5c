using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Microsoft.AspNetCore.Server.Kestrel.Https;
using PricingGrid.Gateway;

namespace PricingGrid.Cli;

/// <summary>The settings of access, TLS and telemetry.</summary>
internal sealed class OperatorSettings(ParseResult line)
{
    public static readonly Setting RequireAuth = Setting.Switch(
        "--require-auth",
        "Every call needs an API key or a JWT. Required on any address but loopback."
    );
    public static readonly Setting JwtIssuer = new(
        "--jwt-issuer",
        "URL",
        "An OpenID Connect issuer whose JWTs are accepted. Default: API keys alone."
    );
    public static readonly Setting JwtAudience = new(
        "--jwt-audience",
        "TEXT",
        "The audience that a JWT must have.",
        "pricinggrid"
    );
    public static readonly Setting JwtTenantClaim = new(
        "--jwt-tenant-claim",
        "NAME",
        "The claim of a JWT that names its tenant.",
        "tenant"
    );
    public static readonly Setting RateLimit = new(
        "--rate-limit",
        "N",
        "The most calls a second for each tenant, on each gateway. Default: no limit."
    );
    public static readonly Setting QueueTenant = new(
        "--queue-tenant",
        "TENANT",
        "Who owns the jobs that are published to the broker.",
        Tenant.Default
    );
    public static readonly Setting TlsCertificate = new(
        "--tls-certificate",
        "FILE",
        "A PEM certificate, with its chain, for every port. Default: no TLS."
    );
    public static readonly Setting TlsKey = new(
        "--tls-key",
        "FILE",
        "Its PEM private key. Default: in the certificate's file."
    );
    public static readonly Setting OtlpEndpoint = new(
        "--otlp-endpoint",
        "URL",
        "A collector for traces, by OTLP over HTTP, usually on port 4318. Default: as the standard OTEL_ variables say, or else none."
    );
    public static readonly Setting LogFormat = new(
        "--log-format",
        "FORMAT",
        "text, or json for one object a line.",
        "text"
    );

    public static IReadOnlyList<Setting> All { get; } =
    [
        RequireAuth,
        JwtIssuer,
        JwtAudience,
        JwtTenantClaim,
        RateLimit,
        QueueTenant,
        TlsCertificate,
        TlsKey,
        OtlpEndpoint,
        LogFormat,
    ];

    public AccessSettings Access => new(RequireAuth.IsOn(line), Issuer(), (int?)RateLimit.Number(line, 1, 100_000_000));

    public string TenantOfQueue => Tenant.Checked(QueueTenant.Text(line)!, "--queue-tenant");

    public OtlpSettings Otlp
    {
        get
        {
            Dictionary<string, string> variables = Environment
                .GetEnvironmentVariables()
                .Keys.Cast<string>()
                .Where(name => name.StartsWith("OTEL_", StringComparison.Ordinal))
                .ToDictionary(name => name, name => Environment.GetEnvironmentVariable(name) ?? "");
            return new OtlpSettings(WebAddress(OtlpEndpoint), variables);
        }
    }

    public bool LogsJson =>
        LogFormat.Text(line) switch
        {
            "json" => true,
            "text" => false,
            var other => throw new BadRequestException(
                "--log-format",
                $"{Text.Quoted(other!)} is not allowed; it must be text or json."
            ),
        };

    public HttpsConnectionAdapterOptions? Tls()
    {
        if (TlsCertificate.Text(line) is not { } path)
            return TlsKey.Text(line) is null
                ? null
                : throw new BadRequestException("--tls-certificate", "It is required with --tls-key.");
        try
        {
            var chain = new X509Certificate2Collection();
            chain.ImportFromPemFile(path);

            // Windows cannot serve with a key that was read from PEM, but can once it has passed through PKCS #12.
            using var pem = X509Certificate2.CreateFromPemFile(path, TlsKey.Text(line));
            return new()
            {
                ServerCertificate = X509CertificateLoader.LoadPkcs12(
                    pem.Export(X509ContentType.Pkcs12),
                    password: null
                ),
                ServerCertificateChain = chain,
            };
        }
        catch (Exception fault)
            when (fault is CryptographicException or IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new BadRequestException(
                "--tls-certificate",
                $"It must be a PEM certificate, with its unencrypted key in the same file or in --tls-key. {fault.Message}"
            );
        }
    }

    private TokenIssuer? Issuer() =>
        WebAddress(JwtIssuer) switch
        {
            null => null,
            _ when !RequireAuth.IsOn(line) => throw new BadRequestException(
                "--require-auth",
                "It is required with --jwt-issuer: an open service checks no token."
            ),
            { Scheme: "http", IsLoopback: false } => throw new BadRequestException(
                "--jwt-issuer",
                "It must be https, as the keys that sign tokens are fetched from it."
            ),
            var address => new TokenIssuer(address, JwtAudience.Text(line)!, JwtTenantClaim.Text(line)!),
        };

    private Uri? WebAddress(Setting setting) =>
        setting.Text(line) switch
        {
            null => null,
            var text when Uri.TryCreate(text, UriKind.Absolute, out Uri? url) && url.Scheme is "http" or "https" => url,
            _ => throw new BadRequestException(
                setting.Option.Name,
                "It must be a URL that starts with https:// or http://."
            ),
        };
}
