using PricingGrid.Api;

namespace PricingGrid.SystemTests;

public sealed class ClientTests(SharedServer shared)
{
    [Fact]
    public async Task A_job_run_through_a_broken_connection_gives_every_row_once()
    {
        using var cable = new Cable(new Uri(shared.Server.GrpcAddress).Port);
        using var client = new PricingGridClient(new() { Address = new($"http://127.0.0.1:{cable.Port}") });
        async Task BreakAsync()
        {
            cable.Pull();
            await Task.Delay(300, Token);
            cable.Plug();
        }

        // The first break meets the submission, and the second the stream, which is too large to have arrived whole.
        Task first = BreakAsync();
        long rows = 0;
        await foreach (
            ResultBlock block in client.RunJobAsync(
                new() { Sweep = Grid(ages: 1000, forces: 400) },
                cancellationToken: Token
            )
        )
        {
            Assert.Equal(rows, block.Offset);
            if (rows == 0)
                await BreakAsync();
            rows += block.RowCount;
        }

        await first;
        Assert.Equal(400_000, rows);
    }
}
