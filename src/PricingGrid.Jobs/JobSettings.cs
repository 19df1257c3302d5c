namespace PricingGrid.Jobs;

/// <summary>How this process takes part in jobs.</summary>
/// <param name="Broker">The RabbitMQ server, or null for a bus in memory.</param>
/// <param name="Workers">The chunks that this process computes at once; 0 for none.</param>
/// <param name="Window">The most chunks of one job that are out at once, so that a small job passes a large one.</param>
/// <param name="Lease">How long a chunk may go unheard of before it is sent again.</param>
/// <param name="Retention">How long a job is kept once it has ended; null for ever.</param>
internal sealed record JobSettings(
    BrokerAddress? Broker,
    int Workers,
    int Window,
    TimeSpan Lease,
    TimeSpan? Retention = null
)
{
    /// <summary>The chunks that this process takes at once. Those beyond its workers are being fetched or stored, or are ready for the next free worker.</summary>
    public int ChunksInHand => Workers + (Workers + 1) / 2;

    /// <summary>The window widens to twice the chunks that are running, so that a fleet of any size is kept busy.</summary>
    public bool WindowGrows { get; init; }

    /// <summary>This process also answers quotes, so its chunks take only the time that those leave, while there is any.</summary>
    public bool HasLowPriority { get; init; }

    /// <summary>When this process is told to stop, it hands back its running chunks and does not wait for them, as Ctrl-C in a command should.</summary>
    public bool StopsAtOnce { get; init; }

    /// <summary>Who owns the jobs that are published to the broker.</summary>
    public string QueueTenant { get; init; } = Api.Tenant.Default;
}
