using System.Diagnostics;
using Grpc.Core;
using MathNet.Numerics.Statistics;
using PricingGrid.Api.V1;

namespace PricingGrid.Benchmarks;

/// <summary>Quotes over gRPC, from this process to a running service on the same cores.</summary>
internal sealed class Calls(Served service)
{
    private const int Rounds = 15,
        InFlight = 64,
        Singles = 200 * InFlight,
        BatchSize = 1000,
        BatchesInFlight = 4,
        Many = 10 * Singles;

    public static async IAsyncEnumerable<Row> RowsAsync()
    {
        using Served service = await Served.StartAsync();
        var calls = new Calls(service);
        yield return Row.AtLeast(
            0.8,
            "a single quote, against an empty call",
            await Turns.TimeAsync(Rounds, calls.SinglesAsync, calls.EmptiesAsync, Singles)
        );
        yield return Row.AtLeast(
            12,
            "a quote on a stream, against a single one",
            await calls.AgainstSinglesAsync(calls.StreamAsync)
        );
        yield return Row.AtLeast(
            10,
            $"a quote in a batch of {BatchSize:N0}, against a single one",
            await calls.AgainstSinglesAsync(calls.BatchesAsync)
        );
        yield return Row.AtMost(
            5,
            "a quote's 99th percentile during a sweep, against an idle service's",
            await calls.LatencyAsync()
        );
    }

    /// <summary>Makes the calls 0 to <paramref name="count"/> − 1, so many at a time.</summary>
    private static Task InParallelAsync(int count, int inFlight, Func<int, Task> call) =>
        Task.WhenAll(
            Enumerable
                .Range(0, inFlight)
                .Select(async first =>
                {
                    for (int i = first; i < count; i += inFlight)
                        await call(i);
                })
        );

    private async Task<(double, double)> AgainstSinglesAsync(Func<Task> many)
    {
        (double seconds, double against) = await Turns.TimeAsync(Rounds, many, SinglesAsync);
        return (seconds / Many, against / Singles);
    }

    private async Task QuoteAsync(int i) =>
        CheckedQuote.At(i).Check(await service.Pricing.QuoteAsync(CheckedQuote.At(i).Request));

    private Task SinglesAsync() => InParallelAsync(Singles, InFlight, QuoteAsync);

    /// <summary>A batch of no quotes has no bytes either way, and passes the same gate and interceptors as a quote.</summary>
    private Task EmptiesAsync() =>
        InParallelAsync(Singles, InFlight, async _ => await service.Pricing.BatchQuoteAsync(new BatchQuoteRequest()));

    private Task BatchesAsync() => InParallelAsync(Many / BatchSize, BatchesInFlight, async _ =>
        {
            BatchQuoteResponse answer = await service.Pricing.BatchQuoteAsync(
                new BatchQuoteRequest
                {
                    Quotes = { Enumerable.Range(0, BatchSize).Select(i => CheckedQuote.At(i).Request) },
                }
            );
            for (int i = 0; i < BatchSize; i++)
                CheckedQuote.At(i).Check(answer.Outcomes[i].Quote);
        });

    private async Task StreamAsync()
    {
        using var call = service.Client.Pricing.StreamQuotes();
        Task sending = Task.Run(async () =>
        {
            for (int i = 0; i < Many; i++)
                await call.RequestStream.WriteAsync(new StreamQuotesRequest { Quote = CheckedQuote.At(i).Request });
            await call.RequestStream.CompleteAsync();
        });
        for (int i = 0; i < Many; i++)
            CheckedQuote
                .At(i)
                .Check(await call.ResponseStream.MoveNext() ? call.ResponseStream.Current.Outcome.Quote : null);
        await sending;
    }

    /// <summary>The medians of several spells, with and without a sweep in turn. The first of each warms up.</summary>
    private async Task<(double, double)> LatencyAsync()
    {
        List<(double Busy, double Idle)> spells = [];
        for (int spell = 0; spell < 6; spell++)
            spells.Add((await DuringSweepAsync(), await PercentileAsync()));
        return (spells[1..].Select(spell => spell.Busy).Median(), spells[1..].Select(spell => spell.Idle).Median());
    }

    private async Task<double> DuringSweepAsync()
    {
        var sweep = new Sweep
        {
            Quote = CheckedQuote.At(0).Request,
            Axes =
            {
                new Axis
                {
                    Parameter = Parameter.Age,
                    From = 55,
                    To = 85,
                    Count = 10_000,
                },
                new Axis
                {
                    Parameter = Parameter.Force,
                    From = 0.01,
                    To = 0.06,
                    Count = 10_000,
                },
            },
        };
        string id = (await service.Client.Jobs.SubmitJobAsync(new SubmitJobRequest { Sweep = sweep })).Job.Id;
        async Task<Job> JobAsync() => (await service.Client.Jobs.GetJobAsync(new GetJobRequest { Id = id })).Job;

        Job before;
        while ((before = await JobAsync()) is { Done: 0, EndTime: null })
            await Task.Delay(20);
        double seconds = await PercentileAsync();
        Job after = await JobAsync();
        if (after.State != JobState.Running || after.Done == before.Done)
            throw new InvalidOperationException($"The sweep did not run all through the quotes: {after}");

        // A chunk learns within a second that its job has gone.
        await service.Client.Jobs.CancelJobAsync(new CancelJobRequest { Id = id });
        await Task.Delay(TimeSpan.FromSeconds(1));
        return seconds;
    }

    /// <summary>One quote at a time, with a pause between them that leaves the cores to the sweep.</summary>
    private async Task<double> PercentileAsync()
    {
        double[] seconds = new double[1500];
        await Task.Factory.StartNew(
            () =>
            {
                for (int i = 0; i < seconds.Length; i++)
                {
                    Thread.Sleep(1);
                    long start = Stopwatch.GetTimestamp();
                    CheckedQuote.At(i).Check(service.Pricing.Quote(CheckedQuote.At(i).Request));
                    seconds[i] = Stopwatch.GetElapsedTime(start).TotalSeconds;
                }
            },
            TaskCreationOptions.LongRunning
        );
        return seconds.Percentile(99);
    }
}
