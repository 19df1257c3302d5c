using System.Threading.Channels;
using Grpc.Core;

namespace PricingGrid.Gateway;

/// <summary>
/// Answers a stream of quotes in order. Requests that have arrived together are priced as a group, while the next are read, and their answers leave together.
/// No request waits for another to arrive.
/// </summary>
internal sealed class QuoteStream(
    IAsyncStreamReader<StreamQuotesRequest> requests,
    IServerStreamWriter<StreamQuotesResponse> responses,
    Func<QuoteRequest, CancellationToken, ValueTask<QuoteOutcome>> priceAsync
)
{
    // The limit on a group's size bounds the memory of a stream whose answers are not read. Even an empty message has a prefix.
    private const int GroupBytes = 16 << 10;
    private const int PrefixBytes = 5;

    private static readonly WriteOptions Buffered = new(WriteFlags.BufferHint);

    private readonly Channel<Task<StreamQuotesResponse[]>> groups = Channel.CreateBounded<Task<StreamQuotesResponse[]>>(
        Math.Min(Environment.ProcessorCount, 4)
    );

    /// <summary>If reading fails, as at the rate limit, the requests before the failure are still answered.</summary>
    public async Task RunAsync(CancellationToken cancellation)
    {
        using var wanted = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        Task reading = ReadAsync(wanted.Token);
        try
        {
            await foreach (Task<StreamQuotesResponse[]> group in groups.Reader.ReadAllAsync(cancellation))
                await WriteAsync(await group);
            await reading;
        }
        finally
        {
            // Nothing may read the request once its call has ended.
            await wanted.CancelAsync();
            await reading.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    private async Task ReadAsync(CancellationToken cancellation)
    {
        try
        {
            Task<bool> next = requests.MoveNext(cancellation);
            while (await next)
            {
                List<StreamQuotesRequest> group = [];
                int bytes = 0;
                do
                {
                    group.Add(requests.Current);
                    bytes += PrefixBytes + requests.Current.CalculateSize();
                    next = requests.MoveNext(cancellation);
                } while (bytes < GroupBytes && next.IsCompletedSuccessfully && await next);

                Task<StreamQuotesResponse[]> answers = Task.Run(() => AnswerAsync(group, cancellation), cancellation);
                await groups.Writer.WriteAsync(answers, cancellation);
            }
        }
        finally
        {
            groups.Writer.Complete();
        }
    }

    private async Task<StreamQuotesResponse[]> AnswerAsync(
        List<StreamQuotesRequest> group,
        CancellationToken cancellation
    )
    {
        var answers = new StreamQuotesResponse[group.Count];
        for (int i = 0; i < answers.Length; i++)
            answers[i] = new StreamQuotesResponse
            {
                Id = group[i].Id,
                Outcome = await priceAsync(group[i].Quote ?? new(), cancellation),
            };
        return answers;
    }

    private async Task WriteAsync(StreamQuotesResponse[] answers)
    {
        for (int i = 0; i < answers.Length; i++)
        {
            responses.WriteOptions = i < answers.Length - 1 ? Buffered : null;
            await responses.WriteAsync(answers[i]);
        }
    }
}
