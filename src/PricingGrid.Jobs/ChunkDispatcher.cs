using System.Diagnostics;
using MassTransit;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using PricingGrid.Storage;

namespace PricingGrid.Jobs;

/// <summary>Sends the chunks that are due, a window of each job at a time. Any number of gateways may run one.</summary>
internal sealed partial class ChunkDispatcher(
    ChunkStore chunks,
    IBus bus,
    JobChangeSignal signal,
    JobSettings settings,
    ILogger<ChunkDispatcher> log
) : BackgroundService
{
    private static readonly TimeSpan WhileBusy = TimeSpan.FromMilliseconds(50),
        WhileIdle = TimeSpan.FromSeconds(1),
        SendTimeout = TimeSpan.FromSeconds(10);

    protected override async Task ExecuteAsync(CancellationToken stopping)
    {
        // A bus in memory lost its messages with the last process.
        bool hasStaleLeases = settings.Broker is null,
            isFailing = false;
        while (!stopping.IsCancellationRequested)
        {
            Task change = signal.Next;
            bool isBusy = false;
            try
            {
                if (hasStaleLeases)
                    await chunks.ReleaseAllAsync(stopping);
                hasStaleLeases = false;
                int window = (int)
                    Math.Max(settings.Window, settings.WindowGrows ? 2 * await chunks.CountRunningAsync(stopping) : 0);
                foreach ((string job, string? trace, bool isDue) in await chunks.ListActiveJobsAsync(window, stopping))
                {
                    if (isDue)
                        await Task.WhenAll(
                            (await chunks.ClaimAsync(job, window, settings.Lease, stopping)).Select(chunk =>
                                SendAsync(chunk, trace, stopping)
                            )
                        );
                    isBusy = true;
                }

                isFailing = false;
            }
            catch (Exception failure) when (!stopping.IsCancellationRequested)
            {
                if (!isFailing)
                    LogPaused(
                        failure is OperationCanceledException
                            ? "The broker does not answer."
                            : FailureReason.Of(failure)
                    );
                (isBusy, isFailing) = (false, true);
            }

            await JobChangeSignal.WaitAsync(change, isBusy ? WhileBusy : WhileIdle, stopping);
        }
    }

    private async Task SendAsync(ChunkKey chunk, string? trace, CancellationToken stopping)
    {
        using Activity? span = Instruments.Traces.StartActivity(
            "dispatch chunk",
            ActivityKind.Internal,
            parentId: trace
        );
        using var patience = CancellationTokenSource.CreateLinkedTokenSource(stopping);
        patience.CancelAfter(SendTimeout);
        try
        {
            // A message outlives its lease for nothing, as the chunk is then sent again.
            await bus.Publish(
                new RunChunk(chunk.Job, chunk.FirstRow),
                context => context.TimeToLive = settings.Lease,
                patience.Token
            );
        }
        catch
        {
            await chunks.RenewLeaseAsync(chunk, TimeSpan.Zero, CancellationToken.None);
            throw;
        }
    }

    [LoggerMessage(LogLevel.Warning, "Chunks cannot be sent for now, and will be tried again. {Reason}")]
    private partial void LogPaused(string reason);
}
