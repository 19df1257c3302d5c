using Grpc.Core;

namespace PricingGrid.SystemTests;

public sealed class JobNameTests(SharedServer shared)
{
    private const string Name = "Rentes d'été <b>; 100%";

    private readonly JobService.JobServiceClient jobs = shared.Server.Jobs;

    public static TheoryData<string> Ways => ["sweep", "bulk", "valuation", "bulk stream", "valuation stream"];

    [Theory]
    [MemberData(nameof(Ways))]
    public async Task A_job_is_listed_under_its_first_name_however_its_request_id_is_repeated(string way)
    {
        string requestId = $"{Guid.NewGuid()}";
        Job first = await SubmitAsync(way, Name, requestId);
        Job renamed = await SubmitAsync(way, "another", requestId);
        Job unnamed = await SubmitAsync(way, "", requestId);

        ListJobsResponse page = await jobs.ListJobsAsync(new() { PageSize = 1000 }, cancellationToken: Token);
        Job listed = page.Jobs.Single(job => job.RequestId == requestId);
        Assert.All([first, renamed, unnamed, listed], job => Assert.Equal((first.Id, Name), (job.Id, job.Name)));
        GetSubmissionResponse kept = await jobs.GetSubmissionAsync(new() { Id = first.Id }, cancellationToken: Token);
        Assert.Equal(Name, kept.Request.Name);
    }

    [Theory]
    [MemberData(nameof(Ways))]
    public async Task A_name_that_is_too_long_or_has_a_control_character_is_refused(string way)
    {
        foreach (string name in new[] { new string('a', 201), "two\nlines", "a\0", "\u001B[31m", "\u009B" })
        {
            RpcException refusal = await Assert.ThrowsAsync<RpcException>(() => SubmitAsync(way, name));
            Assert.Equal(StatusCode.InvalidArgument, refusal.StatusCode);
            Assert.StartsWith("name: It may have at most 200 characters", refusal.Status.Detail);
        }
    }

    [Fact]
    public async Task A_name_after_the_first_message_of_a_stream_is_refused()
    {
        SubmitBulkRequest[] parts = [new() { Bulk = Books.Upload(Books.Csv(rows: 2)) }, new() { Name = Name }];
        RpcException refusal = await Assert.ThrowsAsync<RpcException>(() => StreamAsync(parts));
        Assert.Contains("Only the first message", refusal.Status.Detail);
    }

    private async Task<Job> SubmitAsync(string way, string name, string requestId = "")
    {
        SubmitJobRequest request = way.Split(' ')[0] switch
        {
            "sweep" => new() { Sweep = Grid(ages: 2, forces: 2) },
            "bulk" => new() { Bulk = Books.Upload(Books.Csv(rows: 2)) },
            _ => new() { Valuation = Books.InForce(rows: 2) },
        };
        request.Name = name;
        request.RequestId = requestId;
        if (!way.EndsWith("stream", StringComparison.Ordinal))
            return (await jobs.SubmitJobAsync(request, cancellationToken: Token)).Job;

        var first = new SubmitBulkRequest
        {
            Name = name,
            RequestId = requestId,
            Bulk = request.Bulk,
            Valuation = request.Valuation,
        };
        return await StreamAsync(first);
    }

    private async Task<Job> StreamAsync(params SubmitBulkRequest[] parts)
    {
        using var call = jobs.SubmitBulk(cancellationToken: Token);
        foreach (SubmitBulkRequest part in parts)
            await call.RequestStream.WriteAsync(part, Token);
        await call.RequestStream.CompleteAsync();
        return (await call).Job;
    }
}
