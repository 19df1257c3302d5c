using System.Reflection;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.DependencyInjection;
using PricingGrid.Storage;

namespace PricingGrid.Gateway;

/// <summary>The front door: every service over gRPC and JSON, with reflection and health checks.</summary>
internal static class GatewaySetup
{
    /// <summary>The services that answer a request at once and store nothing.</summary>
    public static IReadOnlyList<Google.Protobuf.Reflection.ServiceDescriptor> Calculations =>
        [
            PricingService.Descriptor,
            GuaranteeService.Descriptor,
            RetirementService.Descriptor,
            RiskService.Descriptor,
            ValuationService.Descriptor,
        ];

    /// <summary>Every service. <see cref="MapFrontDoor"/> serves them, and a <see cref="DirectChannel"/> calls them in place.</summary>
    public static IReadOnlyList<Type> Endpoints =>
        [
            typeof(PricingEndpoint),
            typeof(GuaranteeEndpoint),
            typeof(RetirementEndpoint),
            typeof(RiskEndpoint),
            typeof(ValuationEndpoint),
            typeof(JobEndpoint),
            typeof(TableEndpoint),
            typeof(CurveEndpoint),
            typeof(BasisEndpoint),
            typeof(PageEndpoint),
        ];

    public static IServiceCollection AddEndpoints(this IServiceCollection services, GatewayLimits limits) =>
        Endpoints.Aggregate(services.AddSingleton(limits), (all, endpoint) => all.AddSingleton(endpoint));

    /// <summary>What serves the endpoints to other processes.</summary>
    public static IServiceCollection AddFrontDoor(this IServiceCollection services, GatewayLimits limits)
    {
        services
            .AddGrpc(grpc =>
            {
                grpc.MaxReceiveMessageSize = limits.MaxGrpcBytes;
                grpc.Interceptors.Add<StrictJsonBodies.Injector>();
                grpc.Interceptors.Add<CallMetrics>();
                grpc.Interceptors.Add<StreamGate>();
                grpc.Interceptors.Add<ErrorInterceptor>();
                grpc.Interceptors.Add<SavedBasisInterceptor>();
            })
            .AddJsonTranscoding(json => json.TypeRegistry = Errors.DetailTypes);
        services.AddReflectionWithErrorDetails();
        services.AddGrpcHealthChecks();
        return services
            .AddSingleton<CallMetrics>()
            .AddSingleton<StreamGate>()
            .AddSingleton<ErrorInterceptor>()
            .AddSingleton<SavedBasisInterceptor>()
            .AddOpenApiDocument()
            .AddSingleton<LargeRequests>()
            .AddSingleton<StrictJsonBodies.Injector>()
            .AddHostedService<BacklogGauge>();
    }

    public static void MapFrontDoor(this WebApplication app)
    {
        MethodInfo map = typeof(GrpcEndpointRouteBuilderExtensions).GetMethod(
            nameof(GrpcEndpointRouteBuilderExtensions.MapGrpcService),
            [typeof(IEndpointRouteBuilder)]
        )!;
        foreach (Type endpoint in Endpoints)
            map.MakeGenericMethod(endpoint).Invoke(null, [app]);

        app.UseMiddleware<GrpcMessageLimits>().UseMiddleware<StrictJsonBodies>().Use(QueryParameters.CheckAsync);
        app.MapGet("/v1/jobs/{id}/results.csv", ResultDownload.WriteCsvAsync)
            .WithTags("JobService")
            .Produces<string>(contentType: "text/csv");
        app.MapGet("/v1/jobs/{id}/rate-sheet.xlsx", RateSheetDownload.WriteAsync)
            .WithTags("JobService")
            .Produces<Stream>(contentType: RateSheetDownload.ContentType);
        app.MapGet("/v1/jobs/{id}/valuation.xlsx", ValuationDownload.WriteAsync)
            .WithTags("JobService")
            .Produces<Stream>(contentType: RateSheetDownload.ContentType);
        app.MapPayment();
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
            services.AddSingleton(issuer).AddSingleton<IssuerKeys>().AddSingleton<TokenValidator>();
        if (access.RequiresAuth)
            services.AddHostedService(provider => provider.GetRequiredService<KeyRing>());
        return services.AddSingleton(access).AddSingleton<KeyStore>().AddSingleton<KeyRing>().AddSingleton<Gate>();
    }

    /// <summary>Every endpoint that is mapped, before or after this, stands behind the gate.</summary>
    public static void UseGate(this WebApplication app) =>
        app.UseMiddleware<HttpErrors>().Use(Telemetry.AddVersionHeaderAsync).UseMiddleware<Gate>();
}
