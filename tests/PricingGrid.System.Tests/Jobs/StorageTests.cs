using Dapper;
using Grpc.Core;
using Npgsql;
using PricingGrid.Api;
using PricingGrid.Storage;

namespace PricingGrid.SystemTests;

public sealed class SqliteStorageTests : StorageTests, IDisposable
{
    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    private protected override Task<Func<Database>> NewStoreAsync() =>
        Task.FromResult<Func<Database>>(() => new SqliteDatabase(folder.Path));
}

[Collection("The broker's queue")]
public sealed class PostgresStorageTests(Infrastructure infrastructure) : StorageTests
{
    private string address = "";

    [Fact]
    public async Task After_the_first_a_chunk_is_sent_begun_and_stored_without_a_lock_on_its_jobs_row()
    {
        using var impatient = new PostgresDatabase($"{address};Options=-c lock_timeout=100");
        var jobs = new JobStore(impatient);
        var chunks = new ChunkStore(impatient);
        var added = new NewJob(JobStore.NewId(), new(), "", Rows: 3, RowsPerChunk: 1, []);
        await jobs.AddAsync(added, maxBacklog: 1, Token);
        async Task RunNextChunkAsync()
        {
            ChunkKey chunk = Assert.Single(await chunks.ClaimAsync(added.Id, window: 1, Patience, Token));
            Assert.True(await chunks.BeginAsync(chunk, takesOver: false, Patience, Token));
            Assert.True(await chunks.RenewLeaseAsync(chunk, Patience, Token));
            Assert.True(await chunks.FinishAsync(chunk, new() { RowCount = 1 }, "Look.", Token));
        }

        await RunNextChunkAsync();
        await using NpgsqlConnection rival = await Infrastructure.ConnectAsync(address);
        await rival.ExecuteAsync("BEGIN; SELECT 1 FROM jobs FOR UPDATE");

        await RunNextChunkAsync();

        Assert.Equal(2, (await jobs.GetAsync(added.Id, Token)).Done);
    }

    [Fact]
    public async Task A_books_rows_are_compressed_by_the_quick_method()
    {
        using var database = new PostgresDatabase(address);
        await new InputStore(database).AddAsync(new("upload", 0), rows: 1, new byte[10_000], Token);

        const string Sql = "SELECT pg_column_compression(input) FROM inputs";
        Assert.Equal("lz4", await database.QueryValueAsync<string>(Sql, values: null, Token));
    }

    private protected override async Task<Func<Database>> NewStoreAsync()
    {
        address = await infrastructure.NewDatabaseAsync();
        return () => new PostgresDatabase(address);
    }
}

/// <summary>What both databases must do alike.</summary>
public abstract class StorageTests : IAsyncLifetime
{
    private static readonly TimeSpan Hour = TimeSpan.FromHours(1);

    private Func<Database> open = null!;
    private Database database = null!;

    protected StorageTests() => Tenant.Current = Tenant.Default;

    private JobStore Jobs => new(database);

    private ChunkStore Chunks => new(database);

    private InputStore Inputs => new(database);

    public async ValueTask InitializeAsync() => database = (open = await NewStoreAsync())();

    public ValueTask DisposeAsync()
    {
        database?.Dispose();
        GC.SuppressFinalize(this);
        return ValueTask.CompletedTask;
    }

    [Fact]
    public async Task Many_who_start_together_migrate_once_and_make_one_job_of_one_request_id()
    {
        Job[] made = await Task.WhenAll(
            Enumerable
                .Range(0, 6)
                .Select(_ =>
                    Task.Run(async () =>
                    {
                        using Database own = open();
                        return await new JobStore(own).AddAsync(New("same"), maxBacklog: 10, Token);
                    })
                )
        );

        Assert.Equal(
            Assert.Single(await Jobs.ListAsync(null, null, 10, Token)).Id,
            Assert.Single(made.Select(job => job.Id).Distinct())
        );
        Assert.Equal(
            StatusCode.AlreadyExists,
            await CodeAsync(Jobs.AddAsync(New("same") with { Digest = "other" }, maxBacklog: 10, Token))
        );
    }

