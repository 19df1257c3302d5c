using OpenTelemetry.Exporter;

namespace PricingGrid.Gateway;

/// <summary>Where one signal is sent, and how.</summary>
/// <param name="Endpoint">The whole URL, with the signal's path if the protocol is HTTP.</param>
/// <param name="Protocol">gRPC, or protobuf over HTTP.</param>
/// <param name="Headers">As <c>name=value,name=value</c>; null for none.</param>
/// <param name="TimeoutMilliseconds">Null for the exporter's default.</param>
internal sealed record OtlpTarget(Uri Endpoint, OtlpExportProtocol Protocol, string? Headers, int? TimeoutMilliseconds)
{
    public void ApplyTo(OtlpExporterOptions options)
    {
        options.Endpoint = Endpoint;
        options.Protocol = Protocol;
        options.Headers = Headers;
        options.TimeoutMilliseconds = TimeoutMilliseconds ?? options.TimeoutMilliseconds;
    }
}

/// <summary>
/// What <c>--otlp-endpoint</c> and OpenTelemetry's standard variables ask for. The SDK could read the variables itself,
/// but only for all signals at once, and it would then send to localhost when no collector is named.
/// </summary>
internal sealed class OtlpSettings
{
    private const string Prefix = "OTEL_EXPORTER_OTLP_";
    private const string SdkDisabled = "OTEL_SDK_DISABLED";
    private const int GrpcPort = 4317;
    private const int HttpPort = 4318;

    private static readonly string[] SignalPaths = ["/v1/traces", "/v1/metrics", "/v1/logs"];

    private readonly IReadOnlyDictionary<string, string> variables;
    private readonly SortedSet<string> warnings = [];

    /// <param name="traceCollector">The value of <c>--otlp-endpoint</c>, which outranks the variables.</param>
    /// <param name="variables">The environment variables that start with <c>OTEL_</c>.</param>
    public OtlpSettings(Uri? traceCollector, IReadOnlyDictionary<string, string> variables)
    {
        this.variables = variables;
        Traces = traceCollector is null
            ? FromVariables("TRACES")
            : Target("TRACES", WithSignalPath(traceCollector, "TRACES"), OtlpExportProtocol.HttpProtobuf);
        Metrics = FromVariables("METRICS");
        Logs = FromVariables("LOGS");
    }

    public OtlpTarget? Traces { get; }

    public OtlpTarget? Metrics { get; }

    public OtlpTarget? Logs { get; }

    /// <summary>The variables that cannot be followed. They do not stop the start, since a cluster may set them for all its programs.</summary>
    public IReadOnlyCollection<string> Warnings => warnings;

    /// <summary>The variables for the SDK to read: the sampler, the resource, batching. Disabling the SDK would end <c>/metrics</c> too.</summary>
    public IEnumerable<KeyValuePair<string, string?>> SdkVariables =>
        variables
            .Where(variable => variable.Key != SdkDisabled)
            .Select(variable => KeyValuePair.Create(variable.Key, (string?)variable.Value));

    private static string SignalPath(string signal) => $"/v1/{signal.ToLowerInvariant()}";

    private static Uri WithSignalPath(Uri collector, string signal)
    {
        string path = collector.AbsolutePath.TrimEnd('/');
        string signalPath = SignalPath(signal);
        return new UriBuilder(collector)
        {
            Path = path.EndsWith(signalPath, StringComparison.Ordinal) ? path : path + signalPath,
        }.Uri;
    }

    private static bool IsForAnotherSignal(Uri collector, string signal) =>
        SignalPaths.Any(path =>
            path != SignalPath(signal) && collector.AbsolutePath.TrimEnd('/').EndsWith(path, StringComparison.Ordinal)
        );

    private OtlpTarget? FromVariables(string signal)
    {
        if (string.Equals(Value(SdkDisabled), "true", StringComparison.OrdinalIgnoreCase))
            return null;

        string exportersName = $"OTEL_{signal}_EXPORTER";
        string[] exporters = Value(exportersName)?.ToLowerInvariant().Split(',', StringSplitOptions.TrimEntries) ?? [];
        if (exporters.Except(["otlp", "none", "prometheus"]).Any())
            warnings.Add($"{exportersName} names an exporter that PricingGrid does not have; it has otlp and none.");
        if (exporters.Length > 0 && !exporters.Contains("otlp"))
            return null;

        string endpointName = NameInForce(signal, "ENDPOINT");
        string protocolName = NameInForce(signal, "PROTOCOL");
        string? protocolText = Value(protocolName)?.ToLowerInvariant();

        // Asking for the exporter by name, with no endpoint, means a collector on this machine.
        string localCollector = $"http://localhost:{(protocolText == "grpc" ? GrpcPort : HttpPort)}";
        string? endpointText = Value(endpointName) ?? (exporters.Length > 0 ? localCollector : null);
        if (endpointText is null)
            return null;
        if (
            !Uri.TryCreate(endpointText, UriKind.Absolute, out Uri? endpoint)
            || endpoint.Scheme is not ("http" or "https")
        )
        {
            warnings.Add(
                $"{endpointName} must be a URL that starts with https:// or http://, so nothing is sent to it."
            );
            return null;
        }

        if (protocolText is not (null or "grpc" or "http/protobuf"))
        {
            warnings.Add($"{protocolName} must be grpc or http/protobuf, so nothing is sent by it.");
            return null;
        }

        if (protocolText == "grpc" || (protocolText is null && endpoint.Port == GrpcPort))
            return Target(signal, endpoint, OtlpExportProtocol.Grpc);

        // The standard takes a signal's own endpoint as it is, and adds the signal's path to the general one.
        if (endpointName != $"{Prefix}ENDPOINT")
            return Target(signal, endpoint, OtlpExportProtocol.HttpProtobuf);
        if (IsForAnotherSignal(endpoint, signal))
            return null;
        return Target(signal, WithSignalPath(endpoint, signal), OtlpExportProtocol.HttpProtobuf);
    }

    private OtlpTarget Target(string signal, Uri endpoint, OtlpExportProtocol protocol) =>
        new(endpoint, protocol, Headers(signal), Timeout(signal));

    private string? Headers(string signal)
    {
        string name = NameInForce(signal, "HEADERS");
        string? headers = Value(name)?.Trim(',');
        if (headers is null || headers.Split(',').All(header => header.IndexOf('=') > 0))
            return headers;

        // The value is not repeated, as it usually holds a key.
        warnings.Add($"{name} must be a list like name=value,name=value, so it is ignored.");
        return null;
    }

    private int? Timeout(string signal)
    {
        string name = NameInForce(signal, "TIMEOUT");
        if (Value(name) is not { } text)
            return null;
        if (int.TryParse(text, out int milliseconds) && milliseconds > 0)
            return milliseconds;

        warnings.Add($"{name} must be a whole number of milliseconds above 0, so it is ignored.");
        return null;
    }

    /// <summary>The name of a signal's own variable if that is set, and otherwise of the general one.</summary>
    private string NameInForce(string signal, string setting)
    {
        string own = $"{Prefix}{signal}_{setting}";
        return Value(own) is null ? $"{Prefix}{setting}" : own;
    }

    private string? Value(string name) =>
        variables.GetValueOrDefault(name)?.Trim() is { Length: > 0 } value ? value : null;
}
