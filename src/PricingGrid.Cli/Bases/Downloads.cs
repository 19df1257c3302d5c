using System.Net;
using System.Net.Http.Headers;

namespace PricingGrid.Cli;

/// <summary>A file that a publisher offers.</summary>
/// <param name="Title">What it is, as a message names it.</param>
/// <param name="Address">Where it is.</param>
/// <param name="FileName">The name under which it is kept.</param>
internal sealed record PublishedFile(string Title, Uri Address, string FileName)
{
    /// <summary>The address without any password that a mirror needs.</summary>
    public string ShownAddress => Address.GetComponents(UriComponents.HttpRequestUrl, UriFormat.UriEscaped);
}

/// <summary>A download that failed. Its message says how to fetch the file by hand.</summary>
internal sealed class DownloadException(PublishedFile file, string cause, string keptPath)
    : IOException(
        $"Could not download {file.Title}: {cause}\n"
            + $"To fetch it by hand, open {file.ShownAddress}\nand save it as {keptPath}"
    )
{
    public string Cause => cause;

    /// <summary>Whether the server answered that it has no such file.</summary>
    public bool IsMissing { get; init; }
}

/// <summary>Fetches published files, and keeps them in a folder. Only the command line does this, and only for a source that the user names.</summary>
/// <param name="folder">Gives the folder, once one is needed.</param>
/// <param name="environment">Gives a variable's value, or null.</param>
internal sealed class Downloads(Func<string> folder, Func<string, string?> environment)
{
    public const int MaxBytes = 16 << 20;

    /// <summary>The longest wait for a whole file.</summary>
    public TimeSpan Patience { get; init; } = TimeSpan.FromSeconds(60);

    /// <summary>The address that the variable gives, or else the publisher's own, with its blanks filled in.</summary>
    public Uri Address(string variable, string byDefault, params (string Blank, string Value)[] blanks)
    {
        string address = environment(variable) is { Length: > 0 } mirror ? mirror : byDefault;

        // Without the first blank every table, or every year, would get the same file.
        bool hasBlank = address.Contains(blanks[0].Blank, StringComparison.Ordinal);
        foreach ((string blank, string value) in blanks)
            address = address.Replace(blank, value, StringComparison.Ordinal);
        return hasBlank && Uri.TryCreate(address, UriKind.Absolute, out Uri? url) && url.Scheme is "http" or "https"
            ? url
            : throw new BadRequestException(
                variable,
                $"It must be an http or https address with {blanks[0].Blank} in it."
            );
    }

    public string PathOf(string fileName) => Path.Combine(folder(), fileName);

    public DownloadException Failure(PublishedFile file, string cause) => new(file, cause, PathOf(file.FileName));

    /// <summary>Gets the file's bytes, through the proxy that HTTPS_PROXY, HTTP_PROXY, ALL_PROXY and NO_PROXY choose.</summary>
    public async Task<byte[]> GetAsync(PublishedFile file, TimeSpan patience, CancellationToken cancellation)
    {
        await Console.Error.WriteLineAsync($"Downloading {file.Title} from {file.ShownAddress}");
        using var handler = new SocketsHttpHandler { AutomaticDecompression = DecompressionMethods.All };
        using var client = new HttpClient(handler) { Timeout = patience, MaxResponseContentBufferSize = MaxBytes };
        client.DefaultRequestHeaders.UserAgent.Add(
            new ProductInfoHeaderValue("PricingGrid", EngineVersion.Current.Split('+')[0])
        );
        if (file.Address.UserInfo is { Length: > 0 } login)
        {
            byte[] credentials = System.Text.Encoding.UTF8.GetBytes(Uri.UnescapeDataString(login));
            client.DefaultRequestHeaders.Authorization = new("Basic", Convert.ToBase64String(credentials));
        }

        try
        {
            using HttpResponseMessage response = await client.GetAsync(file.Address, cancellation);
            if (response.IsSuccessStatusCode)
                return await response.Content.ReadAsByteArrayAsync(cancellation);

            string cause = $"the server answered HTTP {(int)response.StatusCode}.";
            throw new DownloadException(file, cause, PathOf(file.FileName))
            {
                IsMissing = response.StatusCode == HttpStatusCode.NotFound,
            };
        }
        catch (HttpRequestException failure)
            when (failure.HttpRequestError == HttpRequestError.ConfigurationLimitExceeded)
        {
            throw Failure(file, $"it is larger than {MaxBytes >> 20} MiB.");
        }
        catch (Exception failure) when (failure is HttpRequestException or InvalidDataException)
        {
            throw Failure(file, $"{failure.GetBaseException().Message.TrimEnd('.')}.");
        }
        catch (OperationCanceledException) when (!cancellation.IsCancellationRequested)
        {
            throw Failure(file, $"it took more than {patience.TotalSeconds:0.#} seconds.");
        }
    }

    /// <summary>Stores the file whole or not at all, and gives its path.</summary>
    public async Task<string> KeepAsync(PublishedFile file, byte[] content, CancellationToken cancellation)
    {
        Directory.CreateDirectory(folder());
        string path = PathOf(file.FileName);
        await using var output = new OutputFile(path);
        await output.Stream.WriteAsync(content, cancellation);
        await output.CommitAsync();
        return path;
    }
}
