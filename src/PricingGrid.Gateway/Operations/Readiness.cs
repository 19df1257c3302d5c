using Grpc.Core;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Diagnostics.HealthChecks;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Diagnostics.HealthChecks;
using Microsoft.Extensions.Hosting;
using PricingGrid.Jobs;
using PricingGrid.Storage;

namespace PricingGrid.Gateway;

/// <summary><c>/healthz</c> says that the process answers, and <c>/readyz</c> that it can do jobs now.</summary>
internal static class Readiness
{
    private static readonly TimeSpan CheckTimeout = TimeSpan.FromSeconds(3);

    /// <summary>The checks of a worker. MassTransit adds its own, which fails until the worker consumes from its queue.</summary>
    public static IServiceCollection AddWorkerReadiness(this IServiceCollection services, BrokerAddress broker)
    {
        services.AddCheck("store", provider => new StoreHealth(provider.GetRequiredService<Database>()));
        services.AddCheck("broker", _ => new BrokerHealth(broker, sendsChunks: false));
        return services;
    }

    public static IServiceCollection AddGatewayReadiness(this IServiceCollection services, BrokerAddress? broker)
    {
        services.AddCheck("store", provider => new StoreHealth(provider.GetRequiredService<Database>()));
        if (broker is null)
            return services;

        services.AddCheck("broker", _ => new BrokerHealth(broker, sendsChunks: true));
        services.AddCheck("queue entry", provider => new QueueEntryHealth(
            provider.GetServices<IHostedService>().OfType<QueueEntry>().Single()
        ));
        return services;
    }

    public static void MapReadiness(this WebApplication app)
    {
        var noChecks = new HealthCheckOptions { Predicate = _ => false };
        var allChecks = new HealthCheckOptions
        {
            ResultStatusCodes = { [HealthStatus.Degraded] = StatusCodes.Status503ServiceUnavailable },
            ResponseWriter = WriteReportAsync,
        };
        app.MapHealthChecks("/healthz", noChecks).AllowAnonymous();
        app.MapHealthChecks("/readyz", allChecks).AllowAnonymous();
    }

    private static void AddCheck<TCheck>(
        this IServiceCollection services,
        string name,
        Func<IServiceProvider, TCheck> create
    )
        where TCheck : class, IHealthCheck
    {
        services.AddSingleton(create);
        services.AddHealthChecks().AddCheck<TCheck>(name, failureStatus: null, tags: null, CheckTimeout);
    }

    /// <summary>Names what is down. The causes go only to the log, since this answer needs no key.</summary>
    private static Task WriteReportAsync(HttpContext context, HealthReport report)
    {
        IEnumerable<string> failures = report
            .Entries.Where(check => check.Value.Status != HealthStatus.Healthy)
            .Select(check => $"{check.Key}: down");
        return context.Response.WriteAsync(string.Join('\n', failures.Prepend($"{report.Status}")));
    }

    private sealed class QueueEntryHealth(QueueEntry entry) : IHealthCheck
    {
        public Task<HealthCheckResult> CheckHealthAsync(
            HealthCheckContext context,
            CancellationToken cancellationToken = default
        ) =>
            Task.FromResult(
                entry.PauseReason is { } reason ? HealthCheckResult.Unhealthy(reason) : HealthCheckResult.Healthy()
            );
    }

    private sealed class StoreHealth(Database database) : IHealthCheck
    {
        public async Task<HealthCheckResult> CheckHealthAsync(
            HealthCheckContext context,
            CancellationToken cancellationToken = default
        )
        {
            try
            {
                await database.CheckAsync(cancellationToken).WaitAsync(cancellationToken);
                return HealthCheckResult.Healthy();
            }
            catch (RpcException failure)
            {
                return HealthCheckResult.Unhealthy(failure.Status.Detail);
            }
        }
    }
}
