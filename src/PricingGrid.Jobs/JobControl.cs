using PricingGrid.Api.V1;
using PricingGrid.Storage;

namespace PricingGrid.Jobs;

/// <summary>Stops and removes jobs. It needs only the store, so it works while the broker is down.</summary>
internal sealed class JobControl(JobStore jobs, JobChangeSignal signal)
{
    public async Task<Job> CancelAsync(string id, CancellationToken cancellation)
    {
        Job job = await jobs.EndAsync(id, JobState.Cancelled, error: "", cancellation);
        signal.Raise();
        return job;
    }

    public async Task DeleteAsync(string id, CancellationToken cancellation)
    {
        if (!await jobs.DeleteAsync(id, cancellation))
            throw JobStore.NotFound(id);
        signal.Raise();
    }
}
