namespace PricingGrid.Jobs;

/// <summary>Wakes those who wait on the store when this process changes a job. Other processes' changes are found by looking again.</summary>
internal sealed class JobChangeSignal
{
    private TaskCompletionSource next = new(TaskCreationOptions.RunContinuationsAsynchronously);

    /// <summary>Completes at the next change. Take it before looking at the store, so that no change falls between.</summary>
    public Task Next => Volatile.Read(ref next).Task;

    /// <summary>Waits for the change, or until it is time to look again anyway.</summary>
    public static async Task WaitAsync(Task change, TimeSpan timeout, CancellationToken cancellation)
    {
        await change.WaitAsync(timeout, cancellation).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        cancellation.ThrowIfCancellationRequested();
    }

    public void Raise() =>
        Interlocked.Exchange(ref next, new(TaskCreationOptions.RunContinuationsAsynchronously)).SetResult();
}
