using Grpc.Core;
using PricingGrid.Jobs;
using PricingGrid.Storage;

namespace PricingGrid.Gateway;

internal sealed class PageEndpoint(JobQueries queries, JobStore jobs) : PageService.PageServiceBase
{
    public override Task<ListExamplesResponse> ListExamples(ListExamplesRequest request, ServerCallContext context) =>
        Task.FromResult(new ListExamplesResponse { Examples = { Examples.All } });

    public override async Task<GetPlotResponse> GetPlot(GetPlotRequest request, ServerCallContext context)
    {
        Sweep sweep = (await SucceededWorkAsync(request.Id, context.CancellationToken)).Sweep
            ?? throw new BadRequestException("id", $"Job {request.Id} is not a sweep, so it has no plot.");
        return new()
        {
            Plot = await Thinning.PlotAsync(
                sweep,
                request,
                queries.ReadResultsAsync(request.Id, offset: 0, context.CancellationToken)
            ),
        };
    }

    public override async Task<ListBadRowsResponse> ListBadRows(ListBadRowsRequest request, ServerCallContext context)
    {
        SubmitJobRequest work = await SucceededWorkAsync(request.Id, context.CancellationToken);
        var answer = new ListBadRowsResponse { Bulk = work.Bulk is not null, Valuation = work.Valuation is not null };
        if ((work.Bulk?.Columns ?? work.Valuation?.Columns) is { } columns)
        {
            IAsyncEnumerable<ResultBlock> results = queries.ReadResultsAsync(
                request.Id,
                offset: 0,
                context.CancellationToken
            );
            answer.Rows.AddRange(await BadRows.FirstAsync(columns, results));
        }

        return answer;
    }

    private async Task<SubmitJobRequest> SucceededWorkAsync(string id, CancellationToken cancellation)
    {
        await queries.GetSucceededAsync(id, cancellation);
        return await jobs.GetRequestAsync(id, cancellation);
    }
}
