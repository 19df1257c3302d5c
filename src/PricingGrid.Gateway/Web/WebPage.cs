using System.Security.Cryptography;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Microsoft.Net.Http.Headers;

namespace PricingGrid.Gateway;

/// <summary>The page at <c>/</c> and its files under <c>/assets/</c>. They hold no data, so they need no key.</summary>
internal static class WebPage
{
    // With Trusted Types, the browser turns a string into markup only if the page's one policy lets it, which is for the empty string alone.
    private const string Policy =
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; "
        + "base-uri 'none'; form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'; trusted-types default";

    public static void MapWebPage(this IEndpointRouteBuilder routes)
    {
        foreach ((string name, byte[] content) in Embedded.Folder("assets"))
        {
            var version = new EntityTagHeaderValue($"\"{Convert.ToHexString(SHA256.HashData(content), 0, 16)}\"");
            string type = ContentType(name);
            routes
                .MapMethods(
                    name == "index.html" ? "/" : $"/assets/{name}",
                    [HttpMethods.Get, HttpMethods.Head],
                    context =>
                    {
                        IHeaderDictionary headers = context.Response.Headers;
                        headers.ContentSecurityPolicy = Policy;
                        headers.XContentTypeOptions = "nosniff";
                        headers.CacheControl = "no-cache";
                        headers["Referrer-Policy"] = "same-origin";
                        return Results.Bytes(content, type, entityTag: version).ExecuteAsync(context);
                    }
                )
                .AllowAnonymous();
        }
    }

    private static string ContentType(string name) =>
        Path.GetExtension(name) switch
        {
            ".html" => "text/html; charset=utf-8",
            ".css" => "text/css; charset=utf-8",
            ".js" => "text/javascript; charset=utf-8",
            ".svg" => "image/svg+xml",
            _ => "application/octet-stream",
        };
}
