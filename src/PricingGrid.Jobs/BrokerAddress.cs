using System.Net.Security;
using System.Security.Authentication;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Microsoft.AspNetCore.WebUtilities;
using Microsoft.Extensions.Primitives;
using PricingGrid.Api;
using RabbitMQ.Client;

namespace PricingGrid.Jobs;

/// <summary>Where RabbitMQ is and how to trust it. The bus and the plain client both connect by this, so they cannot differ.</summary>
internal sealed class BrokerAddress
{
    /// <summary>Leaves the choice to the operating system, which offers TLS 1.2 and 1.3.</summary>
    public const SslProtocols TlsVersions = SslProtocols.None;

    private const string Flag = "--broker";

    // The most that RabbitMQ 3 allows by default. A larger message than the client takes would break its connection, and get no answer.
    private const uint MaxMessageBytes = 128 << 20;

    /// <summary>The authorities of the URL's <c>cacertfile</c>; null for those of the operating system.</summary>
    private readonly X509Certificate2Collection? authorities;

    private BrokerAddress(Uri url)
    {
        UsesTls = url.Scheme == "amqps";
        Host = url.IdnHost;
        int usualPort = UsesTls ? 5671 : 5672;
        Port = (ushort)(url.Port > 0 ? url.Port : usualPort);
        VirtualHost = url.AbsolutePath.Length > 1 ? Uri.UnescapeDataString(url.AbsolutePath[1..]) : "/";

        string[] login = url.UserInfo.Split(':', 2);
        User = login[0].Length > 0 ? Uri.UnescapeDataString(login[0]) : ConnectionFactory.DefaultUser;
        Password = login.Length > 1 ? Uri.UnescapeDataString(login[1]) : ConnectionFactory.DefaultPass;

        if (QueryHelpers.ParseQuery(url.Query).TryGetValue("cacertfile", out StringValues file))
        {
            if (!UsesTls)
                throw new BadRequestException(Flag, "Its cacertfile applies only to a URL that starts with amqps://.");
            authorities = ReadAuthorities(file.ToString());
        }
    }

    public bool UsesTls { get; }

    public string Host { get; }

    public ushort Port { get; }

    public string VirtualHost { get; }

    public string User { get; }

    public string Password { get; }

    /// <summary>Reads an AMQP URL. A refusal does not repeat it, as it may hold a password.</summary>
    public static BrokerAddress Parse(string text)
    {
        if (
            Uri.TryCreate(text, UriKind.Absolute, out Uri? url)
            && url is { Scheme: "amqp" or "amqps", Host.Length: > 0 }
        )
            return new BrokerAddress(url);
        throw new BadRequestException(Flag, "It must be a URL like amqp://user:password@host:5672/vhost.");
    }

    /// <summary>Opens a connection that does not recover by itself. Its name shows in the broker's list of connections.</summary>
    public Task<IConnection> ConnectAsync(string name, CancellationToken cancellation)
    {
        var factory = new ConnectionFactory
        {
            HostName = Host,
            Port = Port,
            VirtualHost = VirtualHost,
            UserName = User,
            Password = Password,
            ClientProvidedName = name,
            AutomaticRecoveryEnabled = false,
            MaxInboundMessageBodySize = MaxMessageBytes,
            Ssl = new SslOption
            {
                Enabled = UsesTls,
                Version = TlsVersions,
                ServerName = Host,
                CertificateValidationCallback = IsTrusted,
            },
        };
        return factory.CreateConnectionAsync(cancellation);
    }

    /// <summary>Whether the broker's certificate is for its host name, and is signed by a trusted authority.</summary>
    public bool IsTrusted(object sender, X509Certificate? certificate, X509Chain? sentChain, SslPolicyErrors errors)
    {
        if (authorities is null)
            return errors == SslPolicyErrors.None;

        // The chain was judged against the system's authorities, so it is judged anew. Any other fault stands.
        SslPolicyErrors otherErrors = errors & ~SslPolicyErrors.RemoteCertificateChainErrors;
        if (otherErrors != SslPolicyErrors.None || certificate is not X509Certificate2 leaf || sentChain is null)
            return false;

        using var chain = new X509Chain { ChainPolicy = sentChain.ChainPolicy.Clone() };
        chain.ChainPolicy.TrustMode = X509ChainTrustMode.CustomRootTrust;
        chain.ChainPolicy.CustomTrustStore.AddRange(authorities);
        return chain.Build(leaf);
    }

    private static X509Certificate2Collection ReadAuthorities(string path)
    {
        var certificates = new X509Certificate2Collection();
        try
        {
            certificates.ImportFromPemFile(path);
        }
        catch (Exception fault)
            when (fault is IOException or UnauthorizedAccessException or CryptographicException or ArgumentException)
        {
            throw new BadRequestException(Flag, $"Its cacertfile cannot be read. {fault.Message}");
        }

        if (certificates.Count == 0)
            throw new BadRequestException(Flag, $"Its cacertfile, {Text.Quoted(path)}, holds no PEM certificate.");
        return certificates;
    }
}
