using System.Collections.Concurrent;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.Hosting;

namespace PricingGrid.Cli;

/// <summary>
/// Makes the embedded service stop only once its calls have ended, which a server in memory does not do by itself.
/// An upload that is broken off can so discard the rows that it has stored.
/// </summary>
internal sealed class OpenCalls : IHostedService
{
    private readonly ConcurrentDictionary<HttpContext, Task> ends = [];

    public async Task TrackAsync(HttpContext call, RequestDelegate next)
    {
        var end = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        ends[call] = end.Task;
        try
        {
            await next(call);
        }
        finally
        {
            ends.TryRemove(call, out _);
            end.SetResult();
        }
    }

    public Task StartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public Task StopAsync(CancellationToken cancellationToken) => Task.WhenAll(ends.Values).WaitAsync(cancellationToken);
}
