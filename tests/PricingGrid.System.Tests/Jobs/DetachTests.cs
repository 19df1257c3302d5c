namespace PricingGrid.SystemTests;

public sealed class DetachTests(SharedServer shared) : IDisposable
{
    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("sweep SWEEP")]
    [InlineData("rate-sheet --ages 65 --rate 4.5%")]
    [InlineData("bulk BOOK --modal-age 90 --rate 4.5%")]
    [InlineData("value BOOK --modal-age 90 --rate 4.5%")]
    public async Task A_detached_command_prints_only_the_id_of_a_named_job_that_the_server_finishes(string command)
    {
        var files = new Dictionary<string, string>
        {
            ["SWEEP"] = folder.Write("sweep.json", $"{Grid(ages: 2, forces: 2)}"),
            ["BOOK"] = folder.Write("book.csv", "age,income\n65,1000\n"),
        };
        IEnumerable<string> words = command.Split(' ').Select(word => files.GetValueOrDefault(word, word));

        string id = await Rpcs.CommandAsync([
            .. words,
            "--name",
            "Year end",
            "--detach",
            "--server",
            shared.Server.GrpcAddress,
        ]);

        Job job = await shared.Server.WaitAsync(new Job { Id = id });
        Assert.Equal((JobState.Succeeded, "Year end"), (job.State, job.Name));
    }
}
