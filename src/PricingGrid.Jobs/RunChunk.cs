using MassTransit;

namespace PricingGrid.Jobs;

/// <summary>The one message on the bus. It carries no data: a worker finds the work in the store.</summary>
/// <param name="Job">The job's id.</param>
/// <param name="Chunk">The chunk's first row.</param>
[MessageUrn("pricinggrid:run-chunk")]
internal sealed record RunChunk(string Job, long Chunk);
