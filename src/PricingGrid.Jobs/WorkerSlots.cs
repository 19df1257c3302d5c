namespace PricingGrid.Jobs;

/// <summary>A process's places for running chunks. One chunk may take them all, and so run alone.</summary>
internal sealed class WorkerSlots(int count) : IDisposable
{
    private readonly SemaphoreSlim door = new(1),
        free = new(count);

    public async Task RunAsync(bool alone, Func<Task> work, CancellationToken cancellation)
    {
        int taken = 0;
        try
        {
            // One at a time gathers its slots, or two could each hold half.
            await door.WaitAsync(cancellation);
            try
            {
                for (; taken < (alone ? count : 1); taken++)
                    await free.WaitAsync(cancellation);
            }
            finally
            {
                door.Release();
            }

            await work();
        }
        finally
        {
            if (taken > 0)
                free.Release(taken);
        }
    }

    public void Dispose()
    {
        door.Dispose();
        free.Dispose();
    }
}
