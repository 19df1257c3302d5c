using Grpc.Core;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using PricingGrid.Api;
using PricingGrid.Storage;

namespace PricingGrid.Jobs;

/// <summary>Deletes jobs that are past their retention, and uploads that were never finished.</summary>
internal sealed partial class RetentionCleaner(
    JobStore jobs,
    InputStore inputs,
    JobSettings settings,
    ILogger<RetentionCleaner> log
) : BackgroundService
{
    private static readonly TimeSpan Round = TimeSpan.FromMinutes(1),
        Abandoned = TimeSpan.FromHours(1);

    protected override async Task ExecuteAsync(CancellationToken stopping)
    {
        using var timer = new PeriodicTimer(settings.Retention < Round ? settings.Retention.Value : Round);
        do
        {
            try
            {
                foreach (
                    (string job, string tenant) in settings.Retention is { } retention
                        ? await jobs.ListEndedAsync(retention, stopping)
                        : []
                )
                {
                    Tenant.Current = tenant;
                    await jobs.DeleteAsync(job, stopping);
                }

                foreach (string upload in await inputs.ListAbandonedAsync(Abandoned, stopping))
                    await inputs.DiscardAsync(upload, stopping);
            }
            catch (RpcException failure)
            {
                LogPaused(failure.Status.Detail);
            }
        } while (await timer.WaitForNextTickAsync(stopping));
    }

    [LoggerMessage(LogLevel.Warning, "Old jobs cannot be deleted for now. {Reason}")]
    private partial void LogPaused(string reason);
}
