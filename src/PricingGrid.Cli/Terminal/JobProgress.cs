namespace PricingGrid.Cli;

/// <summary>Follows a job on standard error: a bar on a terminal, and otherwise a line for each tenth.</summary>
internal static class JobProgress
{
    private const int BarWidth = 30;

    /// <summary>Returns the job as it last stood.</summary>
    public static async Task<Job> ShowAsync(IAsyncEnumerable<Job> updates)
    {
        Job? last = null;
        try
        {
            await foreach (Job job in updates)
            {
                string counts = $"{100 * job.Done / job.Total, 3}%  {job.Done:N0} of {job.Total:N0}";
                if (!Console.IsErrorRedirected)
                    SafeConsole.RawError.Write(
                        $"\r[{new string('#', (int)(BarWidth * job.Done / job.Total)), -BarWidth}] {counts}"
                    );
                else if (last is null || 10 * job.Done / job.Total > 10 * last.Done / job.Total)
                    Console.Error.WriteLine(counts);
                last = job;
            }
        }
        finally
        {
            if (!Console.IsErrorRedirected)
                Console.Error.WriteLine();
        }

        return last!;
    }
}
