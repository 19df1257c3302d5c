using System.Net;
using System.Text.Json.Nodes;
using Grpc.Core;

namespace PricingGrid.SystemTests;

/// <summary>Bulk jobs, and the keeping of jobs, through the service's own routes.</summary>
public sealed class BulkJobTests(SharedServer shared)
{
    private readonly Server server = shared.Server;

    [Fact]
    public async Task A_stream_is_the_same_job_however_it_is_cut_and_another_if_one_row_differs()
    {
        BulkQuote[] quotes = [.. Enumerable.Range(0, 30_000).Select(i => Quote($"{i}", age: 50 + i / 1000.0))];
        Job inline = await server.SubmitAsync(
            new Bulk { Basis = Message<Basis>(Books.PaperBasis), Quotes = { quotes } },
            "cut"
        );

        Assert.Equal(inline.Id, (await StreamAsync("cut", quotes.Chunk(777))).Id);
        Assert.Equal(
            quotes.Select(quote => quote.Id),
            (await server.CsvAsync(inline)).Split('\n')[1..^1].Select(line => line.Split(',')[0])
        );
        quotes[^1].Premium = 1;
        Assert.Equal(
            StatusCode.AlreadyExists,
            (await Assert.ThrowsAsync<RpcException>(() => StreamAsync("cut", quotes.Chunk(777)))).StatusCode
        );
    }

    [Fact]
    public async Task A_stream_that_breaks_makes_no_job()
    {
        using (var call = server.Jobs.SubmitBulk(cancellationToken: Token))
        {
            var first = new Bulk
            {
                Basis = Message<Basis>(Books.PaperBasis),
                Quotes = { Enumerable.Repeat(Quote("lost", 70), 50_000) },
            };
            await call.RequestStream.WriteAsync(new SubmitBulkRequest { RequestId = "broken", Bulk = first }, Token);
        }

        Assert.Equal(
            1,
            (
                await StreamAsync(
                    "broken",
                    [
                        [Quote("kept", 70)],
                    ]
                )
            ).Total
        );
    }

    [Fact]
    public async Task An_uploaded_book_gives_the_papers_price_with_totals_and_warnings()
    {
        const string Book =
            "Id;Age;Product;Frequency;Premium;Escalaton\n007;65;Cash Refund;continuous;100.000,00 €\n008;65;cash refund;continuous;50.000\n009;x;;;1\n";
        (HttpStatusCode status, JsonNode answer) = await server.PostAsync(
            "jobs",
            new SubmitJobRequest { Bulk = Books.Upload(Book) }.ToString()
        );
        Assert.Equal(HttpStatusCode.OK, status);
        Assert.EndsWith("Did you mean escalation?", (string)answer["warnings"]![0]!);

        string[] lines = (await server.CsvAsync(new Job { Id = (string)answer["id"]! })).Split('\n');
        Assert.Equal("Id,Age,Product,Frequency,Premium,Escalaton,status,price,income,payment,error", lines[0]);
        Assert.StartsWith("007,65,Cash Refund,continuous,100000,,ok,19.5447", lines[1]);
        Assert.Equal("009,x,,,1,,error,,,,\"Row 4, column Age: \"\"x\"\" is not a number of years.\"", lines[3]);
        BookTotals totals = JobSummary
            .Parser.ParseJson(await server.Http.GetStringAsync($"/v1/jobs/{answer["id"]}/summary", Token))
            .Book;
        Assert.Equal((2, 0, 1, 150_000), (totals.Ok, totals.NotViable, totals.Error, totals.Premium));
        Assert.Equal(150_000 / 19.54472, totals.Income, tolerance: 0.005);
    }

    [Theory]
    [InlineData("", "bulk.file.content")]
    [InlineData("name,premium\nA,1\n", "bulk.file.content")]
    [InlineData("birth_date\n01/02/1960\n", "bulk.file.select.dateOrder")]
    public async Task A_file_in_doubt_is_refused_under_its_field(string book, string field)
    {
        (HttpStatusCode status, JsonNode answer) = await server.PostAsync(
            "jobs",
            new SubmitJobRequest { Bulk = Books.Upload(book) }.ToString()
        );
        Assert.Equal(
            (HttpStatusCode.BadRequest, field),
            (status, (string)answer["details"]![0]!["fieldViolations"]![0]!["field"]!)
        );
    }

