using System.Runtime.ExceptionServices;
using System.Runtime.InteropServices;

namespace PricingGrid.Engine;

/// <summary>Runs arithmetic in the time that other threads leave, so that a quote never waits for a core.</summary>
internal static class LowPriorityThread
{
    private const int ThisThread = 0,
        IdlePolicy = 5;

    [ThreadStatic]
    private static bool isSpare;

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
                LowerPriority();
                isSpare = true;
                result = work();
            }
            catch (Exception thrown)
            {
                failure = ExceptionDispatchInfo.Capture(thrown);
            }
        })
        {
            IsBackground = true,
        };
        thread.Start();
        thread.Join();
        failure?.Throw();
        return result;
    }

    /// <summary>Lets any waiting thread have the core. One that yielded it for a moment, as the pool's do, would otherwise wait for the scheduler's next tick.</summary>
    public static void Yield()
    {
        if (isSpare)
            Thread.Yield();
    }

    private static void LowerPriority()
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
