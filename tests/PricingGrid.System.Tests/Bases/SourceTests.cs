using Microsoft.AspNetCore.Http;
using PricingGrid.Api;
using PricingGrid.Cli;

namespace PricingGrid.SystemTests;

/// <summary>What is downloaded, what is kept, and what happens when a download fails.</summary>
public sealed class SourceTests : IAsyncLifetime
{
    private static readonly DateOnly Friday = new(2030, 6, 14);

    private readonly TempFolder folder = new();
    private Mirror mirror = null!;
    private Downloads downloads = null!;

    public async ValueTask InitializeAsync()
    {
        // The downloads in this process must reach the mirror directly, whatever proxy the machine has.
        HttpClient.DefaultProxy = new System.Net.WebProxy();
        mirror = await Mirror.StartAsync();
        downloads = new Downloads(() => folder.Path, name => mirror.Variables[name]);
    }

    public async ValueTask DisposeAsync()
    {
        await mirror.DisposeAsync();
        folder.Dispose();
    }

    [Fact]
    public async Task A_table_is_downloaded_once()
    {
        mirror.AddAnnuityTables();

        string path = await SoaTables.FetchAsync("soa:2581", downloads, Token);
        await SoaTables.FetchAsync("SOA:2581", downloads, Token);

        Assert.Equal(mirror.Files["/t2581.xml"], await File.ReadAllTextAsync(path, Token));
        Assert.Single(mirror.Requests);
    }

    [Theory]
    [InlineData("missing", "HTTP 404")]
    [InlineData("page", "not a whole XTbML table")]
    [InlineData("endless", "larger than 16 MiB")]
    [InlineData("silent", "took more than")]
    public async Task A_failed_download_keeps_nothing_and_says_how_to_fetch_the_file_by_hand(string fault, string cause)
    {
        mirror.Fault = fault switch
        {
            "page" => context => context.Response.WriteAsync("<html>Sign in to use this network</html>"),
            "endless" => async context => await context.Response.Body.WriteAsync(new byte[Downloads.MaxBytes + 1]),
            "silent" => context => Task.Delay(Timeout.Infinite, context.RequestAborted),
            _ => null,
        };
        if (fault == "silent")
            downloads = new Downloads(() => folder.Path, name => mirror.Variables[name])
            {
                Patience = TimeSpan.FromSeconds(0.2),
            };

        var failure = await Assert.ThrowsAsync<DownloadException>(() =>
            SoaTables.FetchAsync("soa:7", downloads, Token)
        );

        Assert.Contains(cause, failure.Message);
        Assert.EndsWith($"open {mirror.Address}/t7.xml\nand save it as {folder["soa-7.xml"]}", failure.Message);
        Assert.Empty(Directory.GetFiles(folder.Path));
    }

    [Theory]
    [InlineData("soa:../secret")]
    [InlineData("soa:")]
    [InlineData("soa:-1")]
    public async Task Only_a_number_names_a_table(string name)
    {
        await Assert.ThrowsAsync<BadRequestException>(() => SoaTables.FetchAsync(name, downloads, Token));
        Assert.Empty(mirror.Requests);
    }

    [Fact]
    public async Task The_latest_curve_is_asked_for_afresh_and_offline_is_the_last_that_was_kept()
    {
        mirror.AddCurves((Friday.AddDays(-2), 4));
        Assert.Equal(Friday.AddDays(-2), (await Treasury(Friday).LatestAsync(Token)).Date);

        mirror.AddCurves((Friday.AddDays(-2), 4), (Friday.AddDays(-1), 5));
        Assert.Equal(Friday.AddDays(-1), (await Treasury(Friday).LatestAsync(Token)).Date);

        mirror.Fault = context => context.Response.WriteAsync("<html>Blocked</html>");
        Assert.Equal(Friday.AddDays(-1), (await Treasury(Friday).LatestAsync(Token)).Date);
        await Assert.ThrowsAsync<DownloadException>(() => Treasury(Friday).OnAsync(Friday, Token));
    }

    [Fact]
    public async Task A_day_that_is_kept_needs_no_download_and_one_with_no_curve_is_refused()
    {
        mirror.AddCurves((Friday, 4), (Friday.AddDays(3), 5));
        TreasuryCurves curves = Treasury(today: Friday.AddDays(10));

        await curves.OnAsync(Friday, Token);
        await curves.OnAsync(Friday.AddDays(3), Token);
        var refusal = await Assert.ThrowsAsync<BadRequestException>(() => curves.OnAsync(Friday.AddDays(1), Token));

        Assert.Contains("The last day before it is 2030-06-14", refusal.Message);
        Assert.Single(mirror.Requests);
    }

    [Theory]
    [InlineData("")]
    [InlineData("Date,\"1 Yr\"\n")]
    [InlineData("Date,\"1 Yr\"\n01/01/2031,N/A\n")]
    [InlineData(null)]
    public async Task In_early_January_the_latest_curve_is_last_years(string? thisYear)
    {
        mirror.AddCurves((new DateOnly(2030, 12, 30), 4), (new DateOnly(2030, 12, 31), 5));
        if (thisYear is not null)
            mirror.Files[$"/2031/{Mirror.Nominal}"] = thisYear;

        TreasuryDay latest = await Treasury(today: new DateOnly(2031, 1, 2)).LatestAsync(Token);

        Assert.Equal(new DateOnly(2030, 12, 31), latest.Date);
    }

    [Fact]
    public async Task Real_yields_have_a_file_of_their_own()
    {
        mirror.AddCurves((Friday, 4));
        mirror.Files["/2030/daily_treasury_real_yield_curve"] = Mirror.Curves((Friday, 0.5));

        await Treasury(Friday).LatestAsync(Token);
        TreasuryDay real = await new TreasuryCurves(TreasuryCurves.Real, downloads, Friday).LatestAsync(Token);

        Assert.Contains("0.50", await File.ReadAllTextAsync(real.Path, Token));
    }

    [Fact]
    public async Task A_download_goes_through_the_proxy_that_the_environment_names()
    {
        await using Mirror proxy = await Mirror.StartAsync();
        proxy.AddTable(7, "Annuitant Mortality", 100, [0.25, 1]);
        Dictionary<string, string> variables = mirror.Variables;
        variables["http_proxy"] = proxy.Address;
        variables["no_proxy"] = variables["NO_PROXY"] = "";

        await using var run = Child.PricingGrid(
            [.. "quote --age 100 --table soa:7 --rate 0 --frequency annual --data".Split(' '), folder.Path],
            variables
        );

        Assert.True(await run.ExitCodeAsync() == 0, run.Errors);
        Assert.Matches(@"life only +0\.7500", run.Output);
        Assert.Contains($"Downloading table 7 of the Society of Actuaries from {mirror.Address}/t7.xml", run.Errors);
        Assert.Equal([$"{new Uri(mirror.Address).Authority}/t7.xml"], proxy.Requests);
        Assert.Empty(mirror.Requests);
    }

    private TreasuryCurves Treasury(DateOnly today) => new(TreasuryCurves.Nominal, downloads, today);
}
