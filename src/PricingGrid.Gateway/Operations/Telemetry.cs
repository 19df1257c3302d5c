using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using OpenTelemetry;
using OpenTelemetry.Logs;
using OpenTelemetry.Metrics;
using OpenTelemetry.Resources;
using OpenTelemetry.Trace;
using PricingGrid.Jobs;

namespace PricingGrid.Gateway;

/// <summary>Metrics for <c>/metrics</c>, and traces, metrics and logs for a collector if the operator names one. Nothing is sent anywhere else.</summary>
internal static partial class Telemetry
{
    // These are called every few seconds by machines, and would bury the traces of real calls.
    private static readonly string[] UntracedPaths = ["/healthz", "/readyz", "/metrics", "/grpc.health.v1.Health"];

    public static void AddTelemetry(this IHostApplicationBuilder builder, string role, OtlpSettings otlp)
    {
        // The SDK reads its variables from the host's configuration, which is otherwise empty.
        builder.Configuration.AddInMemoryCollection(otlp.SdkVariables);
        builder.Services.AddSingleton(otlp).AddHostedService<VariableWarnings>();

        // The variables come last, so that OTEL_SERVICE_NAME and OTEL_RESOURCE_ATTRIBUTES outrank the defaults.
        OpenTelemetryBuilder telemetry = builder.Services.AddOpenTelemetry();
        telemetry.ConfigureResource(resource =>
            resource
                .AddService($"pricinggrid-{role}", serviceVersion: EngineVersion.Current)
                .AddEnvironmentVariableDetector()
        );

        telemetry.WithMetrics(metrics =>
        {
            metrics.AddMeter(Instruments.Name, "Microsoft.AspNetCore.Hosting", "System.Runtime");
            metrics.AddPrometheusExporter();
            if (otlp.Metrics is { } metricsTarget)
                metrics.AddOtlpExporter(metricsTarget.ApplyTo);
        });

        if (otlp.Traces is { } tracesTarget)
        {
            telemetry.WithTracing(traces =>
            {
                traces.AddSource(Instruments.Name, "MassTransit");
                traces.AddAspNetCoreInstrumentation(requests =>
                {
                    requests.Filter = IsTraced;

                    // A payment's query describes a client. The SDK would keep its names, and a variable can make it keep the values.
                    requests.EnrichWithHttpRequest = (span, _) => span.SetTag("url.query", null);
                });
                traces.AddOtlpExporter(tracesTarget.ApplyTo);
            });
        }

        if (otlp.Logs is { } logsTarget)
            telemetry.WithLogging(
                logs => logs.AddOtlpExporter(logsTarget.ApplyTo),
                logs => logs.IncludeFormattedMessage = true
            );
    }

    public static Task AddVersionHeaderAsync(HttpContext context, RequestDelegate next)
    {
        context.Response.Headers[EngineVersion.Header] = EngineVersion.Current;
        return next(context);
    }

    private static bool IsTraced(HttpContext context) =>
        !UntracedPaths.Any(path => context.Request.Path.StartsWithSegments(path));

    private sealed partial class VariableWarnings(OtlpSettings otlp, ILogger<OtlpSettings> log) : IHostedService
    {
        public Task StartAsync(CancellationToken cancellationToken)
        {
            foreach (string warning in otlp.Warnings)
                LogWarning(warning);
            return Task.CompletedTask;
        }

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        [LoggerMessage(LogLevel.Warning, "{Warning}")]
        private partial void LogWarning(string warning);
    }
}
