using Grpc.Core;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using PricingGrid.Api;
using PricingGrid.Storage;

namespace PricingGrid.Jobs;

/// <summary>Deletes jobs that are past their retention, and what killed processes left: uploads, locks and half-done deletions.</summary>
internal sealed partial class RetentionCleaner(
    Database database,
    JobStore jobs,
    InputStore inputs,
    JobSettings settings,
    ILogger<RetentionCleaner> log
) : BackgroundService
{
    private static readonly TimeSpan LongestInterval = TimeSpan.FromMinutes(1);
    private static readonly TimeSpan UploadAbandonedAfter = TimeSpan.FromHours(1);

    protected override async Task ExecuteAsync(CancellationToken stopping)
    {
        TimeSpan interval = settings.Retention < LongestInterval ? settings.Retention.Value : LongestInterval;
        using var timer = new PeriodicTimer(interval);
        do
        {
            try
            {
                await MarkExpiredJobsAsync(stopping);
                await jobs.FinishDeletionsAsync(stopping);
                await RemoveLeftoversAsync(stopping);
            }
            catch (RpcException failure)
            {
                LogPaused(failure.Status.Detail);
            }
            catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
            {
                LogPaused(failure.Message);
            }
        } while (await timer.WaitForNextTickAsync(stopping));
    }

    private async Task MarkExpiredJobsAsync(CancellationToken stopping)
    {
        if (settings.Retention is not { } retention)
            return;

        foreach ((string job, string tenant) in await jobs.ListEndedAsync(retention, stopping))
        {
            Tenant.Current = tenant;
            await jobs.MarkDeletedAsync(job, stopping);
        }
    }

    private async Task RemoveLeftoversAsync(CancellationToken stopping)
    {
        foreach (string upload in await inputs.ListAbandonedAsync(UploadAbandonedAfter, stopping))
            await inputs.DiscardAsync(upload, stopping);

        // A reader may have kept an earlier deletion from doing this.
        await database.EmptyLogAsync(stopping);
        database.RemoveStaleJobLocks();
    }

    [LoggerMessage(LogLevel.Warning, "Old jobs cannot be deleted for now. {Reason}")]
    private partial void LogPaused(string reason);
}
