using System.Diagnostics;
using Microsoft.Extensions.Logging;
using Microsoft.IdentityModel.Protocols;
using Microsoft.IdentityModel.Protocols.OpenIdConnect;

namespace PricingGrid.Gateway;

/// <summary>
/// The signing keys that the issuer publishes. IdentityModel's own cache refreshes in the background, and at most once in
/// five minutes, so it refuses the first tokens after a rotation. Here such a token waits for a new fetch.
/// </summary>
internal sealed partial class IssuerKeys(TokenIssuer issuer, ILogger<IssuerKeys> log) : IDisposable
{
    // A flood of forged tokens costs the issuer one fetch in this time.
    private static readonly TimeSpan MinFetchInterval = TimeSpan.FromSeconds(1);

    // After this, keys are fetched again in the background, so that one which the issuer has withdrawn stops working.
    private static readonly TimeSpan MaxAge = TimeSpan.FromMinutes(5);

    private readonly HttpClient http = new(
        new SocketsHttpHandler { UseProxy = !issuer.Address.IsLoopback, PooledConnectionLifetime = MaxAge }
    )
    {
        Timeout = TimeSpan.FromSeconds(10),
        MaxResponseContentBufferSize = 10 << 20,
    };

    private readonly Lock scheduling = new();
    private Task latestFetch = Task.CompletedTask;
    private bool isLatestFetchWaiting;
    private long lastFetchStartedAt;
    private volatile OpenIdConnectConfiguration? published;

    /// <summary>What was last fetched, which holds while the issuer is down. Null if no fetch has succeeded.</summary>
    public OpenIdConnectConfiguration? GetCached()
    {
        if (published is not null && Stopwatch.GetElapsedTime(Volatile.Read(ref lastFetchStartedAt)) > MaxAge)
            _ = RefreshAsync();
        return published;
    }

    /// <summary>Ends when a fetch that began after this call has ended, well or badly. All who wait share that fetch.</summary>
    public Task RefreshAsync()
    {
        lock (scheduling)
        {
            if (!isLatestFetchWaiting)
            {
                isLatestFetchWaiting = true;
                Task previous = latestFetch;
                latestFetch = Task.Run(() => FetchAfterAsync(previous));
            }

            return latestFetch;
        }
    }

    public void Dispose() => http.Dispose();

    private async Task FetchAfterAsync(Task previous)
    {
        await previous;
        TimeSpan pause = MinFetchInterval - Stopwatch.GetElapsedTime(lastFetchStartedAt);
        if (pause > TimeSpan.Zero)
            await Task.Delay(pause);
        lock (scheduling)
        {
            isLatestFetchWaiting = false;
            Volatile.Write(ref lastFetchStartedAt, Stopwatch.GetTimestamp());
        }

        try
        {
            string discovery = $"{issuer.Address.OriginalString.TrimEnd('/')}/.well-known/openid-configuration";
            var documents = new HttpDocumentRetriever(http) { RequireHttps = !issuer.Address.IsLoopback };
            OpenIdConnectConfiguration fetched = await OpenIdConnectConfigurationRetriever.GetAsync(
                discovery,
                documents,
                CancellationToken.None
            );
            if (fetched.SigningKeys.Count == 0)
                LogFetchFailed("It publishes no signing key.");
            else
                published = fetched;
        }
        catch (Exception failure)
        {
            LogFetchFailed(failure.GetBaseException().Message);
        }
    }

    [LoggerMessage(LogLevel.Warning, "The signing keys of --jwt-issuer cannot be fetched. {Reason}")]
    private partial void LogFetchFailed(string reason);
}
