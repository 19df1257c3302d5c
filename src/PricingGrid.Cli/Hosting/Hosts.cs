using System.Net;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Server.Kestrel.Core;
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
        (IPEndPoint json, IPEndPoint grpc) = settings.Endpoints;
        WebApplicationBuilder builder = Gateway(settings, LogLevel.Information, (json, HttpProtocols.Http1), (grpc, HttpProtocols.Http2));
        JobSettings jobs = settings.Jobs();
        builder.Services.AddPublicGateway().AddBus(jobs).AddDispatch();
        if (jobs.Broker is not null)
            builder.Services.AddHostedService<QueueEntry>();
        WebApplication app = builder.Build();
        app.MapGrpcGateway();
        app.MapPublicGateway();
        return app;
    }

    /// <summary>The service inside a command's own process: gRPC alone, on a free port, with a bus only if the command runs a job.</summary>
    public static WebApplication Embedded(Settings settings, bool runsJobs)
    {
        WebApplicationBuilder builder = Gateway(settings, LogLevel.Warning, (new IPEndPoint(IPAddress.Loopback, 0), HttpProtocols.Http2));
        if (runsJobs)
            builder.Services.AddBus(settings.Jobs()).AddDispatch();
        WebApplication app = builder.Build();
        app.MapGrpcGateway();
        return app;
    }

    public static IHost Worker(Settings settings)
    {
        HostApplicationBuilder builder = Host.CreateEmptyApplicationBuilder(new() { ContentRootPath = AppContext.BaseDirectory });
        AddCommon(builder, settings, LogLevel.Information).AddBus(settings.Jobs(isWorker: true));
        return builder.Build();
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

    private static WebApplicationBuilder Gateway(Settings settings, LogLevel level, params (IPEndPoint Address, HttpProtocols Protocols)[] endpoints)
    {
        WebApplicationBuilder builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions { ContentRootPath = AppContext.BaseDirectory });
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel =>
        {
            foreach ((IPEndPoint address, HttpProtocols protocols) in endpoints)
                kestrel.Listen(address, listen => listen.Protocols = protocols);
        });
        AddCommon(builder, settings, level).AddGrpcGateway(settings.GatewayLimits).AddSingleton<Quotes>().AddSingleton<Market>().AddSingleton<JobDesk>();
        builder.Services.AddSingleton(settings.IntakeLimits).AddSingleton<Intake>();
        return builder;
    }

    private static IServiceCollection AddCommon(IHostApplicationBuilder builder, Settings settings, LogLevel level)
    {
        // Standard output is for results. A failed start is reported once, by the command.
        builder.Logging
            .AddSimpleConsole(console => (console.SingleLine, console.TimestampFormat, console.UseUtcTimestamp) = (true, "yyyy-MM-dd HH:mm:ss ", true))
            .AddConsole(console => console.LogToStandardErrorThreshold = LogLevel.Trace)
            .SetMinimumLevel(LogLevel.Warning)
            .AddFilter("PricingGrid", level)
            .AddFilter("Microsoft.Extensions.Hosting", LogLevel.Critical);

        return builder.Services
            .AddSingleton<IHostLifetime, CommandLifetime>()
            .AddSingleton(_ => settings.OpenDatabase())
            .AddSingleton<JobStore>().AddSingleton<ChunkStore>().AddSingleton<InputStore>().AddSingleton<ReplyStore>().AddSingleton(typeof(CatalogStore<>))
            .AddSingleton(services => new Catalog(
                services.GetRequiredService<CatalogStore<Table>>().FindAsync, services.GetRequiredService<CatalogStore<Curve>>().FindAsync))
            .AddSingleton<BasisReader>().AddSingleton(settings.JobLimits).AddSingleton<Planner>().AddSingleton<JobSignal>();
    }

    /// <summary>Leaves Ctrl-C and SIGTERM to the command, which stops the host when it has finished with it.</summary>
    private sealed class CommandLifetime : IHostLifetime
    {
        public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}
