using Grpc.Core;

namespace PricingGrid.Cli;

/// <summary>Follows a job on standard error: a bar on a terminal, and otherwise a line for each tenth.</summary>
internal static class JobProgress
{
    private const int BarWidth = 30;

    /// <summary>Returns the job once it has ended.</summary>
    public static async Task<Job> WatchAsync(JobService.JobServiceClient jobs, Job job, CancellationToken cancellation)
    {
        using AsyncServerStreamingCall<WatchJobResponse> call = jobs.WatchJob(new WatchJobRequest { Id = job.Id }, cancellationToken: cancellation);
        long shownTenths = -1;
        try
        {
            await foreach (WatchJobResponse update in call.ResponseStream.ReadAllAsync(cancellation))
            {
                job = update.Job;
                string counts = $"{100 * job.Done / job.Total,3}%  {job.Done:N0} of {job.Total:N0}";
                if (!Console.IsErrorRedirected)
                    Console.Error.Write($"\r[{new string('#', (int)(BarWidth * job.Done / job.Total)),-BarWidth}] {counts}");
                else if (10 * job.Done / job.Total > shownTenths)
                    Console.Error.WriteLine(counts);
                shownTenths = 10 * job.Done / job.Total;
            }
        }
        finally
        {
            if (!Console.IsErrorRedirected)
                Console.Error.WriteLine();
        }

        return job;
    }
}
