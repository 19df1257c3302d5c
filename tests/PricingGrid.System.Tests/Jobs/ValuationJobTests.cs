using System.Net;
using System.Text.Json.Nodes;
using Grpc.Core;

namespace PricingGrid.SystemTests;

/// <summary>Valuations as jobs, through the service's own routes.</summary>
public sealed class ValuationJobTests(SharedServer shared)
{
    private readonly Server server = shared.Server;

    [Fact]
    public async Task A_file_its_rows_in_a_stream_and_the_call_give_the_same_totals()
    {
        ValuationRequest upload = Books.InForce(rows: 9000);
        Job job = await server.SubmitAsync(upload);
        string[] lines = (await server.CsvAsync(job)).Split('\n');
        ValuationResponse summary = await server.ValuationSummaryAsync(job);

        Assert.Equal(
            "id,age,product,premium,income,start_date,group,notes,status,value,duration,value: up,error",
            lines[0]
        );
        Assert.EndsWith("error,,,,\"Row 102, column age: \"\"old\"\" is not a number of years.\"", lines[101]);
        Assert.Equal((8911, 89), (summary.Total.Contracts, summary.Total.Errors));
        Assert.Equal(["east", "west"], summary.Groups.Select(group => group.Name));
        Assert.Contains(summary.Warnings, warning => warning.Contains("not used", StringComparison.Ordinal));

        ValuationRequest rows = await SubmissionAsync(job);
        Job streamed = await StreamAsync(rows, rowsPerMessage: 777);
        Assert.Equal(lines, (await server.CsvAsync(streamed)).Split('\n'));
        Assert.Equal(summary, await server.ValuationSummaryAsync(streamed));

        var valuations = new ValuationService.ValuationServiceClient(server.Channel);
        ValuationResponse answer = await valuations.ValuationAsync(rows, cancellationToken: Token);
        Assert.Equal(answer.Rows.Sum(row => row.Value), summary.Total.Value, tolerance: 1e-4);
        answer.Rows.Clear();
        Assert.Equal(summary, answer);
    }

    [Fact]
    public async Task A_book_with_too_many_groups_makes_no_job()
    {
        ValuationRequest request = Books.InForce(rows: 0);
        request.File = null;
        request.Contracts.AddRange(Enumerable.Range(0, 1001).Select(i => new BulkQuote { Group = $"{i}" }));

        (HttpStatusCode status, JsonNode answer) = await server.PostAsync(
            "jobs",
            new SubmitJobRequest { Valuation = request }.ToString()
        );

        Assert.Equal(HttpStatusCode.BadRequest, status);
        Assert.Contains("valuation.contracts: There are too many groups by row 1001", (string)answer["message"]!);
    }

    [Fact]
    public async Task Only_the_first_message_of_a_stream_may_hold_a_scenario()
    {
        using var call = server.Jobs.SubmitBulk(cancellationToken: Token);
        await call.RequestStream.WriteAsync(new() { Valuation = Books.InForce(rows: 5) }, Token);
        await call.RequestStream.WriteAsync(
            new() { Valuation = new() { Scenarios = { new ValuationScenario() } } },
            Token
        );

        RpcException refusal = await Assert.ThrowsAsync<RpcException>(() => call.ResponseAsync);
        Assert.Contains("Only the first message", refusal.Status.Detail);
    }

    private async Task<ValuationRequest> SubmissionAsync(Job job)
    {
        GetSubmissionResponse part = await server.Jobs.GetSubmissionAsync(
            new() { Id = job.Id },
            cancellationToken: Token
        );
        ValuationRequest whole = part.Request.Valuation;
        while (part.NextOffset > 0)
        {
            var next = new GetSubmissionRequest { Id = job.Id, Offset = part.NextOffset };
            part = await server.Jobs.GetSubmissionAsync(next, cancellationToken: Token);
            whole.Contracts.AddRange(part.Request.Valuation.Contracts);
        }

        return whole;
    }

    private async Task<Job> StreamAsync(ValuationRequest request, int rowsPerMessage)
    {
        ValuationRequest head = request.Clone();
        head.Contracts.Clear();
        using var call = server.Jobs.SubmitBulk(cancellationToken: Token);
        await call.RequestStream.WriteAsync(new() { Valuation = head }, Token);
        foreach (BulkQuote[] rows in request.Contracts.Chunk(rowsPerMessage))
            await call.RequestStream.WriteAsync(new() { Valuation = new() { Contracts = { rows } } }, Token);
        await call.RequestStream.CompleteAsync();
        return (await call).Job;
    }
}
