using Google.Protobuf;
using PricingGrid.Api.V1;
using PricingGrid.Formats;

namespace PricingGrid.Jobs;

/// <summary>The rows of a job as they arrive, from an uploaded file or in messages, and what their reader warned of.</summary>
/// <param name="first">The message that holds the job.</param>
/// <param name="file">Its file, if it has one.</param>
/// <param name="further">The other messages of a stream.</param>
/// <param name="work">The name of the work in its request.</param>
internal sealed class SubmittedBook(Bulk first, Book? file, IAsyncEnumerable<Bulk> further, string work)
{
    private const int MaxWarnings = 100;
    private const int MaxWarningLength = 5000;

    private readonly List<string> sentWarnings = [];

    public IReadOnlyList<BookColumn> Columns => file?.Columns ?? first.Columns;

    public IAsyncEnumerable<IEnumerable<BulkQuote>> Parts =>
        further.Prepend(first).Select(Take).Prepend(file?.Quotes ?? []);

    /// <summary>Whole only once <see cref="Parts"/> has been read to its end.</summary>
    public IEnumerable<string> Warnings
    {
        get
        {
            if (file is not null)
                return [.. file.DescribeRenamed(), .. file.Warnings, .. sentWarnings];

            // A reader that says what it made of the columns has given its own warnings of them.
            bool isJudged = Columns.Any(column => column.ReadAs.Length > 0);
            return isJudged ? sentWarnings : [.. UnusedColumns.WarningsOf(Columns), .. sentWarnings];
        }
    }

    /// <summary>
    /// The bytes by which a retry is known to be the same job. They leave out what each column was read as,
    /// which an older client does not send and the rows show anyway.
    /// </summary>
    public static byte[] Identity(SubmitJobRequest head)
    {
        SubmitJobRequest plain = head.Clone();
        foreach (BookColumn column in plain.Valuation?.Columns ?? plain.Bulk.Columns)
            column.ReadAs = "";
        return plain.ToByteArray();
    }

    private IEnumerable<BulkQuote> Take(Bulk part)
    {
        if (sentWarnings.Count + part.Warnings.Count > MaxWarnings)
            throw new Api.BadRequestException($"{work}.warnings", $"There may be at most {MaxWarnings}.");
        foreach (string warning in part.Warnings)
            sentWarnings.Add(PlainText.ForTerminal(Refusal.Shorten(warning, MaxWarningLength)));
        return part.Quotes;
    }
}
