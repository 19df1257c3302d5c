using System.Data.Common;
using Dapper;
using DbUp.Builder;
using Microsoft.Data.Sqlite;

namespace PricingGrid.Storage;

/// <summary>One file in a folder, which several processes may share.</summary>
internal sealed class SqliteDatabase(string folder) : Database
{
    private readonly string connectionString = new SqliteConnectionStringBuilder
    {
        DataSource = Path.Combine(folder, "pricinggrid.db"),
    }.ToString();

    // SQLite takes one writer at a time, and makes the others poll; this process's own wait their turn here instead.
    private readonly SemaphoreSlim writer = new(1);

    protected override string BytesType => "BLOB";

    public override async Task<T> WriteAsync<T>(Func<DbConnection, Task<T>> change, CancellationToken cancellation)
    {
        await writer.WaitAsync(cancellation);
        try
        {
            return await base.WriteAsync(change, cancellation);
        }
        finally
        {
            writer.Release();
        }
    }

    public override void Dispose()
    {
        using var any = new SqliteConnection(connectionString);
        SqliteConnection.ClearPool(any);
    }

    protected override async Task<DbConnection> OpenAsync(CancellationToken cancellation)
    {
        var connection = new SqliteConnection(connectionString);
        try
        {
            await connection.OpenAsync(cancellation);

            // Every writer waits for a checkpoint, so each is kept short.
            await connection.ExecuteAsync("PRAGMA busy_timeout = 30000; PRAGMA wal_autocheckpoint = 128");
            return connection;
        }
        catch
        {
            await connection.DisposeAsync();
            throw;
        }
    }

    // SQLITE_FULL; or, as a quota or a limit on a file's size gives, SQLITE_IOERR_WRITE or SQLITE_IOERR_SHMSIZE.
    protected override bool IsOutOfSpace(Exception failure) =>
        failure is SqliteException { SqliteExtendedErrorCode: 13 or 778 or 4874 };

    protected override IDisposable LockSchema()
    {
        Directory.CreateDirectory(folder);
        for (int tries = 0; ; tries++)
        {
            try
            {
                return File.Open(
                    Path.Combine(folder, "migration.lock"),
                    FileMode.OpenOrCreate,
                    FileAccess.ReadWrite,
                    FileShare.None
                );
            }
            catch (IOException) when (tries < 200)
            {
                Thread.Sleep(50);
            }
        }
    }

    protected override UpgradeEngineBuilder Upgrade(SupportedDatabases to)
    {
        // With a write-ahead log, reading results never blocks storing them. Large pages suit large blocks. Both settings stay with the file.
        using (var connection = new SqliteConnection(connectionString))
            connection.Execute("PRAGMA page_size = 32768; PRAGMA journal_mode = WAL");
        return to.SqliteDatabase(connectionString);
    }
}
