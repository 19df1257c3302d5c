using System.Reflection;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.DependencyInjection;
using PricingGrid.Storage;

namespace PricingGrid.Gateway;

/// <summary>The front door: every service over gRPC and, if asked, over JSON with reflection and health checks.</summary>
internal static class GatewaySetup
{
    /// <summary>The services that answer a request at once and store nothing.</summary>
    public static IReadOnlyList<Google.Protobuf.Reflection.ServiceDescriptor> Calculations => [PricingService.Descriptor, GuaranteeService.Descriptor, RetirementService.Descriptor, RiskService.Descriptor];

    /// <summary>Every service. <see cref="MapGrpcGateway"/> serves them, and a <see cref="DirectChannel"/> calls them in place.</summary>
    public static IReadOnlyList<Type> Endpoints =>
    [
        typeof(PricingEndpoint), typeof(GuaranteeEndpoint), typeof(RetirementEndpoint), typeof(RiskEndpoint),
        typeof(JobEndpoint), typeof(TableEndpoint), typeof(CurveEndpoint), typeof(PageEndpoint),
    ];

    public static IServiceCollection AddEndpoints(this IServiceCollection services, GatewayLimits limits) =>
        Endpoints.Aggregate(services.AddSingleton(limits), (all, endpoint) => all.AddSingleton(endpoint));

    public static IServiceCollection AddGrpcGateway(this IServiceCollection services, GatewayLimits limits)
    {
        services.AddGrpc(grpc =>
        {
            grpc.MaxReceiveMessageSize = limits.MaxMessageBytes + GatewayLimits.Envelope;
            grpc.Interceptors.Add<CallMetrics>();
            grpc.Interceptors.Add<StreamGate>();
            grpc.Interceptors.Add<ErrorInterceptor>();
        });
        return services.AddSingleton<CallMetrics>().AddSingleton<StreamGate>().AddSingleton<ErrorInterceptor>();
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
        MethodInfo map = new Func<IEndpointRouteBuilder, GrpcServiceEndpointConventionBuilder>(GrpcEndpointRouteBuilderExtensions.MapGrpcService<object>).Method.GetGenericMethodDefinition();
        foreach (Type endpoint in Endpoints)
            map.MakeGenericMethod(endpoint).Invoke(null, [app]);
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
        return services.AddSingleton(access).AddSingleton<KeyStore>().AddSingleton<KeyRing>().AddSingleton<Gate>();
    }

    /// <summary>Every endpoint that is mapped, before or after this, stands behind the gate.</summary>
    public static void UseGate(this WebApplication app) => app.UseMiddleware<HttpErrors>().Use(Telemetry.LabelAsync).UseMiddleware<Gate>();
}
