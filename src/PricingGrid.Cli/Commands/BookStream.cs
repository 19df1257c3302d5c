using Grpc.Core;
using PricingGrid.Formats;

namespace PricingGrid.Cli;

/// <summary>Sends a book to the service in small messages, as its rows are read.</summary>
internal static class BookStream
{
    // Small enough for any limit on a message, and for its quotes to die young.
    private const int LettersPerMessage = 1 << 15;

    // About what a row's contract and amount add to a message.
    private const int RowOverhead = 64;

    /// <param name="connection">The service.</param>
    /// <param name="message">The first message: a bulk job or a valuation, without its rows.</param>
    /// <param name="book">The rows.</param>
    /// <param name="cancellation">Stops it.</param>
    public static async Task<Job> SubmitAsync(
        Connection connection,
        SubmitBulkRequest message,
        Book book,
        CancellationToken cancellation
    )
    {
        using var call = new JobService.JobServiceClient(connection.Channel).SubmitBulk(
            cancellationToken: cancellation
        );
        try
        {
            int letters = 0;
            foreach (BulkQuote quote in book.Quotes)
            {
                (message.Bulk?.Quotes ?? message.Valuation.Contracts).Add(quote);
                letters += Letters(quote);
                if (letters < LettersPerMessage)
                    continue;

                SubmitBulkRequest next = message.Bulk is null ? new() { Valuation = new() } : new() { Bulk = new() };
                await call.RequestStream.WriteAsync(message, cancellation);
                message = next;
                letters = 0;
            }

            (message.Bulk?.Warnings ?? message.Valuation.Warnings).AddRange(book.Warnings);
            await call.RequestStream.WriteAsync(message, cancellation);
            await call.RequestStream.CompleteAsync();
        }
        catch (RpcException)
        {
            // The service has answered early, and only the answer has the reason in full.
        }

        return (await call).Job;
    }

    private static int Letters(BulkQuote quote)
    {
        int letters = RowOverhead * (1 + quote.Faults.Count);
        for (int i = 0; i < quote.Cells.Count; i++)
            letters += 1 + quote.Cells[i].Length;
        return letters;
    }
}
