using PricingGrid.Engine;

namespace PricingGrid.SystemTests;

public sealed class LowPriorityThreadTests
{
    [Fact]
    public void The_work_gives_way_and_its_caller_does_not()
    {
        // The policy is the 41st field of a thread's status, and the 39th after its name.
        static bool HasLowPriority() =>
            OperatingSystem.IsLinux()
                ? File.ReadAllText("/proc/thread-self/stat").Split(") ")[^1].Split(' ')[38] == "5"
                : Thread.CurrentThread.Priority == ThreadPriority.Lowest;

        Assert.True(LowPriorityThread.Run(HasLowPriority));
        Assert.False(HasLowPriority());
    }

    [Fact]
    public void A_failure_reaches_the_caller_as_it_was_thrown() =>
        Assert.Throws<OperationCanceledException>(() =>
            LowPriorityThread.Run<int>(() => throw new OperationCanceledException())
        );
}