    [Fact]
    public async Task Each_chunk_of_the_window_is_claimed_by_one_caller_until_its_lease_ends()
    {
        Job job = await AddAsync();
        Assert.Equal(
            [new UnfinishedJob(job.Id, null, HasDueChunks: true)],
            await Chunks.ListUnfinishedJobsAsync(window: 2, Token)
        );

        ChunkKey[][] claims = await Task.WhenAll(
            Enumerable.Range(0, 5).Select(_ => Task.Run(() => Chunks.ClaimAsync(job.Id, window: 2, Hour, Token)))
        );
        Assert.Equal([0, 10], claims.SelectMany(claim => claim).Select(chunk => chunk.FirstRow).Order());
        Assert.Equal(
            [new UnfinishedJob(job.Id, null, HasDueChunks: false)],
            await Chunks.ListUnfinishedJobsAsync(window: 2, Token)
        );

        await Chunks.RenewLeaseAsync(new(job.Id, 10), TimeSpan.Zero, Token);
        Assert.Equal([new ChunkKey(job.Id, 10)], await Chunks.ClaimAsync(job.Id, window: 2, Hour, Token));
    }

    [Fact]
    public async Task A_result_stored_twice_counts_once_and_the_last_ends_the_job()
    {
        Job job = await AddAsync();
        Assert.True(await FinishAsync(job, 20, rows: 5));
        Assert.False(await FinishAsync(job, 20, rows: 5));
        Assert.Equal(5, (await Jobs.GetAsync(job.Id, Token)).Done);
        Assert.Null(await Jobs.FindResultAsync(job.Id, row: 19, Token));

        await Task.WhenAll(FinishAsync(job, 0, rows: 10), FinishAsync(job, 10, rows: 10));
        Assert.True(await Jobs.GetAsync(job.Id, Token) is { State: JobState.Succeeded, Done: 25, EndTime: not null });
        Assert.Equal(10, (await Jobs.FindResultAsync(job.Id, row: 19, Token))!.Offset);
        Assert.Equal(JobState.Succeeded, (await Jobs.EndAsync(job.Id, JobState.Cancelled, "", Token)).State);
    }

    [Fact]
    public async Task Progress_counts_the_stored_rows_in_any_order_and_stays_when_the_job_is_cancelled()
    {
        const int Rows = 95;
        Job job = await Jobs.AddAsync(New("") with { Rows = Rows }, maxBacklog: 10, Token);
        int[] firstRows = [.. Enumerable.Range(0, 10).Select(chunk => 10 * chunk)];
        new Random(21).Shuffle(firstRows);

        long done = 0;
        foreach (int firstRow in firstRows[..^1])
        {
            Assert.Equal(done, (await Jobs.GetAsync(job.Id, Token)).Done);
            int rows = Math.Min(10, Rows - firstRow);
            await FinishAsync(job, firstRow, rows);
            done += rows;
        }

        Assert.Equal(done, Assert.Single(await Jobs.ListAsync(JobState.Queued, before: null, 10, Token)).Done);
        Assert.Equal(done, (await Jobs.EndAsync(job.Id, JobState.Cancelled, "", Token)).Done);
    }

    [Fact]
    public async Task A_job_whose_last_chunks_are_stored_at_once_ends_and_names_its_engine_and_warning_once()
    {
        for (int round = 0; round < 10; round++)
        {
            Job job = await Jobs.AddAsync(New("") with { Rows = 40 }, maxBacklog: 10, Token);
            Task StoreAsync(int chunk) =>
                Task.Run(() => Chunks.FinishAsync(new(job.Id, 10 * chunk), new() { RowCount = 10 }, "Look.", Token));

            await Task.WhenAll(Enumerable.Range(0, 4).Select(StoreAsync));

            Job ended = await Jobs.GetAsync(job.Id, Token);
            Assert.Equal((JobState.Succeeded, 40), (ended.State, ended.Done));
            Assert.Equal([EngineVersion.Current], ended.EngineVersions);
            Assert.Equal(["Look."], ended.Warnings);
        }
    }

    [Fact]
    public async Task A_job_that_was_left_with_all_its_results_is_found_and_ends_once_and_no_other_does()
    {
        Job left = await AddAsync();
        Job busy = await AddAsync();
        await database.ExecuteAsync("DELETE FROM chunks WHERE job_id = @Id", new { left.Id }, Token);
        UnfinishedJob[] found = await Chunks.ListUnfinishedJobsAsync(window: 2, Token);
        Assert.Equal([left.Id], found.Where(job => job.HasAllResults).Select(job => job.Id));

        await Chunks.SucceedIfDoneAsync(busy.Id, Token);
        await Chunks.SucceedIfDoneAsync(left.Id, Token);
        Job ended = await Jobs.GetAsync(left.Id, Token);
        await Task.Delay(5, Token);
        await Chunks.SucceedIfDoneAsync(left.Id, Token);

        Assert.Equal((JobState.Succeeded, 25), (ended.State, ended.Done));
        Assert.Equal(ended, await Jobs.GetAsync(left.Id, Token));
        Assert.Equal(busy, await Jobs.GetAsync(busy.Id, Token));
    }

