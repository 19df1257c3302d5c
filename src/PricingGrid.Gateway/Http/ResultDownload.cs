using Microsoft.AspNetCore.Http;
using PricingGrid.Formats;
using PricingGrid.Jobs;

namespace PricingGrid.Gateway;

/// <summary>A finished job's results as a file.</summary>
internal static class ResultDownload
{
    /// <summary>A failure in mid-stream breaks the connection, so a short file cannot pass for a whole one.</summary>
    public static async Task WriteCsvAsync(
        string id,
        JobQueries queries,
        HttpResponse response,
        CancellationToken cancellation
    )
    {
        Job job = await queries.GetSucceededAsync(id, cancellation);
        response.ContentType = "text/csv; charset=utf-8";
        response.Headers.ContentDisposition = $"attachment; filename=\"{job.Id}.csv\"";
        await ResultCsv.WriteAsync(queries.ReadResultsAsync(id, offset: 0, cancellation), response.Body, cancellation);
    }
}
