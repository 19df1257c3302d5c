using Grpc.Core;

namespace PricingGrid.Gateway;

/// <summary>Answers a batch of quotes in order, within bounds on their count and on the size of the answer.</summary>
internal static class QuoteBatch
{
    public static async Task<BatchQuoteResponse> AnswerAsync(
        BatchQuoteRequest batch,
        GatewayLimits limits,
        Func<QuoteRequest, ValueTask<QuoteOutcome>> priceAsync
    )
    {
        if (batch.Quotes.Count > limits.MaxBatchQuotes)
        {
            string reason =
                $"There are {batch.Quotes.Count:N0}, and one batch may have {limits.MaxBatchQuotes:N0}. "
                + "Send more in several batches, on StreamQuotes, or as a bulk job.";
            throw new BadRequestException("quotes", reason);
        }

        // A refusal can be a hundred times as long as its quote, so reasons are given only until they fill one message.
        var withoutReason = new QuoteOutcome
        {
            Error = new() { Code = (int)StatusCode.InvalidArgument, Message = "Refused; send it alone to see why." },
        };
        long bytesOfReasons = 0;

        var answer = new BatchQuoteResponse();
        foreach (QuoteRequest quote in batch.Quotes)
        {
            QuoteOutcome outcome = await priceAsync(quote);
            if (outcome.Error is { Code: (int)StatusCode.InvalidArgument } refusal)
            {
                bytesOfReasons += refusal.CalculateSize();
                if (bytesOfReasons > limits.MaxMessageBytes)
                    outcome = withoutReason;
            }

            answer.Outcomes.Add(outcome);
        }

        return answer;
    }
}
