using System.Net;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.AspNetCore.Server.Kestrel.Https;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using PricingGrid.Engine;
using PricingGrid.Gateway;
using PricingGrid.Jobs;
using PricingGrid.Storage;

namespace PricingGrid.Cli;

/// <summary>The one place where the parts are wired together, for each of the three ways in which they run.</summary>
internal static class Hosts
{
    /// <summary>The gateway, with any workers of its own. Its addresses are JSON, then gRPC.</summary>
    public static WebApplication Server(Settings settings)
    {
        // SQLite blocks the thread that calls it, and a quote should still find one.
        ThreadPool.SetMinThreads(workerThreads: Environment.ProcessorCount + 4, completionPortThreads: 1);
        (IPEndPoint json, IPEndPoint grpc) = settings.Endpoints;
        WebApplicationBuilder builder = Web(
            settings.Operator.Access,
            settings.Operator.Tls(),
            (json, HttpProtocols.Http1),
            (grpc, HttpProtocols.Http2)
        );
        JobSettings jobs = settings.Jobs() with { HasLowPriority = true };
        bool canRunJobs = jobs.Broker is not null || jobs.Workers > 0;
        AddGateway(builder, settings, canRunJobs ? JobScope.All : JobScope.None, LogLevel.Information)
            .AddFrontDoor(settings.GatewayLimits)
            .AddBus(jobs)
            .AddDispatch()
            .AddGatewayReadiness(jobs.Broker);
        builder.AddTelemetry("gateway", settings.Operator.Otlp);
        if (jobs.Broker is not null)
            builder.Services.AddHostedService<QueueEntry>();
        WebApplication app = builder.Build();
        app.UseGate();
        app.MapFrontDoor();
        return app;
    }

    /// <summary>The service inside a command's own process: the endpoints with no server before them, and a bus only if the command runs a job.</summary>
    public static IHost Embedded(Settings settings, bool runsJobs)
    {
        HostApplicationBuilder builder = Plain();
        JobSettings? jobs = runsJobs ? settings.Jobs() with { StopsAtOnce = true } : null;
        JobScope scope = jobs is { Broker: not null } or { Workers: > 0 } ? JobScope.Own : JobScope.None;
        AddGateway(builder, settings, scope, LogLevel.Warning).AddSingleton<KeyStore>().AddSingleton<KeyRing>();
        if (jobs is not null)
            builder.Services.AddBus(jobs).AddDispatch();
        return builder.Build();
    }

    /// <summary>A worker, which listens only if it is given a port.</summary>
    public static IHost Worker(Settings settings)
    {
        JobSettings jobs = settings.Jobs(isWorker: true);
        void AddWorker(IHostApplicationBuilder to)
        {
            AddCommon(to, settings, LogLevel.Information).AddBus(jobs).AddWorkerReadiness(jobs.Broker!);
            to.AddTelemetry("worker", settings.Operator.Otlp);
        }

        if (settings.WorkerEndpoint is not { } endpoint)
        {
            HostApplicationBuilder plain = Plain();
            AddWorker(plain);
            return plain.Build();
        }

        WebApplicationBuilder builder = Web(
            settings.Operator.Access,
            settings.Operator.Tls(),
            (endpoint, HttpProtocols.Http1)
        );
        AddWorker(builder);
        WebApplication app = builder.Build();
        app.UseGate();
        app.MapMonitoring();
        return app;
    }

    /// <summary>Runs a host until it is told to stop. A store that cannot be used ends it at once, since that is usually a wrong setting.</summary>
    public static async Task RunAsync(IHost host, Func<string> announcement, CancellationToken stop)
    {
        await Exit.HandleSignalsAsync();
        await host.Services.GetRequiredService<Database>().CheckAsync(stop);
        await host.StartAsync(stop);
        Console.WriteLine(announcement());
        await host.WaitForShutdownAsync(stop);
    }

    private static HostApplicationBuilder Plain() =>
        Host.CreateEmptyApplicationBuilder(new() { ContentRootPath = AppContext.BaseDirectory });

