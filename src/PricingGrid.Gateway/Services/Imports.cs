namespace PricingGrid.Gateway;

/// <summary>Reads uploaded files one at a time, since the worst file of the largest size takes seconds and most of a gigabyte.</summary>
internal static class Imports
{
    private static readonly SemaphoreSlim Turn = new(1);

    public static async Task<T> ReadAsync<T>(Func<T> read, CancellationToken cancellation)
    {
        await Turn.WaitAsync(cancellation);
        try
        {
            return await Task.Factory.StartNew(
                read,
                cancellation,
                TaskCreationOptions.LongRunning,
                TaskScheduler.Default
            );
        }
        finally
        {
            Turn.Release();
        }
    }
}
