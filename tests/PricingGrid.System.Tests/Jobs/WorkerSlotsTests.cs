using PricingGrid.Jobs;

namespace PricingGrid.SystemTests;

public sealed class WorkerSlotsTests
{
    [Fact]
    public async Task A_chunk_that_runs_alone_waits_for_the_others_and_lets_none_in()
    {
        using var slots = new WorkerSlots(count: 3);
        IDisposable first = await slots.TakeOneAsync(Token);
        Task<IDisposable> alone = slots.TakeAllAsync(Token);
        Task<IDisposable> later = slots.TakeOneAsync(Token);
        Assert.False(alone.IsCompleted);

        first.Dispose();
        using (await alone)
            Assert.False(later.IsCompleted);

        (await later).Dispose();
    }
}
