using Grpc.Core;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Diagnostics.HealthChecks;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Diagnostics.HealthChecks;
using PricingGrid.Storage;

namespace PricingGrid.Gateway;

/// <summary><c>/healthz</c> says that the process answers, and <c>/readyz</c> that it can do jobs now.</summary>
internal static class Readiness
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(3);

    public static IServiceCollection AddReadiness(this IServiceCollection services, Uri? broker)
    {
        IHealthChecksBuilder checks = services
            .AddHealthChecks()
            .AddCheck<StoreHealth>("store", failureStatus: null, tags: null, Patience);
        if (broker is not null)
            checks
                .AddCheck<BrokerHealth>("broker", failureStatus: null, tags: null, Patience)
                .Services.AddSingleton(_ => new BrokerHealth(broker));
        return services;
    }

    public static void MapReadiness(this WebApplication app)
    {
        app.MapHealthChecks("/healthz", new HealthCheckOptions { Predicate = _ => false }).AllowAnonymous();
        app.MapHealthChecks(
                "/readyz",
                new HealthCheckOptions
                {
                    ResultStatusCodes = { [HealthStatus.Degraded] = StatusCodes.Status503ServiceUnavailable },
                    ResponseWriter = (context, report) =>
                        context.Response.WriteAsync(
                            string.Join(
                                '\n',
                                report
                                    .Entries.Where(check => check.Value.Status != HealthStatus.Healthy)
                                    .Select(check => $"{check.Key}: down")
                                    .Prepend($"{report.Status}")
                            )
                        ),
                }
            )
            .AllowAnonymous();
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
