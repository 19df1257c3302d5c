using PricingGrid.Engine;

namespace PricingGrid.Jobs;

/// <summary>
/// Chooses the priority of chunks in a process that also answers quotes. They take only spare processor time while there is any,
/// so that a quote never waits for a core. When there is none they run as any other thread does, or their job would never end.
/// </summary>
internal sealed class ChunkPriority : IDisposable
{
    private const int NormalMillisecondsAfterStarving = 10_000;

    private readonly MachineLoad load = new();

    // As Environment.TickCount64.
    private long normalPriorityUntil;

    /// <summary>Blocks until the work is done. The work may be begun twice, so it must change nothing outside itself.</summary>
    public T Run<T>(Func<CancellationToken, T> work, CancellationToken cancellation)
    {
        bool hasStarvedLately = Environment.TickCount64 < Volatile.Read(ref normalPriorityUntil);
        if (hasStarvedLately || !load.HasSpareTime)
            return work(cancellation);

        if (LowPriorityThread.TryRun(work, cancellation, out T? result))
            return result;

        Volatile.Write(ref normalPriorityUntil, Environment.TickCount64 + NormalMillisecondsAfterStarving);
        return work(cancellation);
    }

    public void Dispose() => load.Dispose();
}
