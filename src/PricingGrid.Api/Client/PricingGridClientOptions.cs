namespace PricingGrid.Api;

/// <summary>Where a <see cref="PricingGridClient"/> finds its service, and who it says it is.</summary>
public sealed class PricingGridClientOptions
{
    /// <summary>The service's gRPC address. Default: <c>http://127.0.0.1:5081</c>.</summary>
    public Uri Address { get; set; } = new("http://127.0.0.1:5081");

    /// <summary>An API key. Default: none, as for an open service on loopback.</summary>
    public string? Key { get; set; }

    /// <summary>Gives a current JWT before each call, in place of <see cref="Key"/>.</summary>
    public Func<CancellationToken, Task<string>>? TokenSource { get; set; }

    /// <summary>How long <see cref="PricingGridClient.RunJobAsync"/> keeps trying while the service is unavailable. Default: 10 minutes.</summary>
    public TimeSpan LongestOutage { get; set; } = TimeSpan.FromMinutes(10);

    /// <summary>A handler of the caller's own, as for a private certificate authority. The client does not dispose of it.</summary>
    public HttpMessageHandler? HttpHandler { get; set; }
}
