using System.Text.RegularExpressions;

namespace PricingGrid.Web.Tests;

/// <summary>One <c>pricinggrid serve</c> on loopback, and one Chromium that starts when first needed. Without Chromium a test is skipped; in CI it fails.</summary>
public sealed class Site : IAsyncLifetime
{
    private readonly Lazy<Task<IBrowser>> browser;
    private Child server = null!;
    private IPlaywright? playwright;

    public Site() => browser = new(LaunchAsync);

    public DirectoryInfo Folder { get; } = Directory.CreateTempSubdirectory("pricinggrid-web-");

    public HttpClient Http { get; } = new(new SocketsHttpHandler { UseProxy = false });

    public string GrpcAddress { get; private set; } = "";

    public async ValueTask InitializeAsync()
    {
        server = Child.PricingGrid([
            "serve",
            "--port",
            "0",
            "--grpc-port",
            "0",
            "--data",
            Path.Combine(Folder.FullName, "data"),
        ]);
        await server.UntilItPrintsAsync("Serving");
        string[] addresses =
        [
            .. Regex.Matches(server.Output, @"http://[\d.:]+").Select(match => match.Value).Distinct(),
        ];
        (Http.BaseAddress, GrpcAddress) = (new Uri(addresses[0]), addresses[1]);
    }

    public async ValueTask DisposeAsync()
    {
        if (browser is { IsValueCreated: true, Value.IsCompletedSuccessfully: true })
            await (await browser.Value).CloseAsync();
        playwright?.Dispose();
        Http.Dispose();
        await server.DisposeAsync();
        Folder.Delete(recursive: true);
    }

    internal async Task SaveBasisAsync(string name, string basis)
    {
        using var request = new StringContent(
            $$"""{ "name": "{{name}}", "basis": {{basis}} }""",
            null,
            "application/json"
        );
        using HttpResponseMessage saved = await Http.PostAsync("/v1/bases", request, Token);
        Assert.True(saved.IsSuccessStatusCode, await saved.Content.ReadAsStringAsync(Token));
    }

    internal async Task<Visit> VisitAsync(
        string fragment = "",
        BrowserNewContextOptions? options = null,
        Func<IPage, Task>? prepare = null
    )
    {
        IBrowserContext context = await (await browser.Value).NewContextAsync(options);
        context.SetDefaultTimeout((float)Patience.TotalMilliseconds);
        var visit = new Visit(await context.NewPageAsync(), Http.BaseAddress!);
        await (prepare?.Invoke(visit.Page) ?? Task.CompletedTask);
        await visit.Page.GotoAsync($"{Http.BaseAddress}#{fragment}");
        return visit;
    }

    private async Task<IBrowser> LaunchAsync()
    {
        const string Reason = "This test needs chromium on PATH.";
        string? chromium = (Environment.GetEnvironmentVariable("PATH") ?? "")
            .Split(Path.PathSeparator)
            .Select(folder => Path.Combine(folder, "chromium"))
            .FirstOrDefault(File.Exists);
        Assert.False(chromium is null && Environment.GetEnvironmentVariable("CI") == "true", Reason);
        Assert.SkipWhen(chromium is null, Reason);

        SetDefaultExpectTimeout((float)Patience.TotalMilliseconds);
        playwright = await Playwright.CreateAsync();
        return await playwright.Chromium.LaunchAsync(
            new()
            {
                ExecutablePath = chromium,

                // Without these, Chromium itself calls outside hosts.
                Args =
                [
                    "--disable-background-networking",
                    "--disable-component-update",
                    "--disable-sync",
                    "--disable-quic",
                ],
            }
        );
    }
}
