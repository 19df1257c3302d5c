using Microsoft.AspNetCore.Http;
using PricingGrid.Engine;
using PricingGrid.Formats;
using PricingGrid.Jobs;

namespace PricingGrid.Gateway;

/// <summary>A finished valuation's report as a workbook.</summary>
internal static class ValuationDownload
{
    public static async Task WriteAsync(
        string id,
        JobQueries queries,
        Catalog catalog,
        HttpResponse response,
        CancellationToken cancellation
    )
    {
        Job job = await queries.GetSucceededAsync(id, cancellation);
        SubmitJobRequest request = (await queries.GetSubmissionAsync(id, offset: 0, cancellation)).Request;
        if (request.Valuation is null)
            throw new BadRequestException("id", $"Job {job.Id} is not a valuation.");

        JobSummary summary = await queries.SummarizeAsync(id, cancellation);
        Provenance provenance = await new JobProvenance(catalog).DescribeAsync(job, request, cancellation);
        response.ContentType = RateSheetDownload.ContentType;
        response.Headers.ContentDisposition = $"attachment; filename=\"{job.Id}.xlsx\"";

        // The workbook's writer ends each part with a blocking write, which the response's own stream refuses.
        await using Stream body = response.BodyWriter.AsStream(leaveOpen: true);
        IAsyncEnumerable<ResultBlock> rows = queries.ReadResultsAsync(id, offset: 0, cancellation);
        await ValuationReport.WriteAsync(request.Valuation, summary.Valuation, rows, provenance, body, cancellation);
    }
}
