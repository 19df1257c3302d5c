using System.Diagnostics;
using System.Diagnostics.Metrics;

namespace PricingGrid.Jobs;

/// <summary>The service's own traces and metrics. No tag holds a tenant or anything from a request.</summary>
internal static class Instruments
{
    public const string Name = "PricingGrid";

    private static readonly InstrumentAdvice<double> Seconds = new()
    {
        HistogramBucketBoundaries = [0.0001, 0.0003, 0.001, 0.003, 0.01, 0.03, 0.1, 0.3, 1, 3, 10, 30],
    };

    public static ActivitySource Traces { get; } = new(Name);

    public static Meter Meter { get; } = new(Name);

    public static Counter<long> Quotes { get; } =
        Meter.CreateCounter<long>("pricinggrid.quotes", description: "Quotes answered in calls, batches and streams.");

    public static Histogram<double> CallTime { get; } =
        Meter.CreateHistogram(
            "pricinggrid.call.duration",
            "s",
            "Single calls, by method and status.",
            tags: null,
            Seconds
        );

    public static Counter<long> Chunks { get; } =
        Meter.CreateCounter<long>("pricinggrid.chunks", description: "Chunks that this process has run, by outcome.");

    public static Histogram<double> ChunkTime { get; } =
        Meter.CreateHistogram(
            "pricinggrid.chunk.duration",
            "s",
            "The time for which a chunk holds a worker.",
            tags: null,
            Seconds
        );

    public static Counter<long> Redeliveries { get; } =
        Meter.CreateCounter<long>(
            "pricinggrid.redeliveries",
            description: "Chunks taken again after their worker was lost."
        );

    public static void CountChunk(string outcome) =>
        Chunks.Add(1, new KeyValuePair<string, object?>("outcome", outcome));
}