    private static WebApplicationBuilder Web(
        AccessSettings access,
        HttpsConnectionAdapterOptions? tls,
        params (IPEndPoint Address, HttpProtocols Protocols)[] endpoints
    )
    {
        WebApplicationBuilder builder = WebApplication.CreateEmptyBuilder(
            new WebApplicationOptions { ContentRootPath = AppContext.BaseDirectory }
        );
        builder
            .WebHost.UseKestrelCore()
            .ConfigureKestrel(kestrel =>
            {
                // A slow request holds memory, and a large one its turn too.
                kestrel.Limits.RequestHeadersTimeout = TimeSpan.FromSeconds(10);
                kestrel.Limits.MinRequestBodyDataRate = new MinDataRate(
                    bytesPerSecond: 16 << 10,
                    gracePeriod: TimeSpan.FromSeconds(5)
                );
                kestrel.AddServerHeader = false;
                foreach ((IPEndPoint address, HttpProtocols protocols) in endpoints)
                {
                    kestrel.Listen(address, listen =>
                    {
                        listen.Protocols = protocols;
                        if (tls is not null)
                            listen.UseHttps(
                                new HttpsConnectionAdapterOptions
                                {
                                    ServerCertificate = tls.ServerCertificate,
                                    ServerCertificateChain = tls.ServerCertificateChain,
                                }
                            );
                    });
                }
            });
        builder.Services.AddRouting().AddGate(access);
        return builder;
    }

    private static IServiceCollection AddGateway(
        IHostApplicationBuilder builder,
        Settings settings,
        JobScope scope,
        LogLevel level
    )
    {
        AddCommon(builder, settings, level)
            .AddEndpoints(settings.GatewayLimits)
            .AddSingleton<BasisStore>()
            .AddSingleton(services => new BasisResolver(services.GetRequiredService<BasisStore>().FindAsync))
            .AddSingleton<Quotes>()
            .AddSingleton<Market>()
            .AddSingleton<ProfitTests>()
            .AddSingleton<JobQueries>()
            .AddSingleton<JobControl>()
            .AddSingleton(services => new JobOwnership(services.GetRequiredService<Database>(), scope));
        return builder.Services.AddSingleton(settings.SubmissionLimits).AddSingleton<JobSubmitter>();
    }

    private static IServiceCollection AddCommon(IHostApplicationBuilder builder, Settings settings, LogLevel level)
    {
        // Standard output is for results. A failed start is reported once, by the command.
        builder
            .Logging.AddSimpleConsole(console =>
            {
                console.SingleLine = true;
                console.TimestampFormat = "yyyy-MM-dd HH:mm:ss ";
                console.UseUtcTimestamp = true;

                // SafeConsole lets no escape sequence through, and a colour is one.
                console.ColorBehavior = Microsoft.Extensions.Logging.Console.LoggerColorBehavior.Disabled;
            })
            .AddConsole(console => console.LogToStandardErrorThreshold = LogLevel.Trace)
            .SetMinimumLevel(LogLevel.Warning)
            .AddFilter("PricingGrid", level)
            .AddFilter("Microsoft.Extensions.Hosting", LogLevel.Critical);
        if (settings.Operator.LogsJson)
        {
            builder
                .Logging.Configure(logs =>
                    logs.ActivityTrackingOptions = ActivityTrackingOptions.TraceId | ActivityTrackingOptions.SpanId
                )
                .AddJsonConsole(json =>
                {
                    json.IncludeScopes = true;
                    json.TimestampFormat = "O";
                    json.UseUtcTimestamp = true;
                });
        }

        return builder
            .Services.AddSingleton<IHostLifetime, CommandLifetime>()
            .AddSingleton(_ => settings.OpenDatabase())
            .AddSingleton<JobStore>()
            .AddSingleton<ChunkStore>()
            .AddSingleton<InputStore>()
            .AddSingleton<ReplyStore>()
            .AddSingleton(typeof(CatalogStore<>))
            .AddSingleton(services => new Catalog(
                services.GetRequiredService<CatalogStore<Table>>().FindAsync,
                services.GetRequiredService<CatalogStore<Curve>>().FindAsync
            )
            {
                Owner = () => Tenant.Current,
            })
            .AddSingleton<BasisReader>()
            .AddSingleton(settings.JobLimits)
            .AddSingleton<Planner>()
            .AddSingleton<JobChangeSignal>();
    }

    /// <summary>Leaves Ctrl-C and SIGTERM to the command, which stops the host when it has finished with it.</summary>
    private sealed class CommandLifetime : IHostLifetime
    {
        public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}
