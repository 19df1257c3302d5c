using Grpc.Core;

namespace PricingGrid.Jobs;

/// <summary>What background work does about a store that is down: it waits, since no caller is there to try again.</summary>
internal static class StoreRetry
{
    private static readonly TimeSpan RetryDelay = TimeSpan.FromMilliseconds(500);

    public static async Task<T> UntilAvailableAsync<T>(Func<Task<T>> useStore, CancellationToken stopping)
    {
        while (true)
        {
            try
            {
                return await useStore();
            }
            catch (RpcException failure) when (failure.StatusCode == StatusCode.Unavailable)
            {
                await Task.Delay(RetryDelay, stopping);
            }
        }
    }
}
