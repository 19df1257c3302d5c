using System.CommandLine;
using Dapper;
using PricingGrid.Cli;
using PricingGrid.Storage;

namespace PricingGrid.SystemTests;

/// <summary>The service inside a command, which is called in memory.</summary>
public sealed class EmbeddedServiceTests : IDisposable
{
    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public async Task It_has_the_limit_on_size_of_a_served_one()
    {
        await using var command = Child.PricingGrid(
            ["table", "import", folder.Write("large.csv", new string('1', 3 << 20)), "--data", folder["data"]],
            new() { ["PRICINGGRID_MAX_MESSAGE_MIB"] = "1" }
        );

        Assert.Equal(2, await command.ExitCodeAsync());
        Assert.Contains("--max-message-mib", command.Errors);
    }

    [Fact]
    public async Task It_refuses_an_unknown_key()
    {
        await using var command = Child.PricingGrid([
            "quote",
            "--age",
            "65",
            "--key",
            $"{KeyStore.Prefix}unknown",
            "--data",
            folder["data"],
        ]);

        Assert.Equal(1, await command.ExitCodeAsync());
        Assert.Contains("The key is unknown", command.Errors);
    }

    [Fact]
    public async Task An_upload_that_is_broken_off_is_discarded_before_it_stops()
    {
        using var database = new SqliteDatabase(folder.Path);
        Task<long> StoredAsync() =>
            database.ReadAsync(store => store.ExecuteScalarAsync<long>("SELECT COUNT(*) FROM inputs"), Token);
        var quote = new BulkQuote { Contract = Message<QuoteRequest>(PaperQuote).Contract };

        await using (
            Connection service = await Connection.OpenAsync(
                new RootCommand { new SweepCommand() }.Parse(["sweep", "-", "--data", folder.Path]),
                Token,
                runsJobs: true
            )
        )
        {
            using var call = new JobService.JobServiceClient(service.Channel).SubmitBulk(cancellationToken: Token);
            await call.RequestStream.WriteAsync(
                new()
                {
                    Bulk = new()
                    {
                        Basis = Message<Basis>(Books.PaperBasis),
                        Quotes = { Enumerable.Repeat(quote, 300_000) },
                    },
                },
                Token
            );
            await UntilAsync(async () => await StoredAsync() > 0);
        }

        Assert.Equal(0, await StoredAsync());
    }

    [Fact]
    public void Every_field_of_a_selection_has_a_flag()
    {
        var import = new Command("import");
        var bulk = new Command("bulk");
        _ = new SelectionFlags(import, field => $"--{field}");
        _ = new BookFlags(bulk);
        string[] flags = [.. import.Options.Concat(bulk.Options).Select(flag => flag.Name)];

        Assert.All(Selection.Descriptor.Fields.InDeclarationOrder(), field =>
            Assert.Contains($"--{field.Name.Replace('_', '-')}", flags)
        );
    }
}
