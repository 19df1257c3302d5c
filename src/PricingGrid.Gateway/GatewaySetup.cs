using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;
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
            grpc.Interceptors.Add<CallMetrics>();
            grpc.Interceptors.Add<StreamGate>();
            grpc.Interceptors.Add<ErrorInterceptor>();
        });
        return services.AddSingleton(limits).AddSingleton<CallMetrics>().AddSingleton<StreamGate>().AddSingleton<ErrorInterceptor>()
            .AddSingleton<PricingEndpoint>().AddSingleton<GuaranteeEndpoint>().AddSingleton<RetirementEndpoint>().AddSingleton<RiskEndpoint>().AddSingleton<JobEndpoint>().AddSingleton<TableEndpoint>().AddSingleton<CurveEndpoint>()
            .AddSingleton<PageEndpoint>();
    }

    public static IServiceCollection AddPublicGateway(this IServiceCollection services)
    {
        services.AddGrpc().AddJsonTranscoding(json => json.TypeRegistry = Errors.DetailTypes);
        services.AddGrpcReflection();
        services.AddGrpcHealthChecks();
        return services.AddOpenApiDocument().AddSingleton<LargeRequests>().AddHostedService<BacklogGauge>();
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
        app.MapGrpcService<PageEndpoint>();
    }

    public static void MapPublicGateway(this WebApplication app)
    {
        app.UseMiddleware<LargeRequests>().UseMiddleware<StrictJsonBodies>();
        app.MapGet("/v1/jobs/{id}/results.csv", ResultDownload.WriteCsvAsync).WithTags("JobService").Produces<string>(contentType: "text/csv");
        app.MapWebPage();
        app.MapGrpcReflectionService();
        app.MapGrpcHealthChecksService().AllowAnonymous();
        app.MapOpenApiDocument();
        app.MapMonitoring();
    }

    /// <summary>Health checks and metrics, which workers serve too.</summary>
    public static void MapMonitoring(this WebApplication app)
    {
        app.MapReadiness();
        app.MapPrometheusScrapingEndpoint();
    }

    public static IServiceCollection AddGate(this IServiceCollection services, AccessSettings access)
    {
        if (access.Issuer is { } issuer)
            services.AddTokens(issuer);
        if (access.RequiresAuth)
            services.AddHostedService(provider => provider.GetRequiredService<KeyRing>());
        return services.AddRouting().AddSingleton(access).AddSingleton<KeyStore>().AddSingleton<KeyRing>().AddSingleton<Gate>();
    }

    /// <summary>Every endpoint that is mapped, before or after this, stands behind the gate.</summary>
    public static void UseGate(this WebApplication app) => app.UseMiddleware<HttpErrors>().Use(Telemetry.LabelAsync).UseMiddleware<Gate>();
}
