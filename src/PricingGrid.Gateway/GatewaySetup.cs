using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Diagnostics.HealthChecks;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Diagnostics.HealthChecks;
using PricingGrid.Storage;

namespace PricingGrid.Gateway;

/// <summary>The front door: every service over gRPC and, if asked, over JSON with reflection and health checks.</summary>
internal static class GatewaySetup
{
    /// <summary>The services that answer a request at once and store nothing.</summary>
    public static IReadOnlyList<Google.Protobuf.Reflection.ServiceDescriptor> Calculations => [PricingService.Descriptor, GuaranteeService.Descriptor, RetirementService.Descriptor, RiskService.Descriptor];

    public static IServiceCollection AddGrpcGateway(this IServiceCollection services, GatewayLimits limits)
    {
        services.AddGrpc(grpc =>
        {
            grpc.MaxReceiveMessageSize = limits.MaxMessageBytes + GatewayLimits.Envelope;
            grpc.Interceptors.Add<ErrorInterceptor>();
        });
        return services.AddSingleton(limits).AddSingleton<ErrorInterceptor>()
            .AddSingleton<PricingEndpoint>().AddSingleton<GuaranteeEndpoint>().AddSingleton<RetirementEndpoint>().AddSingleton<RiskEndpoint>().AddSingleton<JobEndpoint>().AddSingleton<TableEndpoint>().AddSingleton<CurveEndpoint>();
    }

    public static IServiceCollection AddPublicGateway(this IServiceCollection services)
    {
        services.AddGrpc().AddJsonTranscoding(json => json.TypeRegistry = Errors.DetailTypes);
        services.AddGrpcReflection();
        services.AddGrpcHealthChecks().AddCheck<StoreHealth>("store");
        return services;
    }

    public static void MapGrpcGateway(this WebApplication app)
    {
        app.MapGrpcService<PricingEndpoint>();
        app.MapGrpcService<GuaranteeEndpoint>();
        app.MapGrpcService<RetirementEndpoint>();
        app.MapGrpcService<RiskEndpoint>();
        app.MapGrpcService<JobEndpoint>();
        app.MapGrpcService<TableEndpoint>();
        app.MapGrpcService<CurveEndpoint>();
    }

    public static void MapPublicGateway(this WebApplication app)
    {
        app.UseMiddleware<HttpErrors>().UseMiddleware<StrictJsonBodies>();
        app.MapGet("/v1/jobs/{id}/results.csv", ResultDownload.WriteCsvAsync);
        app.MapGrpcReflectionService();
        app.MapGrpcHealthChecksService();
        app.MapHealthChecks("/healthz", new HealthCheckOptions { Predicate = _ => false });
        app.MapHealthChecks("/readyz");
    }

    private sealed class StoreHealth(Database database) : IHealthCheck
    {
        public async Task<HealthCheckResult> CheckHealthAsync(HealthCheckContext context, CancellationToken cancellationToken = default)
        {
            await database.CheckAsync(cancellationToken);
            return HealthCheckResult.Healthy();
        }
    }
}