    [Fact]
    public async Task A_stream_of_results_ends_only_once_its_job_has_succeeded()
    {
        Job job = await Jobs.AddAsync(New("") with { Rows = 1 }, maxBacklog: 10, Token);
        await FinishAsync(job, firstRow: 0, rows: 1);
        var beforeSuccess = new { job.Id, running = (long)JobState.Running };
        await database.ExecuteAsync("UPDATE jobs SET state = @running WHERE id = @Id", beforeSuccess, Token);
        var queries = new PricingGrid.Jobs.JobQueries(planner: null!, database, Jobs, Inputs, new());
        await using IAsyncEnumerator<ResultBlock> blocks = queries
            .ReadResultsAsync(job.Id, 0, Token)
            .GetAsyncEnumerator(Token);

        Assert.True(await blocks.MoveNextAsync());
        Task<bool> hasMore = blocks.MoveNextAsync().AsTask();
        await Task.Delay(150, Token);
        bool endedEarly = hasMore.IsCompleted;
        await Chunks.SucceedIfDoneAsync(job.Id, Token);

        Assert.False(await hasMore);
        Assert.False(endedEarly);
    }

    [Fact]
    public async Task A_running_chunk_is_begun_again_only_by_one_who_takes_over_and_that_counts_as_a_loss()
    {
        var chunk = new ChunkKey((await AddAsync()).Id, 20);
        Assert.True(await Chunks.BeginAsync(chunk, takesOver: false, Hour, Token));
        Assert.False(await Chunks.BeginAsync(chunk, takesOver: false, Hour, Token));
        Assert.True(await Chunks.BeginAsync(chunk, takesOver: true, Hour, Token));
        Assert.Equal(1, await Chunks.HandBackAsync(chunk, hasFailed: true, Token));
        Assert.Equal(new Chunk(Rows: 5, Attempts: 1, Tenant.Default), await Chunks.FindAsync(chunk, Token));
    }

    [Fact]
    public async Task A_cancelled_job_takes_no_results_and_a_deleted_one_frees_its_request_id()
    {
        Job job = await AddAsync("once");
        await FinishAsync(job, 0, rows: 10);
        await Jobs.EndAsync(job.Id, JobState.Cancelled, "", Token);
        Assert.False(await FinishAsync(job, 10, rows: 10));
        Assert.Empty(await Jobs.ListEndedAsync(Hour, Token));
        Assert.Equal([(job.Id, Tenant.Default)], await Jobs.ListEndedAsync(-Hour, Token));

        Assert.True(await Jobs.DeleteAsync(job.Id, Token));
        Assert.Null(await Jobs.FindResultAsync(job.Id, row: 0, Token));
        Assert.Equal(StatusCode.NotFound, await CodeAsync(Jobs.GetAsync(job.Id, Token)));
        Assert.NotEqual(job.Id, (await AddAsync("once")).Id);
    }

    [Fact]
    public async Task A_deletion_that_is_cut_short_hides_the_job_and_is_finished_later()
    {
        Job job = await AddAsync("once");
        await FinishAsync(job, 0, rows: 10);
        await database.ExecuteAsync("ALTER TABLE inputs RENAME TO out_of_reach", values: null, Token);
        Assert.Equal(StatusCode.Unavailable, await CodeAsync(Jobs.DeleteAsync(job.Id, Token)));
        await database.ExecuteAsync("ALTER TABLE out_of_reach RENAME TO inputs", values: null, Token);

        Assert.Equal(StatusCode.NotFound, await CodeAsync(Jobs.GetAsync(job.Id, Token)));
        Assert.Empty(await Chunks.ListUnfinishedJobsAsync(window: 2, Token));
        await Jobs.FinishDeletionsAsync(Token);
        const string CountRows = "SELECT (SELECT COUNT(*) FROM jobs) + (SELECT COUNT(*) FROM results)";
        Assert.Equal(0, await database.QueryValueAsync<long>(CountRows, values: null, Token));
    }

    [Fact]
    public async Task Ending_the_leases_of_chunks_on_their_way_leaves_a_running_one_and_other_jobs_alone()
    {
        Job job = await AddAsync();
        Job other = await AddAsync();
        await Chunks.ClaimAsync(job.Id, window: 2, Hour, Token);
        await Chunks.ClaimAsync(other.Id, window: 2, Hour, Token);
        await Chunks.BeginAsync(new(job.Id, 0), takesOver: false, Hour, Token);

        await Chunks.EndLeasesAsync(job.Id, includeRunning: false, Token);

        Assert.Equal([new ChunkKey(job.Id, 10)], await Chunks.ClaimAsync(job.Id, window: 2, Hour, Token));
        Assert.Empty(await Chunks.ClaimAsync(other.Id, window: 2, Hour, Token));
    }

