using Grpc.Net.Client;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.TestHost;
using Microsoft.Extensions.DependencyInjection;
using PricingGrid.Storage;

namespace PricingGrid.Cli;

/// <summary>A gRPC channel to the server that a command names, or else to an embedded service that lives as long as this does.</summary>
internal sealed class Connection : IAsyncDisposable
{
    private static readonly Option<string?> Server = new("--server")
    {
        HelpName = "URL",
        Description = "The gRPC address of a running service, as http://127.0.0.1:5081. Default: one that is embedded in this command.",
    };

    private static readonly Setting Key = new("--key", "KEY", "An API key or a JWT. Other users cannot see it in PRICINGGRID_KEY, as they can here. Default: none.");

    private readonly WebApplication? embedded;

    private Connection(Uri address, string? key, WebApplication? embedded)
    {
        (Address, this.embedded) = (address, embedded);
        Channel = GrpcChannel.ForAddress(address, new GrpcChannelOptions
        {
            HttpHandler = embedded?.GetTestServer().CreateHandler()
                ?? new SocketsHttpHandler { UseProxy = !address.IsLoopback, ConnectTimeout = TimeSpan.FromSeconds(10), InitialHttp2StreamWindowSize = 4 << 20 },
            DisposeHttpClient = true,
            Credentials = Bearer.Credentials(address, Bearer.Fixed(key)),
            UnsafeUseInsecureChannelCallCredentials = true,
            MaxReceiveMessageSize = null,
            MaxReconnectBackoff = TimeSpan.FromSeconds(2),
            ThrowOperationCanceledOnCancellation = true,
        });
    }

    public Uri Address { get; }

    public GrpcChannel Channel { get; }

    public bool IsEmbedded => embedded is not null;

    /// <summary>Gives a command the flags that say where its service is.</summary>
    public static void AddOptions(Command command)
    {
        command.Add(Server);
        command.Add(Key.Option);
        command.Add(Settings.Data.Option);
        command.Add(Setting.File.Option);
    }

    public static async Task<Connection> OpenAsync(ParseResult line, CancellationToken cancellation, bool runsJobs = false)
    {
        await Exit.HandleSignalsAsync();
        string? key = Key.Text(line)?.Trim();
        if (key is not null && !key.All(letter => letter is > ' ' and <= '~'))
            throw new BadRequestException("--key", "It is not a key or a token: it has a space or a character that neither has.");
        if (line.GetValue(Server) is { } server)
        {
            return Uri.TryCreate(server, UriKind.Absolute, out Uri? address) && address.Scheme is "http" or "https"
                ? new Connection(address, key, embedded: null)
                : throw new BadRequestException("--server", $"{Text.Quoted(server)} is not a URL like http://127.0.0.1:5081.");
        }

        WebApplication app = Hosts.Embedded(new Settings(line), runsJobs, hasKey: !string.IsNullOrEmpty(key));
        Database database = app.Services.GetRequiredService<Database>();
        if (runsJobs)
            await database.CheckAsync(cancellation);
        await app.StartAsync(cancellation);
        return new Connection(app.GetTestServer().BaseAddress, key, app);
    }

    public async ValueTask DisposeAsync()
    {
        Channel.Dispose();
        if (embedded is null)
            return;
        await embedded.StopAsync();
        await embedded.DisposeAsync();
    }
}
