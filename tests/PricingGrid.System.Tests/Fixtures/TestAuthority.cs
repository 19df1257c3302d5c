using System.Net;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace PricingGrid.SystemTests;

/// <summary>A new certificate authority, and a server's certificate for 127.0.0.1 that it has signed, as PEM files in a folder.</summary>
internal sealed class TestAuthority
{
    public TestAuthority(TempFolder folder)
    {
        DateTimeOffset start = DateTimeOffset.UtcNow.AddDays(-1);
        DateTimeOffset end = start.AddDays(2);

        using var authorityKey = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var authorityRequest = new CertificateRequest("CN=Test authority", authorityKey, HashAlgorithmName.SHA256);
        authorityRequest.CertificateExtensions.Add(X509BasicConstraintsExtension.CreateForCertificateAuthority());
        using X509Certificate2 authority = authorityRequest.CreateSelfSigned(start, end);

        var names = new SubjectAlternativeNameBuilder();
        names.AddIpAddress(IPAddress.Loopback);
        using var serverKey = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var serverRequest = new CertificateRequest("CN=Test server", serverKey, HashAlgorithmName.SHA256);
        serverRequest.CertificateExtensions.Add(names.Build());
        using X509Certificate2 server = serverRequest.Create(authority, start, end, serialNumber: [1]);

        AuthorityFile = folder.Write("authority.pem", authority.ExportCertificatePem());
        CertificateFile = folder.Write("server.pem", server.ExportCertificatePem());
        KeyFile = folder.Write("server.key", serverKey.ExportPkcs8PrivateKeyPem());

        // PostgreSQL refuses a key that others can read.
        if (!OperatingSystem.IsWindows())
            File.SetUnixFileMode(KeyFile, UnixFileMode.UserRead | UnixFileMode.UserWrite);
    }

    public string AuthorityFile { get; }

    public string CertificateFile { get; }

    public string KeyFile { get; }
}
