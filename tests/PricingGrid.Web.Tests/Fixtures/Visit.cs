using System.Collections.Concurrent;

namespace PricingGrid.Web.Tests;

/// <summary>The page in a tab of its own. It fails its test on any console error, uncaught exception or request to another host.</summary>
internal sealed class Visit : IAsyncDisposable
{
    private readonly ConcurrentQueue<string> faults = [];

    public Visit(IPage page, Uri site)
    {
        Page = page;
        page.PageError += (_, error) => faults.Enqueue(error);
        page.Console += (_, message) =>
        {
            if (message.Type is "error" or "warning")
                faults.Enqueue(message.Text);
        };
        page.Request += (_, request) =>
        {
            if (
                !request
                    .Url.Replace("blob:", "", StringComparison.Ordinal)
                    .StartsWith(site.AbsoluteUri, StringComparison.Ordinal)
            )
                faults.Enqueue($"A request went to {request.Url}.");
        };
    }

    public IPage Page { get; }

    /// <summary>An HTTP status that the test provokes. Chromium logs every refused request, whatever the page does.</summary>
    public int? Provoked { get; set; }

    public ILocator this[string selector] => Page.Locator(selector);

    public ILocator Field(string label) => Page.GetByLabel(label, new() { Exact = true });

    public ILocator Button(string name) => Page.GetByRole(AriaRole.Button, new() { Name = name });

    public ILocator Card(string product) => Page.GetByRole(AriaRole.Article, new() { Name = product });

    /// <summary>What each series of a chart holds, as the chart library has it, once the chart is on its canvas.</summary>
    public async Task<double?[][][]> SeriesAsync(string within, int index = 0)
    {
        ILocator chart = this[$"{within} .chart"].Nth(index);
        await Expect(chart.Locator("canvas").First).ToBeVisibleAsync();
        return System.Text.Json.JsonSerializer.Deserialize<double?[][][]>(
            await chart.EvaluateAsync<string>(
                "chart => JSON.stringify(echarts.getInstanceByDom(chart).getOption().series.map(series => series.data))"
            )
        )!;
    }

    public async ValueTask DisposeAsync()
    {
        await Page.Context.CloseAsync();
        Assert.Equal(
            "",
            string.Join(
                '\n',
                faults.Where(fault =>
                    Provoked is null
                    || !fault.Contains($"responded with a status of {Provoked}", StringComparison.Ordinal)
                )
            )
        );
    }
}