    [Fact]
    public async Task A_full_backlog_refuses_a_new_job_but_not_a_repeat()
    {
        Job first = await Jobs.AddAsync(New("first"), maxBacklog: 1, Token);
        Assert.Equal(StatusCode.ResourceExhausted, await CodeAsync(Jobs.AddAsync(New(""), maxBacklog: 1, Token)));
        Assert.Equal(first.Id, (await Jobs.AddAsync(New("first"), maxBacklog: 1, Token)).Id);

        await Jobs.EndAsync(first.Id, JobState.Failed, "a\0b", Token);
        Job second = await Jobs.AddAsync(New(""), maxBacklog: 1, Token);
        Assert.Equal([second], await Jobs.ListAsync(JobState.Queued, before: null, 10, Token));
    }

    [Fact]
    public async Task An_upload_becomes_chunks_only_whole_and_only_an_unfinished_one_is_discarded()
    {
        NewJob upload = New("") with { RowsPerChunk = null };
        await Inputs.AddAsync(new(upload.Id, 0), rows: 7, [1], Token);
        Assert.Equal(StatusCode.Aborted, await CodeAsync(Jobs.AddAsync(upload, maxBacklog: 10, Token)));
        Assert.Empty(await Inputs.ListAbandonedAsync(Hour, Token));
        Assert.Equal([upload.Id], await Inputs.ListAbandonedAsync(-Hour, Token));

        await Inputs.AddAsync(new(upload.Id, 7), rows: 18, [2], Token);
        Job job = await Jobs.AddAsync(upload, maxBacklog: 10, Token);
        await Inputs.DiscardAsync(job.Id, Token);
        Assert.True(await Chunks.FindAsync(new(job.Id, 7), Token) is { Rows: 18, Input: [2] });

        Assert.True(await Chunks.IsWantedAsync(new(job.Id, 7), Token));
        await FinishAsync(job, 7, rows: 18);
        Assert.False(await Chunks.IsWantedAsync(new(job.Id, 7), Token));
        Assert.Equal([2], await Inputs.FindAsync(new(job.Id, 7), Token));
        await Jobs.DeleteAsync(job.Id, Token);
        Assert.Null(await Inputs.FindAsync(new(job.Id, 7), Token));
    }

    [Fact]
    public async Task Another_tenant_can_neither_read_nor_stop_a_running_job()
    {
        Job job = await AddAsync();
        await FinishAsync(job, 0, rows: 10);

        Tenant.Current = "another";
        Assert.Equal(StatusCode.NotFound, await CodeAsync(Jobs.EndAsync(job.Id, JobState.Cancelled, "", Token)));
        Assert.False(await Jobs.DeleteAsync(job.Id, Token));
        Assert.Null(await Jobs.FindResultAsync(job.Id, row: 0, Token));
        Assert.Empty(await Jobs.ListAsync(state: null, before: null, 10, Token));
        Assert.Equal(2, await Chunks.CountAsync(Token));
    }

    [Fact]
    public async Task An_answer_is_due_once_its_job_has_ended_and_again_if_it_was_not_sent()
    {
        var replies = new ReplyStore(database);
        Job job = await AddAsync();
        await replies.AddAsync(job.Id, "back\0office", "", Token);
        Assert.Empty(await replies.ClaimAsync(Hour, Token));

        await Jobs.EndAsync(job.Id, JobState.Cancelled, "", Token);
        Reply reply = Assert.Single(await replies.ClaimAsync(TimeSpan.Zero, Token));
        Assert.Equal((job.Id, "back\0office", ""), (reply.Job, reply.ReplyTo, reply.CorrelationId));
        Assert.Equal([reply], await replies.ClaimAsync(Hour, Token));
        Assert.Empty(await replies.ClaimAsync(Hour, Token));
    }

    private protected abstract Task<Func<Database>> NewStoreAsync();

    private static NewJob New(string requestId) =>
        new(JobStore.NewId(), new SubmitJobRequest { RequestId = requestId }, "digest", Rows: 25, RowsPerChunk: 10, []);

    private static async Task<StatusCode> CodeAsync(Task call) =>
        (await Assert.ThrowsAsync<RpcException>(() => call)).StatusCode;

    private Task<Job> AddAsync(string requestId = "") => Jobs.AddAsync(New(requestId), maxBacklog: 10, Token);

    private Task<bool> FinishAsync(Job job, long firstRow, int rows) =>
        Chunks.FinishAsync(
            new(job.Id, firstRow),
            new ResultBlock { Offset = firstRow, RowCount = rows },
            warning: null,
            Token
        );
}
