using System.Net;
using System.Net.Sockets;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using System.Text;
using Grpc.Core;
using PricingGrid.Api;

namespace PricingGrid.SystemTests;

public sealed class ListeningTests(SharedServer open)
{
    [Theory]
    [InlineData("Host", "rebound.example", 403)]
    [InlineData("Host", "localhost.example", 403)]
    [InlineData("Host", "localhost:5080", 200)]
    [InlineData("Host", "[::1]:5080", 200)]
    [InlineData("Origin", "https://site.example", 403)]
    [InlineData("Origin", "http://127.0.0.1:1", 403)]
    [InlineData("Origin", "null", 403)]
    [InlineData("Origin", "OWN", 200)]
    [InlineData("Sec-Fetch-Site", "cross-site", 403)]
    [InlineData("Sec-Fetch-Site", "same-origin", 200)]
    public async Task An_open_service_answers_no_page_of_another_site(string header, string value, int status) =>
        Assert.Equal(
            status,
            await open.Server.QuoteStatusAsync(
                key: null,
                (header, value.Replace("OWN", open.Server.Http.BaseAddress!.GetLeftPart(UriPartial.Authority)))
            )
        );

    [Fact]
    public async Task With_a_certificate_both_ports_speak_TLS()
    {
        using var data = new TempFolder();
        using var secret = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var names = new SubjectAlternativeNameBuilder();
        names.AddIpAddress(IPAddress.Loopback);
        using X509Certificate2 certificate = new CertificateRequest("CN=test", secret, HashAlgorithmName.SHA256)
        {
            CertificateExtensions = { names.Build() },
        }.CreateSelfSigned(DateTimeOffset.UtcNow.AddDays(-1), DateTimeOffset.UtcNow.AddDays(1));
        await using Server server = await Server.StartAsync(
            "--data",
            data.Path,
            "--require-auth",
            "--tls-certificate",
            data.Write("tls.crt", certificate.ExportCertificatePem()),
            "--tls-key",
            data.Write("tls.key", secret.ExportPkcs8PrivateKeyPem())
        );

        var trust = new X509ChainPolicy
        {
            TrustMode = X509ChainTrustMode.CustomRootTrust,
            CustomTrustStore = { certificate },
            RevocationMode = X509RevocationMode.NoCheck,
        };
        SocketsHttpHandler Trusting() => new() { UseProxy = false, SslOptions = { CertificateChainPolicy = trust } };
        using SocketsHttpHandler trusting = Trusting();
        using var client = new PricingGridClient(
            new()
            {
                Address = new(server.GrpcAddress),
                HttpHandler = trusting,
                Key = await GuardedServer.NewKeyAsync(data),
            }
        );
        using var http = new HttpClient(Trusting());

        Assert.All([server.GrpcAddress, $"{server.Http.BaseAddress}"], address =>
            Assert.StartsWith("https://", address)
        );
        Assert.Equal(
            19.54472,
            (await client.Pricing.QuoteAsync(Message<QuoteRequest>(PaperQuote), cancellationToken: Token)).Price,
            5e-6
        );
        Assert.Equal("Healthy", await http.GetStringAsync($"{server.Http.BaseAddress}healthz", Token));
    }

    [Fact]
    public async Task Oversized_nested_slow_and_many_large_requests_are_refused_in_a_small_heap_while_quotes_go_on()
    {
        using var data = new TempFolder();
        await using Server server = await Server.OfAsync(
            Child.PricingGrid(
                ["serve", "--port", "0", "--grpc-port", "0", "--data", data.Path],
                new() { ["DOTNET_GCHeapHardLimit"] = "0x20000000" }
            )
        );

        // 40 of these are 600 MiB, and the heap has 512.
        byte[] large = Encoding.UTF8.GetBytes($$"""{ "unknown": 1{{new string(' ', 15 << 20)}} }""");
        async Task<HttpStatusCode> PostLargeAsync() =>
            (
                await server.Http.PostAsync(
                    "/v1/quote",
                    new ByteArrayContent(large) { Headers = { ContentType = new("application/json") } },
                    Token
                )
            ).StatusCode;
        var upload = new ImportTableRequest { Content = Google.Protobuf.ByteString.CopyFrom(new byte[17 << 20]) };

        Task<string> slow = StalledAsync(server, declaredBytes: 1000),
            huge = StalledAsync(server, declaredBytes: 1L << 40);
        Task<HttpStatusCode[]> many = Task.WhenAll(Enumerable.Range(0, 40).Select(_ => PostLargeAsync()));
        Task<(HttpStatusCode Status, System.Text.Json.Nodes.JsonNode Body)> nested = server.PostAsync(
            "quote",
            string.Concat(Enumerable.Repeat("{\"basis\":", 100_000))
        );
        Task<RpcException> oversized = Assert.ThrowsAsync<RpcException>(async () =>
            await new TableService.TableServiceClient(server.Channel).ImportTableAsync(upload, cancellationToken: Token)
        );
        Task all = Task.WhenAll(slow, huge, many, nested, oversized);
        await UntilAsync(async () =>
        {
            Assert.Equal(200, await server.QuoteStatusAsync(key: null));
            return all.IsCompleted;
        });

        Assert.Contains("too slowly", await slow);
        Assert.Contains("too large", await huge);
        Assert.All([.. await many, (await nested).Status], status => Assert.Equal(HttpStatusCode.BadRequest, status));
        Assert.Equal(StatusCode.ResourceExhausted, (await oversized).StatusCode);
    }

    /// <summary>Sends the start of a body and no more, and returns the answer.</summary>
    private static async Task<string> StalledAsync(Server server, long declaredBytes)
    {
        using var client = new TcpClient();
        await client.ConnectAsync(IPAddress.Loopback, server.Http.BaseAddress!.Port, Token);
        await client
            .GetStream()
            .WriteAsync(
                Encoding.ASCII.GetBytes(
                    $"POST /v1/quote HTTP/1.1\r\nHost: localhost\r\nContent-Type: application/json\r\nContent-Length: {declaredBytes}\r\n\r\n{{"
                ),
                Token
            );
        using var answer = new StreamReader(client.GetStream());
        string? line;
        while ((line = await answer.ReadLineAsync(Token)) is not (null or ['{', ..]))
            continue;
        return line ?? "";
    }
}
