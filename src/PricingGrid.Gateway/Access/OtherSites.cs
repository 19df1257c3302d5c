using System.Net;
using Grpc.Core;
using Microsoft.AspNetCore.Http;

namespace PricingGrid.Gateway;

/// <summary>Keeps the pages of other sites, in a browser on this machine, from using an open service.</summary>
internal static class OtherSites
{
    /// <param name="request">The request.</param>
    /// <param name="mayBeLinked">It is for something public, to which another site may link.</param>
    public static void Refuse(HttpRequest request, bool mayBeLinked)
    {
        // A site can point its own name at 127.0.0.1, and is then its own origin; only Host gives it away.
        string host = request.Host.Host;
        if (
            !host.Equals("localhost", StringComparison.OrdinalIgnoreCase)
            && !(IPAddress.TryParse(host, out IPAddress? address) && IPAddress.IsLoopback(address))
        )
            throw Denied(
                "An open service answers only to localhost or a loopback address as its Host. For any other name, start it with --require-auth."
            );

        bool isOwnOrigin =
            request.Headers.Origin.Count == 0
            || $"{request.Scheme}://{request.Host}".Equals(request.Headers.Origin, StringComparison.OrdinalIgnoreCase);
        if (
            !isOwnOrigin
            || (!mayBeLinked && request.Headers["Sec-Fetch-Site"].ToString() is "cross-site" or "same-site")
        )
            throw Denied("An open service does not answer a web page from another origin.");
    }

    private static RpcException Denied(string reason) => new(new Status(StatusCode.PermissionDenied, reason));
}
