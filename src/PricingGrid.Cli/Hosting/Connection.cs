using Grpc.Core;
using Grpc.Net.Client;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using PricingGrid.Gateway;
using PricingGrid.Jobs;
using PricingGrid.Storage;

namespace PricingGrid.Cli;

/// <summary>A gRPC channel to the server that a command names, or else to an embedded service that lives as long as this does.</summary>
internal sealed class Connection(CallInvoker channel, Uri? address, Func<Task> close, IServiceProvider? embedded = null)
    : IAsyncDisposable
{
    public static readonly Option<string?> Server = new("--server")
    {
        HelpName = "URL",
        Description =
            "The gRPC address of a running service, as http://127.0.0.1:5081. Default: one that is embedded in this command.",
    };

    private static readonly Setting Key = new(
        "--key",
        "KEY",
        "An API key or a JWT. Other users cannot see it in PRICINGGRID_KEY, as they can here. Default: none."
    );

    public CallInvoker Channel => channel;

    /// <summary>Null for an embedded service.</summary>
    public Uri? Address => address;

    public bool IsEmbedded => address is null;

    /// <summary>Gives a command the flags that say where its service is.</summary>
    public static void AddOptions(Command command)
    {
        command.Add(Server);
        command.Add(Key.Option);
        command.Add(Settings.Data.Option);
        command.Add(Setting.File.Option);
    }

    /// <summary>Adds a verb, such as the <c>list</c> of <c>job list</c>, that runs on a connection to the service.</summary>
    public static void AddVerb(
        Command group,
        Command verb,
        Func<ParseResult, Connection, CancellationToken, Task> run,
        bool runsJobs = false
    )
    {
        AddOptions(verb);
        verb.SetAction(
            async (line, cancellation) =>
            {
                await using Connection connection = await OpenAsync(line, cancellation, runsJobs);
                await run(line, connection, cancellation);
            }
        );
        group.Add(verb);
    }

    public static async Task<Connection> OpenAsync(
        ParseResult line,
        CancellationToken cancellation,
        bool runsJobs = false
    )
    {
        await Exit.HandleSignalsAsync();
        string? key = Key.Text(line)?.Trim();
        if (key is not null && !key.All(letter => letter is > ' ' and <= '~'))
            throw new BadRequestException(
                "--key",
                "It is not a key or a token: it has a space or a character that neither has."
            );
        return line.GetValue(Server) is { } server
            ? Remote(server, key)
            : await EmbeddedAsync(Hosts.Embedded(new Settings(line), runsJobs), key, runsJobs, cancellation);
    }

    /// <summary>The version of the engine that answered a call. An embedded service sends no headers.</summary>
    public async Task<string> EngineOfAsync<T>(AsyncUnaryCall<T> call) =>
        IsEmbedded ? EngineVersion.Current : (await call.ResponseHeadersAsync).GetValue(EngineVersion.Header) ?? "";

    /// <summary>An embedded service runs only the jobs that its command submits or names here, whatever else is in its store.</summary>
    public void RunHereIfEmbedded(string job)
    {
        if (embedded is null)
            return;
        embedded.GetRequiredService<JobOwnership>().Adopt(job);
        embedded.GetRequiredService<JobChangeSignal>().Raise();
    }

    public async ValueTask DisposeAsync() => await close();

    private static Connection Remote(string server, string? key)
    {
        if (!Uri.TryCreate(server, UriKind.Absolute, out Uri? address) || address.Scheme is not ("http" or "https"))
            throw new BadRequestException(
                "--server",
                $"{Text.Quoted(server)} is not a URL like http://127.0.0.1:5081."
            );

        var channel = GrpcChannel.ForAddress(
            address,
            new GrpcChannelOptions
            {
                HttpHandler = new SocketsHttpHandler
                {
                    UseProxy = !address.IsLoopback,
                    ConnectTimeout = TimeSpan.FromSeconds(10),
                    InitialHttp2StreamWindowSize = 4 << 20,
                },
                DisposeHttpClient = true,
                Credentials = Bearer.Credentials(address, Bearer.Fixed(key)),
                UnsafeUseInsecureChannelCallCredentials = true,
                MaxReceiveMessageSize = null,
                MaxReconnectBackoff = TimeSpan.FromSeconds(2),
                ThrowOperationCanceledOnCancellation = true,
            }
        );
        return new Connection(channel.CreateCallInvoker(), address, () => Task.Run(channel.Dispose));
    }

    private static async Task<Connection> EmbeddedAsync(
        IHost host,
        string? key,
        bool runsJobs,
        CancellationToken cancellation
    )
    {
        string tenant = string.IsNullOrEmpty(key)
            ? Tenant.Default
            : await host.Services.GetRequiredService<KeyRing>().TenantOfAsync(key, cancellation);

        // Opening the store and building the bus each take a while. The bus starts only once the store is known to work.
        if (runsJobs)
            await Task.WhenAll(
                Task.Run(host.Services.GetServices<IHostedService>, cancellation),
                host.Services.GetRequiredService<Database>().CheckAsync(cancellation)
            );
        await host.StartAsync(cancellation);
        var channel = new DirectChannel(host.Services, tenant);
        return new Connection(channel, address: null, CloseAsync, host.Services);

        async Task CloseAsync()
        {
            await channel.DisposeAsync();
            await host.StopAsync(CancellationToken.None);
            await ((IAsyncDisposable)host).DisposeAsync();
        }
    }
}
