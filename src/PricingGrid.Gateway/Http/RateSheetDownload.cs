using Microsoft.AspNetCore.Http;
using PricingGrid.Engine;
using PricingGrid.Formats;
using PricingGrid.Jobs;

namespace PricingGrid.Gateway;

/// <summary>A finished rate sheet as a workbook.</summary>
internal static class RateSheetDownload
{
    public const string ContentType = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet";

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
        if (request.RateSheet is null)
            throw new BadRequestException("id", $"Job {job.Id} is not a rate sheet.");

        JobSummary summary = await queries.SummarizeAsync(id, cancellation);
        Provenance provenance = await new JobProvenance(catalog).DescribeAsync(job, request, cancellation);
        response.ContentType = ContentType;
        response.Headers.ContentDisposition = $"attachment; filename=\"{job.Id}.xlsx\"";
        await RateSheetXlsx.WriteAsync(summary.RateSheet, provenance, response.Body, cancellation);
    }
}