    [Fact]
    public async Task Long_text_streams_in_messages_that_a_default_client_takes_from_any_offset()
    {
        string[] ids = [.. Enumerable.Range(0, 30).Select(i => $"{i}{new string('語', 100_000)}")];
        Job job = await server.SubmitAsync(
            new Bulk { Basis = Message<Basis>(Books.PaperBasis), Quotes = { ids.Select(id => Quote(id, 65)) } }
        );

        using var call = server.Jobs.StreamResults(
            new StreamResultsRequest { Id = job.Id, Offset = 5 },
            cancellationToken: Token
        );
        Assert.Equal(
            ids[5..],
            await call
                .ResponseStream.ReadAllAsync(Token)
                .SelectMany(next => next.Block.Columns[0].Texts)
                .ToArrayAsync(Token)
        );
    }

    [Fact]
    public async Task Jobs_are_limited_listed_by_page_deleted_and_dropped_after_their_retention()
    {
        using var data = new TempFolder();
        await using Server idle = await Server.StartAsync(
            "--data",
            data.Path,
            "--workers",
            "0",
            "--max-backlog",
            "3",
            "--max-quotes",
            "5",
            "--retention",
            "1s"
        );
        Task<(HttpStatusCode Status, JsonNode Body)> SubmitAsync(int rows) =>
            idle.PostAsync("jobs", new SubmitJobRequest { Bulk = Books.Upload(Books.Csv(rows)) }.ToString());
        async Task<ListJobsResponse> ListAsync(string query) =>
            ListJobsResponse.Parser.ParseJson(await idle.Http.GetStringAsync($"/v1/jobs?{query}", Token));

        Assert.Contains("one job may have 5", (string)(await SubmitAsync(rows: 6)).Body["message"]!);
        List<string> newestFirst = [];
        for (int i = 0; i < 3; i++)
            newestFirst.Insert(0, (string)(await SubmitAsync(rows: 5)).Body["id"]!);
        Assert.Equal(HttpStatusCode.TooManyRequests, (await SubmitAsync(rows: 5)).Status);

        ListJobsResponse first = await ListAsync("pageSize=2"),
            last = await ListAsync($"pageSize=2&pageToken={first.NextPageToken}");
        Assert.Equal(newestFirst, first.Jobs.Concat(last.Jobs).Select(job => job.Id));
        Assert.Equal((2, ""), (first.Jobs.Count, last.NextPageToken));
        Assert.Empty((await ListAsync("state=JOB_STATE_FAILED")).Jobs);
        foreach (string query in new[] { "pageToken=x", "pageSize=-1", "pageSize=x", "state=DONE" })
            Assert.Equal(
                (query, HttpStatusCode.BadRequest),
                (query, (await idle.Http.GetAsync($"/v1/jobs?{query}", Token)).StatusCode)
            );

        Assert.Equal(HttpStatusCode.OK, (await idle.Http.DeleteAsync($"/v1/jobs/{newestFirst[0]}", Token)).StatusCode);
        Assert.Equal(
            HttpStatusCode.NotFound,
            (await idle.Http.DeleteAsync($"/v1/jobs/{newestFirst[0]}", Token)).StatusCode
        );
        await idle.Jobs.CancelJobAsync(new() { Id = newestFirst[1] }, cancellationToken: Token);
        await UntilAsync(async () => (await ListAsync("")).Jobs is [var only] && only.Id == newestFirst[2]);
    }

    private static BulkQuote Quote(string id, double age) =>
        new()
        {
            Id = id,
            Contract = new Contract { Annuitant = new Life { Age = age } },
        };

    private async Task<Job> StreamAsync(string requestId, IEnumerable<BulkQuote[]> parts)
    {
        using var call = server.Jobs.SubmitBulk(cancellationToken: Token);
        await call.RequestStream.WriteAsync(
            new SubmitBulkRequest
            {
                RequestId = requestId,
                Bulk = new Bulk { Basis = Message<Basis>(Books.PaperBasis) },
            },
            Token
        );
        foreach (BulkQuote[] part in parts)
            await call.RequestStream.WriteAsync(new SubmitBulkRequest { Bulk = new Bulk { Quotes = { part } } }, Token);
        await call.RequestStream.CompleteAsync();
        return (await call).Job;
    }
}
