using PricingGrid.Engine;
using PricingGrid.Jobs;

namespace PricingGrid.SystemTests;

public sealed class LowPriorityThreadTests
{
    [Fact]
    public async Task The_work_has_low_priority_and_its_caller_does_not()
    {
        // The policy is the 41st field of a thread's status, and the 39th after its name.
        static bool HasLowPriority() =>
            OperatingSystem.IsLinux()
                ? File.ReadAllText("/proc/thread-self/stat").Split(") ")[^1].Split(' ')[38] == "5"
                : Thread.CurrentThread.Priority == ThreadPriority.Lowest;

        bool workHadLowPriority = false;
        await UntilAsync(() =>
            Task.FromResult(LowPriorityThread.TryRun(_ => HasLowPriority(), Token, out workHadLowPriority))
        );

        Assert.True(workHadLowPriority);
        Assert.False(HasLowPriority());
    }

    [Fact]
    public Task A_failure_reaches_the_caller_as_it_was_thrown() =>
        Assert.ThrowsAsync<FormatException>(() =>
            UntilAsync(() =>
                Task.FromResult(LowPriorityThread.TryRun<int>(_ => throw new FormatException(), Token, out _))
            )
        );

    [Fact]
    public async Task Work_that_gets_no_processor_time_is_cancelled()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "Only Linux starves a thread.");
        var cancelled = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        bool Sleep(CancellationToken wanted)
        {
            wanted.Register(cancelled.SetResult);
            return cancelled.Task.Wait(Patience, Token);
        }

        Assert.False(LowPriorityThread.TryRun(Sleep, Token, out _));
        await cancelled.Task.WaitAsync(Patience, Token);
    }

    [Theory]
    [InlineData(2, 0.0, 1.9, true)] // A sweep has the machine to itself.
    [InlineData(2, 0.0, 1.0, false)] // It shares each core with another program.
    [InlineData(2, 0.0, 0.0, false)]
    [InlineData(64, 20.0, 1.0, true)] // A large host is busy, but not full.
    public void Spare_time_is_an_idle_core_or_a_machine_that_others_hardly_use(
        int cores,
        double idleCores,
        double ownCores,
        bool isSpare
    ) => Assert.Equal(isSpare, MachineLoad.LeavesSpareTime(cores, idleCores, ownCores));

    /// <summary>At the lowest priority the job would get 3 parts in 1,027 of the core, and its two seconds of work would take ten minutes.</summary>
    [Fact]
    public async Task A_job_of_serve_ends_though_another_program_takes_its_only_core()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "Only Linux starves a thread.");
        using var data = new TempFolder();
        string allowed = File.ReadLines("/proc/self/status")
            .Single(line => line.StartsWith("Cpus_allowed_list", StringComparison.Ordinal));
        string core = allowed.Split(':', '-', ',')[1].Trim();
        await using Server server = await Server.OfAsync(
            new Child(
                "taskset",
                [
                    "-c",
                    core,
                    Child.Dotnet,
                    Child.Program,
                    "serve",
                    "--port",
                    "0",
                    "--grpc-port",
                    "0",
                    "--data",
                    data.Path,
                ]
            )
        );
        Job job = await server.SubmitAsync(Books.Slow());
        await using var otherProgram = new Child("taskset", ["-c", core, "sh", "-c", "while :; do :; done"]);

        Assert.Equal(JobState.Succeeded, (await server.WaitAsync(job)).State);
    }
}
