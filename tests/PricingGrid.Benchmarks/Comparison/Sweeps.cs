using Grpc.Core;
using PricingGrid.Api.V1;
using PricingGrid.SystemTests;

namespace PricingGrid.Benchmarks;

/// <summary>Four million monthly cash refunds by age and rate, as a job of a running service.</summary>
internal static class Sweeps
{
    private const int Rounds = 7;

    private static readonly Axis Ages = new()
    {
        Parameter = Parameter.Age,
        From = 55,
        To = 85,
        Count = 2000,
    };
    private static readonly Axis Forces = new()
    {
        Parameter = Parameter.Force,
        From = 0.01,
        To = 0.06,
        Count = 2000,
    };
    private static readonly Lazy<double> Total = new(InProcess);

    public static async IAsyncEnumerable<Row> RowsAsync()
    {
        using (Served two = await Served.StartAsync("--workers", "2"))
        {
            yield return Row.AtMost(
                1.5,
                "a sweep through the embedded queue, against single quotes on two threads",
                await AgainstLibraryAsync(() => StoreAsync(two))
            );
            yield return Row.AtMost(
                1.5,
                "the same, with every row sent to the client",
                await AgainstLibraryAsync(() => ReceiveAsync(two))
            );
            using Served one = await Served.StartAsync("--workers", "1");
            yield return Row.AtLeast(
                1.7,
                "a sweep on two worker threads, against one",
                await Turns.TimeAsync(Rounds, () => StoreAsync(two), () => StoreAsync(one))
            );
        }

        await using var infrastructure = new Infrastructure();
        string[] cluster = await infrastructure.NewPlainClusterAsync();
        using Served gateway = await Served.StartAsync(["--workers", "0", .. cluster]);
        using Daemon worker = await Daemon.StartAsync(["worker", "--workers", "2", .. cluster]);
        yield return Row.AtMost(
            2.5,
            "a sweep through RabbitMQ and PostgreSQL, against single quotes on two threads",
            await AgainstLibraryAsync(() => StoreAsync(gateway))
        );
        yield return Row.AtMost(
            2.5,
            "the same, with every row sent to the client",
            await AgainstLibraryAsync(() => ReceiveAsync(gateway))
        );
    }

    private static Task<(double, double)> AgainstLibraryAsync(Func<Task> sweep) =>
        Turns.TimeAsync(Rounds, sweep, () => Task.FromResult(InProcess()));

    private static async Task<string> SubmitAsync(Served service) => (
            await service.Client.Jobs.SubmitJobAsync(
                new SubmitJobRequest
                {
                    Sweep = new() { Quote = CheckedQuote.At(0).Request, Axes = { Ages, Forces } },
                }
            )
        ).Job.Id;

    private static async Task StoreAsync(Served service) =>
        await service.UntilSucceededAsync(await SubmitAsync(service));

    private static async Task ReceiveAsync(Served service)
    {
        using var results = service.Client.Jobs.StreamResults(
            new StreamResultsRequest { Id = await SubmitAsync(service) }
        );
        double total = 0;
        await foreach (StreamResultsResponse response in results.ResponseStream.ReadAllAsync())
            total += response.Block.Columns[^1].Numbers.Sum();
        if (!(Math.Abs(total / Total.Value - 1) < 1e-10))
            throw new InvalidOperationException("The queue and the library disagree.");
    }

    /// <summary>A loop of single quotes, in which each contract and basis is made once, and nothing is stored or sent.</summary>
    private static double InProcess()
    {
        static double At(Axis axis, int i) => axis.From + (axis.To - axis.From) * i / (axis.Count - 1);

        Core.Basis[] bases =
        [
            .. Enumerable
                .Range(0, Forces.Count)
                .Select(i => new Core.Basis(Refunds.Law, Core.Interest.Force(At(Forces, i)))),
        ];
        double[] prices = new double[Ages.Count * bases.Length];
        Parallel.For(0, Ages.Count, new ParallelOptions { MaxDegreeOfParallelism = 2 }, row =>
        {
            Core.Annuity annuity = Refunds.Refund(At(Ages, row), Core.Payments.Monthly);
            for (int i = 0; i < bases.Length; i++)
                prices[row * bases.Length + i] = Core.Pricer.Price(annuity, bases[i]).Value;
        });
        return prices.Sum();
    }
}
