namespace PricingGrid.Engine;

/// <summary>Bounds the work of a longevity simulation, which is its paths × the book's contracts.</summary>
internal sealed class LongevityLimits(Longevity? longevity)
{
    // A contract takes about 50 ns on a path.
    private const double MaxWorkInCall = 1e9;
    private const double MaxWorkInJob = 2e10;
    private const double WorkPerChunk = 2e7;

    // Each chunk stores a sum for every path, so chunks must not be many.
    private const int LeastRowsPerChunk = 1000;

    private readonly long paths = PathsOf(longevity);
    private long contracts;

    /// <summary>The rows for a chunk, where this many would do with no simulation.</summary>
    public static int RowsPerChunk(int paths, int otherwise) =>
        Math.Max(LeastRowsPerChunk, Math.Min(otherwise, (int)(WorkPerChunk / paths)));

    public static void CheckCall(ValuationRequest request)
    {
        long paths = PathsOf(request.Longevity);
        if ((double)paths * request.Contracts.Count > MaxWorkInCall)
            throw TooMuch(
                "longevity.paths",
                paths,
                MaxWorkInCall,
                "Ask for fewer paths, or submit the valuation as a job."
            );
    }

    /// <summary>Counts a job's contract as it arrives, and returns it.</summary>
    public BulkQuote CheckInJob(BulkQuote contract)
    {
        contracts++;
        if ((double)paths * contracts > MaxWorkInJob)
            throw TooMuch("valuation.longevity.paths", paths, MaxWorkInJob, "Ask for fewer paths.");
        return contract;
    }

    private static long PathsOf(Longevity? longevity) =>
        longevity switch
        {
            null => 0,
            { HasPaths: true } => longevity.Paths,
            _ => Core.LongevitySimulation.DefaultPaths,
        };

    private static BadRequestException TooMuch(string field, long paths, double limit, string remedy) =>
        new(
            field,
            $"With {paths:N0} paths the book may have {Math.Floor(limit / paths):N0} contracts, and it has more. {remedy}"
        );
}
