using Grpc.Core;
using Microsoft.Extensions.Hosting;
using PricingGrid.Jobs;

namespace PricingGrid.Gateway;

internal sealed class JobEndpoint(
    JobSubmitter submitter,
    JobQueries queries,
    JobControl control,
    IHostApplicationLifetime lifetime
) : JobService.JobServiceBase
{
    public override async Task<SubmitJobResponse> SubmitJob(SubmitJobRequest request, ServerCallContext context) =>
        new() { Job = await submitter.SubmitAsync(request, context.CancellationToken) };

    public override async Task<SubmitBulkResponse> SubmitBulk(
        IAsyncStreamReader<SubmitBulkRequest> requestStream,
        ServerCallContext context
    )
    {
        SubmitBulkRequest first = await requestStream.MoveNext(context.CancellationToken)
            ? requestStream.Current
            : new();
        SubmitJobRequest request = first switch
        {
            { Bulk: { } bulk, Valuation: null } => new() { Bulk = bulk },
            { Bulk: null, Valuation: { } valuation } => new() { Valuation = valuation },
            { Bulk: null } => throw new BadRequestException(
                "bulk",
                "It is required in the first message, or else a valuation."
            ),
            _ => throw new BadRequestException("valuation", "Give a bulk job or a valuation, not both."),
        };
        request.RequestId = first.RequestId;
        request.Name = first.Name;
        Func<SubmitBulkRequest, Bulk> furtherRows = request.Bulk is null ? FurtherContracts : FurtherQuotes;
        return new()
        {
            Job = await submitter.SubmitBulkAsync(
                request,
                requestStream.ReadAllAsync(context.CancellationToken).Select(furtherRows),
                context.CancellationToken
            ),
        };
    }

    public override Task<ListJobsResponse> ListJobs(ListJobsRequest request, ServerCallContext context) =>
        queries.ListAsync(request, context.CancellationToken);

    public override async Task<DeleteJobResponse> DeleteJob(DeleteJobRequest request, ServerCallContext context)
    {
        await control.DeleteAsync(request.Id, context.CancellationToken);
        return new();
    }

    public override async Task<GetJobResponse> GetJob(GetJobRequest request, ServerCallContext context) =>
        new() { Job = await queries.GetAsync(request.Id, context.CancellationToken) };

    public override async Task<CancelJobResponse> CancelJob(CancelJobRequest request, ServerCallContext context) =>
        new() { Job = await control.CancelAsync(request.Id, context.CancellationToken) };

    public override async Task<GetJobSummaryResponse> GetJobSummary(
        GetJobSummaryRequest request,
        ServerCallContext context
    ) => new() { Summary = await queries.SummarizeAsync(request.Id, context.CancellationToken) };

    public override Task<GetSubmissionResponse> GetSubmission(
        GetSubmissionRequest request,
        ServerCallContext context
    ) => queries.GetSubmissionAsync(request.Id, request.Offset, context.CancellationToken);

    public override Task WatchJob(
        WatchJobRequest request,
        IServerStreamWriter<WatchJobResponse> responseStream,
        ServerCallContext context
    ) =>
        StreamAsync(
            queries.WatchAsync(request.Id, default).Select(job => new WatchJobResponse { Job = job }),
            responseStream,
            context
        );

    public override Task StreamResults(
        StreamResultsRequest request,
        IServerStreamWriter<StreamResultsResponse> responseStream,
        ServerCallContext context
    ) =>
        StreamAsync(
            queries
                .ReadResultsAsync(request.Id, request.Offset, default)
                .Select(block => new StreamResultsResponse { Block = block }),
            responseStream,
            context
        );

    private static Bulk FurtherQuotes(SubmitBulkRequest part) =>
        part
            is {
                RequestId: "",
                Name: "",
                Valuation: null,
                Bulk: null or { Basis: null, File: null, Measures: [], Columns: [] }
            }
            ? part.Bulk ?? new Bulk()
            : throw new BadRequestException(
                "bulk",
                "Only the first message of the stream may hold anything but quotes."
            );

    private static Bulk FurtherContracts(SubmitBulkRequest part)
    {
        ValuationRequest valuation = part.Valuation ?? new ValuationRequest();
        bool holdsOnlyContracts =
            part is { RequestId: "", Name: "", Bulk: null }
            && valuation is { Basis: null, File: null, Longevity: null, Columns: [], Scenarios: [], KeyYears: [] }
            && valuation.CashFlowFrequency == Frequency.Unspecified;
        if (holdsOnlyContracts)
            return BookWork.BookOf(valuation);
        throw new BadRequestException(
            "valuation",
            "Only the first message of the stream may hold anything but contracts."
        );
    }

    /// <summary>A stream may last as long as its job, so a gateway that is told to stop ends it, and the caller resumes it on another.</summary>
    private async Task StreamAsync<T>(
        IAsyncEnumerable<T> messages,
        IServerStreamWriter<T> stream,
        ServerCallContext context
    )
    {
        using var either = CancellationTokenSource.CreateLinkedTokenSource(
            context.CancellationToken,
            lifetime.ApplicationStopping
        );
        try
        {
            await foreach (T message in messages.WithCancellation(either.Token))
                await stream.WriteAsync(message);
        }
        catch (OperationCanceledException) when (!context.CancellationToken.IsCancellationRequested)
        {
            throw new RpcException(
                new Status(StatusCode.Unavailable, "The gateway is stopping. The job goes on; call again.")
            );
        }
    }
}
