using System.Diagnostics;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.DependencyInjection;
using OpenTelemetry;
using OpenTelemetry.Exporter;
using OpenTelemetry.Metrics;
using OpenTelemetry.Resources;
using OpenTelemetry.Trace;
using PricingGrid.Jobs;

namespace PricingGrid.Gateway;

/// <summary>Metrics for <c>/metrics</c>, and traces for a collector if the operator names one. Nothing is sent anywhere else.</summary>
internal static class Telemetry
{
    public static IServiceCollection AddTelemetry(this IServiceCollection services, string role, Uri? collector)
    {
        OpenTelemetryBuilder telemetry = services
            .AddOpenTelemetry()
            .ConfigureResource(resource =>
                resource.AddService($"pricinggrid-{role}", serviceVersion: EngineVersion.Current)
            )
            .WithMetrics(metrics =>
                metrics
                    .AddMeter(Instruments.Name, "Microsoft.AspNetCore.Hosting", "System.Runtime")
                    .AddPrometheusExporter()
            );
        if (collector is not null)
        {
            telemetry.WithTracing(traces =>
                traces
                    .AddSource(Instruments.Name, "Microsoft.AspNetCore", "MassTransit")
                    .AddOtlpExporter(otlp =>
                        (otlp.Protocol, otlp.Endpoint) = (
                            OtlpExportProtocol.HttpProtobuf,
                            new Uri($"{collector.AbsoluteUri.TrimEnd('/')}/v1/traces")
                        )
                    )
            );
        }

        return services;
    }

    /// <summary>Names the request's span by its route, and its answer by this engine's version.</summary>
    public static Task LabelAsync(HttpContext context, RequestDelegate next)
    {
        if (Activity.Current is { } span && context.GetEndpoint() is RouteEndpoint endpoint)
            span.DisplayName = $"{context.Request.Method} {endpoint.RoutePattern.RawText}";
        context.Response.Headers[EngineVersion.Header] = EngineVersion.Current;
        return next(context);
    }
}
