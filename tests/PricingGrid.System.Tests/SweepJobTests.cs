using System.Net;
using System.Text.Json.Nodes;
using Grpc.Core;

namespace PricingGrid.SystemTests;

/// <summary>Sweeps on the embedded service.</summary>
public sealed class SweepJobTests(SharedServer shared)
{
    private readonly Server server = shared.Server;

    [Fact]
    public async Task The_csv_has_a_row_for_each_cell_with_digits_that_round_trip_and_empty_cells_where_there_is_no_price()
    {
        (_, JsonNode job) = await server.PostAsync(
            "jobs",
            $$"""
            { "sweep": { "quote": {{PaperQuote}}, "axes": [{ "parameter": "PARAMETER_AGE", "values": [65] }, { "parameter": "PARAMETER_FORCE", "from": 0, "to": 0.02, "count": 2 }],
                         "measures": ["MEASURE_PRICE", "MEASURE_MIN_FORCE"] } }
            """
        );

        double price = (
            await server.Pricing.QuoteAsync(Message<QuoteRequest>(PaperQuote), cancellationToken: Token)
        ).Price;
        Assert.Equal(
            $"age,force,viable,price,min_force\n65,0,false,,0\n65,0.02,true,{price:R},0\n",
            await server.CsvAsync(new Job { Id = (string)job["id"]! })
        );
    }

    [Fact]
    public async Task Progress_only_rises_and_ends_with_every_row_done()
    {
        Job job = await server.SubmitAsync(Grid(ages: 500, forces: 400));
        using var call = server.Jobs.WatchJob(new WatchJobRequest { Id = job.Id }, cancellationToken: Token);

        List<Job> steps = await call.ResponseStream.ReadAllAsync(Token).Select(step => step.Job).ToListAsync(Token);

        Assert.Equal(steps.Select(step => step.Done).Order(), steps.Select(step => step.Done));
        Assert.Equal((JobState.Succeeded, 200_000, 200_000), (steps[^1].State, steps[^1].Done, steps[^1].Total));
        Assert.True(steps[^1].CreateTime <= steps[^1].StartTime && steps[^1].StartTime <= steps[^1].EndTime);
    }

    [Fact]
    public async Task Results_resume_from_any_offset()
    {
        Job job = await server.SubmitAsync(Grid(ages: 500, forces: 400));
        async Task<double[]> ReadAsync(long offset, int column)
        {
            using var call = server.Jobs.StreamResults(
                new StreamResultsRequest { Id = job.Id, Offset = offset },
                cancellationToken: Token
            );
            return await call
                .ResponseStream.ReadAllAsync(Token)
                .SelectMany(each => each.Block.Columns[column].Numbers)
                .ToArrayAsync(Token);
        }

        Assert.Equal((await ReadAsync(0, column: 3)).Skip(70_001), await ReadAsync(70_001, column: 3));
        Assert.Equal(95, Assert.Single(await ReadAsync(199_999, column: 0)));
        Assert.Equal(
            StatusCode.InvalidArgument,
            (await Assert.ThrowsAsync<RpcException>(() => ReadAsync(200_001, column: 0))).StatusCode
        );
    }

    [Fact]
    public async Task A_request_id_returns_its_job_again_but_not_for_other_content()
    {
        var request = new SubmitJobRequest { RequestId = $"{Guid.NewGuid()}", Sweep = Grid(ages: 2, forces: 2) };
        async Task<string> SubmitAsync() =>
            (await server.Jobs.SubmitJobAsync(request, cancellationToken: Token)).Job.Id;

        Assert.Equal(await SubmitAsync(), await SubmitAsync());
        request.Sweep.Axes[0].Count = 3;
        Assert.Equal(StatusCode.AlreadyExists, (await Assert.ThrowsAsync<RpcException>(SubmitAsync)).StatusCode);
    }

    [Fact]
    public async Task A_job_has_no_csv_until_it_has_finished_and_none_if_it_is_cancelled()
    {
        Job job = await server.SubmitAsync(Grid(ages: 10_000, forces: 10_000));
        Task<HttpResponseMessage> DownloadAsync() => server.Http.GetAsync($"/v1/jobs/{job.Id}/results.csv", Token);

        using HttpResponseMessage early = await DownloadAsync();
        (_, JsonNode cancelled) = await server.PostAsync($"jobs/{job.Id}:cancel", "{}");
        using HttpResponseMessage late = await DownloadAsync();

        Assert.Equal("JOB_STATE_CANCELLED", (string?)cancelled["state"]);
        Assert.Equal((HttpStatusCode.BadRequest, HttpStatusCode.BadRequest), (early.StatusCode, late.StatusCode));
        Assert.Contains("not finished", await early.Content.ReadAsStringAsync(Token));
        Assert.Contains("cancelled", await late.Content.ReadAsStringAsync(Token));
    }

    [Theory]
    [InlineData("/v1/jobs/none")]
    [InlineData("/v1/jobs/none/results.csv")]
    [InlineData("/v1/no-such-route")]
    public async Task What_does_not_exist_is_not_found(string path)
    {
        using HttpResponseMessage response = await server.Http.GetAsync(path, Token);

        Assert.Equal(HttpStatusCode.NotFound, response.StatusCode);
        Assert.Equal(5, (int)JsonNode.Parse(await response.Content.ReadAsStringAsync(Token))!["code"]!);
    }
}
