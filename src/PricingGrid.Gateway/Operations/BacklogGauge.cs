using System.Diagnostics.Metrics;
using Grpc.Core;
using Microsoft.Extensions.Hosting;
using PricingGrid.Jobs;
using PricingGrid.Storage;

namespace PricingGrid.Gateway;

/// <summary>The chunks still to do, counted in the store: the broker sees only each job's window. It has no value while the store is down.</summary>
internal sealed class BacklogGauge(ChunkStore chunks) : BackgroundService
{
    private static readonly TimeSpan Round = TimeSpan.FromSeconds(5);

    protected override async Task ExecuteAsync(CancellationToken stopping)
    {
        Measurement<long>[] latest = [];
        Instruments.Meter.CreateObservableGauge(
            "pricinggrid.backlog.chunks",
            () => latest,
            description: "Chunks of all jobs that have no result yet."
        );
        for (; ; await Task.Delay(Round, stopping))
        {
            try
            {
                latest = [new(await chunks.CountAsync(stopping))];
            }
            catch (RpcException)
            {
                latest = [];
            }
        }
    }
}
