using System.Runtime.CompilerServices;
using Grpc.Core;
using Grpc.Net.Client;
using Grpc.Net.Client.Configuration;
using PricingGrid.Api.V1;

namespace PricingGrid.Api;

/// <summary>
/// Every service of PricingGrid over one connection. Keep one for the life of the program; any thread may use it.
/// A call that finds the service unavailable is tried again, unless it is a stream of quotes or could submit or delete a job twice.
/// </summary>
public sealed class PricingGridClient : IDisposable
{
    private readonly GrpcChannel channel;
    private readonly TimeSpan longestOutage;

    /// <summary>Makes a client, which connects at its first call.</summary>
    public PricingGridClient(PricingGridClientOptions options)
    {
        ArgumentNullException.ThrowIfNull(options);
        longestOutage = options.LongestOutage;
        channel = GrpcChannel.ForAddress(
            options.Address,
            new GrpcChannelOptions
            {
                HttpHandler = new GatheredWrites(
                    options.HttpHandler
                        ?? new SocketsHttpHandler
                        {
                            UseProxy = !options.Address.IsLoopback,
                            EnableMultipleHttp2Connections = true,
                        }
                ),
                DisposeHttpClient = options.HttpHandler is null,
                Credentials = Bearer.Credentials(options.Address, options.TokenSource ?? Bearer.Fixed(options.Key)),
                UnsafeUseInsecureChannelCallCredentials = true,
                MaxReceiveMessageSize = null,
                MaxReconnectBackoff = TimeSpan.FromSeconds(2),
                ServiceConfig = SafeRetries(),

                // By default a request above 1 MiB is not tried again, nor any once 16 MiB are under way.
                // Only single messages are retried, so the copies never outgrow what the caller already holds.
                MaxRetryBufferPerCallSize = null,
                MaxRetryBufferSize = null,
            }
        );
    }

    /// <summary>Quotes, sensitivities, viability and market comparisons.</summary>
    public PricingService.PricingServiceClient Pricing => new(channel);

    /// <summary>Retirement strategies and products.</summary>
    public RetirementService.RetirementServiceClient Retirement => new(channel);

    /// <summary>Reserves, capital, distributions and pools.</summary>
    public RiskService.RiskServiceClient Risk => new(channel);

    /// <summary>The value of a book in force.</summary>
    public ValuationService.ValuationServiceClient Valuations => new(channel);

    /// <summary>Variable annuities and annuity options.</summary>
    public GuaranteeService.GuaranteeServiceClient Guarantees => new(channel);

    /// <summary>Examples, and large results cut down for a screen.</summary>
    public PageService.PageServiceClient Pages => new(channel);

    /// <summary>Stored mortality tables and improvement scales.</summary>
    public TableService.TableServiceClient Tables => new(channel);

    /// <summary>Stored yield curves.</summary>
    public CurveService.CurveServiceClient Curves => new(channel);

    /// <summary>Saved bases.</summary>
    public BasisService.BasisServiceClient Bases => new(channel);

    /// <summary>Sweeps, books and simulations.</summary>
    public JobService.JobServiceClient Jobs => new(channel);

    /// <summary>
    /// Submits a job, waits for it and gives every row, in order and once, even across a restart of the service.
    /// A job that fails or is cancelled ends this with FAILED_PRECONDITION. Leaving early leaves the job running.
    /// </summary>
    /// <param name="request">The job. If it has no request id, a copy with a random one is sent, so that a retry makes no second job.</param>
    /// <param name="submitted">Is told of the job once it is stored, as for keeping its id.</param>
    /// <param name="cancellationToken">Stops the waiting, not the job.</param>
    public async IAsyncEnumerable<ResultBlock> RunJobAsync(
        SubmitJobRequest request,
        Action<Job>? submitted = null,
        [EnumeratorCancellation] CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(request);
        if (request.RequestId.Length == 0)
            request = new SubmitJobRequest(request) { RequestId = $"{Guid.NewGuid():N}" };

        var retry = new OutageRetry(longestOutage);
        AsyncUnaryCall<SubmitJobResponse> Submit() =>
            Jobs.SubmitJobAsync(request, cancellationToken: cancellationToken);
        SubmitJobResponse answer = await retry.CallAsync(Submit, cancellationToken).ConfigureAwait(false);
        submitted?.Invoke(answer.Job);

        var job = new ResumableJob(Jobs, answer.Job.Id, retry);
        await foreach (ResultBlock block in job.ReadResultsAsync(cancellationToken).ConfigureAwait(false))
            yield return block;
    }

    /// <summary>Closes the connection.</summary>
    public void Dispose() => channel.Dispose();

    private static ServiceConfig SafeRetries()
    {
        var once = new MethodConfig();
        foreach (string method in new[] { "SubmitJob", "SubmitBulk", "DeleteJob" })
            once.Names.Add(new MethodName { Service = JobService.Descriptor.FullName, Method = method });

        // To try a stream again the channel would copy and keep its requests, which costs more than the quotes.
        once.Names.Add(new MethodName { Service = PricingService.Descriptor.FullName, Method = "StreamQuotes" });
        var retries = new RetryPolicy
        {
            MaxAttempts = 5,
            InitialBackoff = TimeSpan.FromMilliseconds(250),
            MaxBackoff = TimeSpan.FromSeconds(2),
            BackoffMultiplier = 2,
            RetryableStatusCodes = { StatusCode.Unavailable },
        };
        return new ServiceConfig
        {
            MethodConfigs =
            {
                once,
                new MethodConfig { Names = { MethodName.Default }, RetryPolicy = retries },
            },
        };
    }
}
