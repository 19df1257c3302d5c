using System.Runtime.Versioning;
using System.Text;
using Dapper;
using Microsoft.Data.Sqlite;
using PricingGrid.Api;
using PricingGrid.Storage;

namespace PricingGrid.SystemTests;

/// <summary>Who can read a SQLite store, and what is left in it of a job that was deleted.</summary>
public sealed class StoredDataTests : IDisposable
{
    private const UnixFileMode OwnerFile = UnixFileMode.UserRead | UnixFileMode.UserWrite;
    private const UnixFileMode OwnerFolder = OwnerFile | UnixFileMode.UserExecute;
    private const UnixFileMode UsualFile = OwnerFile | UnixFileMode.GroupRead | UnixFileMode.OtherRead;
    private const UnixFileMode UsualFolder =
        UsualFile | UnixFileMode.UserExecute | UnixFileMode.GroupExecute | UnixFileMode.OtherExecute;

    private readonly TempFolder data = new();

    public StoredDataTests() => Tenant.Current = Tenant.Default;

    public void Dispose() => data.Dispose();

    [Fact]
    public async Task The_names_in_a_book_leave_the_files_when_its_job_is_deleted_or_its_upload_is_refused()
    {
        await using Server server = await Server.StartAsync("--data", data.Path, "--max-quotes", "3000");
        static Bulk Book(string name, int rows) =>
            Books.Upload("name,age\n" + string.Concat(Enumerable.Range(0, rows).Select(row => $"{name} {row},65\n")));

        Job deleted = await server.SubmitAsync(Book("Deleted-Person", rows: 3000), requestId: "Deleted-Request");
        Job kept = await server.SubmitAsync(Book("Kept-Person", rows: 3000));
        await server.CsvAsync(deleted);
        string keptResults = await server.CsvAsync(kept);
        Assert.True(FilesHold("Deleted-Person"));

        await server.Jobs.DeleteJobAsync(new() { Id = deleted.Id }, cancellationToken: Token);
        await Assert.ThrowsAsync<Grpc.Core.RpcException>(() => server.SubmitAsync(Book("Refused-Person", rows: 9000)));

        Assert.False(FilesHold("Deleted-"));
        Assert.False(FilesHold("Refused-Person"));
        Assert.Equal(keptResults, await server.CsvAsync(kept));
    }

    /// <summary>Small rows share pages, and SQLite moves them between pages as their neighbours come and go.</summary>
    [Fact]
    public async Task Nothing_is_left_of_jobs_that_were_stored_and_deleted_among_others()
    {
        const int LargestInput = 6000;
        var random = new Random(2);
        using var database = new SqliteDatabase(data.Path);
        var jobs = new JobStore(database);
        string[] ids = [.. Enumerable.Range(0, 30).Select(_ => JobStore.NewId())];
        string[] owners = [.. Enumerable.Range(0, 1200).Select(_ => ids[random.Next(ids.Length)])];
        await database.WriteAsync(InsertInputsAsync, Token);
        foreach (string id in ids)
        {
            long rows = owners.Count(owner => owner == id);
            await jobs.AddAsync(new NewJob(id, new(), "", rows, RowsPerChunk: null, []), maxBacklog: 100, Token);
        }

        random.Shuffle(ids);
        foreach (string id in ids)
        {
            Assert.True(FilesHold(NameIn(id)));
            await jobs.DeleteAsync(id, Token);
            Assert.False(FilesHold(NameIn(id)));
        }

        static string NameIn(string id) => $"Person-{id[^8..]}";

        async Task<int> InsertInputsAsync(System.Data.Common.DbConnection connection)
        {
            foreach ((int row, string id) in owners.Index())
            {
                int copies = 1 + random.Next(LargestInput / NameIn(id).Length);
                byte[] input = Encoding.UTF8.GetBytes(string.Concat(Enumerable.Repeat(NameIn(id), copies)));
                await connection.ExecuteAsync(
                    "INSERT INTO inputs VALUES (@id, @row, 1, 0, @input)",
                    new
                    {
                        id,
                        row,
                        input,
                    }
                );
            }

            return owners.Length;
        }
    }

    [Fact]
    public async Task What_the_first_release_deleted_is_erased_when_its_store_is_opened()
    {
        CopyReleasedStore();
        await using (var released = new SqliteConnection($"Data Source={data["pricinggrid.db"]};Pooling=false"))
        {
            await released.ExecuteAsync(
                "PRAGMA secure_delete = OFF; INSERT INTO inputs VALUES ('x', 0, 1, 0, @input); DELETE FROM inputs",
                new { input = string.Concat(Enumerable.Repeat("Deleted-Person", 10_000)) }
            );
        }

        Assert.True(FilesHold("Deleted-Person"));
        using var database = new SqliteDatabase(data.Path);
        await database.CheckAsync(Token);

        Assert.False(FilesHold("Deleted-Person"));
        Assert.Equal(2, await database.QueryValueAsync<long>("SELECT COUNT(*) FROM jobs", values: null, Token));
    }

    [Fact]
    [UnsupportedOSPlatform("windows")]
    public async Task Only_its_owner_can_read_a_new_store()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Windows has no modes.");
        using var database = new SqliteDatabase(data["new"]);
        await database.CheckAsync(Token);

        Assert.Equal(OwnerFolder, File.GetUnixFileMode(data["new"]));
        Assert.True(File.Exists(data["new/pricinggrid.db-wal"]));
        Assert.All(Directory.GetFiles(data["new"]), file => Assert.Equal(OwnerFile, File.GetUnixFileMode(file)));
    }

    [Theory]
    [InlineData(UsualFile, false, OwnerFile, OwnerFolder)]
    [InlineData(UsualFile, true, OwnerFile, UsualFolder)]
    [InlineData(
        UsualFile | UnixFileMode.GroupWrite,
        true,
        OwnerFile | UnixFileMode.GroupRead | UnixFileMode.GroupWrite,
        UsualFolder
    )]
    [UnsupportedOSPlatform("windows")]
    public async Task An_older_store_is_closed_to_those_who_could_only_read_it_and_so_is_a_folder_that_is_all_its_own(
        UnixFileMode fileBefore,
        bool hasOtherFiles,
        UnixFileMode fileAfter,
        UnixFileMode folderAfter
    )
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Windows has no modes.");
        CopyReleasedStore();
        File.SetUnixFileMode(data["pricinggrid.db"], fileBefore);
        File.SetUnixFileMode(data.Path, UsualFolder);
        if (hasOtherFiles)
            data.Write("notes.txt", "");

        using var database = new SqliteDatabase(data.Path);
        await database.CheckAsync(Token);

        Assert.All(Directory.GetFiles(data.Path, "pricinggrid.db*"), file =>
            Assert.Equal(fileAfter, File.GetUnixFileMode(file))
        );
        Assert.Equal(folderAfter, File.GetUnixFileMode(data.Path));
    }

    private void CopyReleasedStore() =>
        File.Copy(
            Path.Combine(AppContext.BaseDirectory, "Operations", "Stored", "0002.sqlite"),
            data["pricinggrid.db"]
        );

    private bool FilesHold(string text)
    {
        byte[] wanted = Encoding.UTF8.GetBytes(text);
        return Directory
            .GetFiles(data.Path, "pricinggrid.db*")
            .Any(file => File.ReadAllBytes(file).AsSpan().IndexOf(wanted) >= 0);
    }
}
