using PricingGrid.Api.V1;
using PricingGrid.Engine;
using PricingGrid.Formats;

namespace PricingGrid.Jobs;

/// <summary>A job whose rows are a book: a bulk job or a valuation. The two take their rows in the same way, and differ in what this gives.</summary>
internal sealed class BookWork(SubmitJobRequest request)
{
    /// <summary>The name of the work in its request.</summary>
    public string Field => request.Valuation is null ? "bulk" : "valuation";

    /// <summary>The name of its list of rows.</summary>
    public string RowsName => request.Valuation is null ? "quotes" : "contracts";

    public string RowsField => $"{Field}.{RowsName}";

    /// <summary>The command that sends a book of any size.</summary>
    public string Command => request.Valuation is null ? "bulk" : "value";

    public string NeedsRows =>
        request.Valuation is null
            ? "A bulk job needs at least one quote, or a file."
            : "A valuation needs at least one contract, or a file.";

    /// <summary>The rows, the file, the columns and the warnings of the request.</summary>
    public Bulk Book => request.Valuation is { } valuation ? BookOf(valuation) : request.Bulk;

    public BookPurpose Purpose =>
        request.Valuation is { } valuation
            ? BookPurpose.Valuation(valuation.Basis, ValuationColumns.NamesOf(valuation))
            : BookPurpose.Pricing(request.Bulk);

    public static bool IsBook(SubmitJobRequest request) => request.Bulk is not null || request.Valuation is not null;

    /// <summary>The parts of a valuation that make its book.</summary>
    public static Bulk BookOf(ValuationRequest valuation) =>
        new()
        {
            Quotes = { valuation.Contracts },
            File = valuation.File,
            Columns = { valuation.Columns },
            Warnings = { valuation.Warnings },
        };

    /// <summary>The request as it is stored: with the book's columns, and without its rows.</summary>
    public SubmitJobRequest Head(IEnumerable<BookColumn> columns)
    {
        var head = new SubmitJobRequest { RequestId = request.RequestId };
        if (request.Valuation is { } valuation)
        {
            head.Valuation = new ValuationRequest
            {
                Basis = valuation.Basis,
                Scenarios = { valuation.Scenarios },
                KeyYears = { valuation.KeyYears },
                CashFlowFrequency = valuation.CashFlowFrequency,
                Longevity = valuation.Longevity,
                Columns = { columns },
            };
        }
        else
        {
            head.Bulk = new Bulk
            {
                Basis = request.Bulk.Basis,
                Measures = { request.Bulk.Measures },
                Columns = { columns },
            };
        }

        return head;
    }

    /// <summary>The same rows, of which a valuation's are refused as soon as they name too many groups, or are too many for its longevity paths.</summary>
    public IAsyncEnumerable<IEnumerable<BulkQuote>> Checked(IAsyncEnumerable<IEnumerable<BulkQuote>> parts)
    {
        if (request.Valuation is not { } valuation)
            return parts;

        var groups = new GroupLimit(valuation.CashFlowFrequency, RowsField);
        var work = new LongevityLimits(valuation.Longevity);
        return parts.Select(part => part.Select(groups.Check).Select(work.CheckInJob));
    }
}
