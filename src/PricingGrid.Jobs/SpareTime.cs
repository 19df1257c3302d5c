using System.Runtime.ExceptionServices;
using System.Runtime.InteropServices;

namespace PricingGrid.Jobs;

/// <summary>Runs arithmetic in the time that other threads leave, so that a quote never waits for a core.</summary>
internal static class SpareTime
{
    private const int ThisThread = 0, IdlePolicy = 5;

    /// <summary>Blocks until the work is done.</summary>
    /// <remarks>
    /// On Linux a thread cannot take its priority back, and hands it to any thread that it starts, as the pool does when a task completes.
    /// So the work has a thread that does nothing else, and the caller passes the result on.
    /// </remarks>
    public static T Run<T>(Func<T> work)
    {
        T result = default!;
        ExceptionDispatchInfo? failure = null;
        var thread = new Thread(() =>
        {
            try
            {
                GiveWay();
                result = work();
            }
            catch (Exception thrown)
            {
                failure = ExceptionDispatchInfo.Capture(thrown);
            }
        })
        { IsBackground = true };
        thread.Start();
        thread.Join();
        failure?.Throw();
        return result;
    }

    private static void GiveWay()
    {
        // Linux ignores a thread's Priority. Where a sandbox refuses the call, the work runs as any other.
        if (OperatingSystem.IsLinux())
            _ = SetScheduler(ThisThread, IdlePolicy, priority: 0);
        else
            Thread.CurrentThread.Priority = ThreadPriority.Lowest;
    }

    [DllImport("libc", EntryPoint = "sched_setscheduler")]
    private static extern int SetScheduler(int thread, int policy, in int priority);
}
