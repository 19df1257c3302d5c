using Grpc.Core;
using PricingGrid.Jobs;

namespace PricingGrid.Gateway;

internal sealed class JobEndpoint(JobDesk desk) : JobService.JobServiceBase
{
    public override async Task<SubmitJobResponse> SubmitJob(SubmitJobRequest request, ServerCallContext context) =>
        new() { Job = await desk.SubmitAsync(request, context.CancellationToken) };

    public override async Task<GetJobResponse> GetJob(GetJobRequest request, ServerCallContext context) =>
        new() { Job = await desk.GetAsync(request.Id, context.CancellationToken) };

    public override async Task<CancelJobResponse> CancelJob(CancelJobRequest request, ServerCallContext context) =>
        new() { Job = await desk.CancelAsync(request.Id, context.CancellationToken) };

    public override async Task<GetJobSummaryResponse> GetJobSummary(GetJobSummaryRequest request, ServerCallContext context) =>
        new() { Summary = await desk.SummarizeAsync(request.Id, context.CancellationToken) };

    public override async Task WatchJob(WatchJobRequest request, IServerStreamWriter<WatchJobResponse> responseStream, ServerCallContext context)
    {
        await foreach (Job job in desk.WatchAsync(request.Id, context.CancellationToken))
            await responseStream.WriteAsync(new WatchJobResponse { Job = job });
    }

    public override async Task StreamResults(StreamResultsRequest request, IServerStreamWriter<StreamResultsResponse> responseStream, ServerCallContext context)
    {
        await foreach (ResultBlock block in desk.ReadResultsAsync(request.Id, request.Offset, context.CancellationToken))
            await responseStream.WriteAsync(new StreamResultsResponse { Block = block });
    }
}
