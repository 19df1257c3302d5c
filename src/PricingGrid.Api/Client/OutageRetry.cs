using System.Diagnostics;
using System.Runtime.CompilerServices;
using Grpc.Core;

namespace PricingGrid.Api;

/// <summary>Repeats calls while their service is away. Calls that share one also share its clock, so they give up together.</summary>
/// <param name="longestOutage">How long the service may stay away; zero for no second try.</param>
/// <param name="outageBegan">Is told when the service goes away.</param>
internal sealed class OutageRetry(TimeSpan longestOutage, Action? outageBegan = null)
{
    private static readonly TimeSpan RetryDelay = TimeSpan.FromSeconds(1);

    // A Stopwatch timestamp, or 0 while the service answers.
    private long outageStart;

    public async Task<T> CallAsync<T>(Func<AsyncUnaryCall<T>> start, CancellationToken cancellation)
    {
        while (true)
        {
            try
            {
                using AsyncUnaryCall<T> call = start();
                T answer = await call.ConfigureAwait(false);
                Volatile.Write(ref outageStart, 0);
                return answer;
            }
            catch (Exception failure) when (ShouldRetry(failure, cancellation))
            {
                await PauseAsync(cancellation).ConfigureAwait(false);
            }
        }
    }

    /// <param name="open">Opens the stream, and opens it again after each break. It must ask only for what has not yet been read.</param>
    /// <param name="cancellation">Stops the reading.</param>
    public async IAsyncEnumerable<T> ReadAllAsync<T>(
        Func<AsyncServerStreamingCall<T>> open,
        [EnumeratorCancellation] CancellationToken cancellation
    )
    {
        while (true)
        {
            using AsyncServerStreamingCall<T> call = open();
            while (true)
            {
                try
                {
                    if (!await call.ResponseStream.MoveNext(cancellation).ConfigureAwait(false))
                        yield break;
                }
                catch (Exception failure) when (ShouldRetry(failure, cancellation))
                {
                    break;
                }

                Volatile.Write(ref outageStart, 0);
                yield return call.ResponseStream.Current;
            }

            await PauseAsync(cancellation).ConfigureAwait(false);
        }
    }

    /// <summary>A call that meets a connection as it is torn down ends as cancelled, though nobody asked for that.</summary>
    private static bool IsOutage(Exception failure) =>
        failure
            is OperationCanceledException
                or RpcException { StatusCode: StatusCode.Unavailable or StatusCode.Cancelled }
                or RpcException { Status.DebugException: IOException or HttpRequestException };

    private bool ShouldRetry(Exception failure, CancellationToken cancellation)
    {
        long start = Volatile.Read(ref outageStart);
        TimeSpan outage = start == 0 ? TimeSpan.Zero : Stopwatch.GetElapsedTime(start);
        return IsOutage(failure) && outage < longestOutage && !cancellation.IsCancellationRequested;
    }

    private Task PauseAsync(CancellationToken cancellation)
    {
        bool isFirstFailure = Interlocked.CompareExchange(ref outageStart, Stopwatch.GetTimestamp(), 0) == 0;
        if (isFirstFailure)
            outageBegan?.Invoke();
        return Task.Delay(RetryDelay, cancellation);
    }
}
