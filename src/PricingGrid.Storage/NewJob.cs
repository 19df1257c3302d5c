using PricingGrid.Api.V1;

namespace PricingGrid.Storage;

/// <summary>A job that has been checked, and is ready to be stored.</summary>
/// <param name="Id">From <see cref="JobStore.NewId"/>.</param>
/// <param name="Request">What every worker loads.</param>
/// <param name="Digest">A hash of all that was submitted, apart from the job's name.</param>
/// <param name="Rows">The rows in all.</param>
/// <param name="RowsPerChunk">Null for a job whose chunks are the inputs already stored under its id.</param>
/// <param name="Warnings">One line each.</param>
internal sealed record NewJob(
    string Id,
    SubmitJobRequest Request,
    string Digest,
    long Rows,
    long? RowsPerChunk,
    IEnumerable<string> Warnings
);
