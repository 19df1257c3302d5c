using System.Diagnostics.CodeAnalysis;
using System.Runtime.ExceptionServices;
using System.Runtime.InteropServices;

namespace PricingGrid.Engine;

/// <summary>Runs arithmetic in the time that other threads leave, so that a quote never waits for a core.</summary>
internal static class LowPriorityThread
{
    private const int ThisThread = 0;
    private const int SchedIdle = 5;

    // A thread is starved if it gets less than a twentieth of a core. Linux counts its time in hundredths of a second.
    private const int MinTicksPerCheck = 5;
    private static readonly TimeSpan CheckInterval = TimeSpan.FromSeconds(1);

    [ThreadStatic]
    private static bool hasLowPriority;

    /// <summary>Blocks until the work is done. If other threads leave it no time, it is cancelled and false is returned.</summary>
    /// <remarks>
    /// On Linux a thread cannot take its priority back, and hands it to any thread that it starts, as the pool does when a task completes.
    /// So the work has a thread that does nothing else, and the caller passes the result on.
    /// </remarks>
    public static bool TryRun<T>(
        Func<CancellationToken, T> work,
        CancellationToken cancellation,
        [MaybeNullWhen(false)] out T result
    )
    {
        using var wanted = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        var attempt = new Attempt<T>(work, wanted.Token);
        var thread = new Thread(attempt.Run) { IsBackground = true };
        thread.Start();

        long ticksBefore = 0;
        while (!thread.Join(CheckInterval))
        {
            if (attempt.ReadProcessorTicks() is not { } ticks)
                continue;
            if (ticks - ticksBefore < MinTicksPerCheck)
            {
                wanted.Cancel();
                result = default;
                return false;
            }

            ticksBefore = ticks;
        }

        result = attempt.GetResult();
        return true;
    }

    /// <summary>
    /// Lets any waiting thread have the core. One that yielded it for a moment, as the pool's do,
    /// would otherwise wait for the scheduler's next tick.
    /// </summary>
    public static void Yield()
    {
        if (hasLowPriority)
            Thread.Yield();
    }

    [DllImport("libc", EntryPoint = "sched_setscheduler")]
    private static extern int SetScheduler(int thread, int policy, in int priority);

    private sealed class Attempt<T>(Func<CancellationToken, T> work, CancellationToken cancellation)
    {
        private volatile string? statusFile;
        private T? result;
        private ExceptionDispatchInfo? failure;

        public void Run()
        {
            try
            {
                LowerPriority();
                result = work(cancellation);
            }
            catch (Exception thrown)
            {
                failure = ExceptionDispatchInfo.Capture(thrown);
            }
        }

        public T GetResult()
        {
            failure?.Throw();
            return result!;
        }

        /// <summary>The processor time that the thread has had. Null outside Linux, or if the thread has not begun or has ended.</summary>
        public long? ReadProcessorTicks()
        {
            if (statusFile is null)
                return null;
            try
            {
                // After the name in brackets, the 12th and 13th fields are the times in user and kernel mode.
                string[] fields = File.ReadAllText(statusFile).Split(") ")[^1].Split(' ');
                return long.Parse(fields[11]) + long.Parse(fields[12]);
            }
            catch (IOException)
            {
                return null;
            }
        }

        private void LowerPriority()
        {
            hasLowPriority = true;
            if (!OperatingSystem.IsLinux())
            {
                Thread.CurrentThread.Priority = ThreadPriority.Lowest;
                return;
            }

            // Linux ignores a thread's Priority. Where a sandbox refuses the call, the work runs as any other.
            if (new DirectoryInfo("/proc/thread-self").LinkTarget is { } ownFolder)
            {
                statusFile = $"/proc/{ownFolder}/stat";
                _ = SetScheduler(ThisThread, SchedIdle, priority: 0);
            }
        }
    }
}
