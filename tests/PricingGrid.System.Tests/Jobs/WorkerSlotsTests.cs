using PricingGrid.Jobs;

namespace PricingGrid.SystemTests;

public sealed class WorkerSlotsTests
{
    [Fact]
    public async Task A_chunk_that_runs_alone_waits_for_the_others_and_lets_none_in()
    {
        using var slots = new WorkerSlots(count: 3);
        TaskCompletionSource firstEnds = new(),
            aloneBegins = new(),
            aloneEnds = new();
        Task first = slots.RunAsync(alone: false, () => firstEnds.Task, Token);
        Task alone = slots.RunAsync(
            alone: true,
            () =>
            {
                aloneBegins.SetResult();
                return aloneEnds.Task;
            },
            Token
        );
        Task later = slots.RunAsync(alone: false, () => Task.Run(() => Assert.True(aloneEnds.Task.IsCompleted)), Token);
        Assert.False(aloneBegins.Task.IsCompleted);

        firstEnds.SetResult();
        await aloneBegins.Task;
        Assert.False(later.IsCompleted);

        aloneEnds.SetResult();
        await Task.WhenAll(first, alone, later);
    }
}
