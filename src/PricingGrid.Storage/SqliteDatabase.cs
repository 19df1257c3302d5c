using System.Data.Common;
using System.Diagnostics;
using Dapper;
using DbUp.Builder;
using Grpc.Core;
using Microsoft.Data.Sqlite;

namespace PricingGrid.Storage;

/// <summary>One file in a folder, which several processes may share.</summary>
internal sealed class SqliteDatabase : Database
{
    public const string MigrationLock = "migration";
    public const string JobLockPrefix = "job-";

    // How long a process waits for a lock that another holds, as one that was suspended in mid-transaction does.
    private const int LockWaitSeconds = 10;

    // Every writer waits for a checkpoint, so each is kept short. secure_delete overwrites deleted rows with zeros.
    private static readonly string ConnectionSettings =
        $"PRAGMA busy_timeout = {LockWaitSeconds * 1000}; PRAGMA wal_autocheckpoint = 128; PRAGMA secure_delete = ON";

    private readonly DataFolder folder;
    private readonly string connectionString;

    // SQLite takes one writer at a time, and makes the others poll; this process's own wait their turn here instead.
    private readonly SemaphoreSlim writerTurn = new(1);

    public SqliteDatabase(string path)
    {
        folder = new DataFolder(path);
        connectionString = new SqliteConnectionStringBuilder
        {
            DataSource = folder.DatabaseFile,
            DefaultTimeout = LockWaitSeconds,
        }.ToString();
    }

    public override bool HasJobLocks => true;

    protected override string BytesType => "BLOB";

    public override Task<T> WriteAsync<T>(Func<DbConnection, Task<T>> change, CancellationToken cancellation) =>
        AsOnlyWriterAsync(() => base.WriteAsync(change, cancellation), cancellation);

    public override Task EraseDeletedDataAsync(CancellationToken cancellation) =>
        MaintainAsync(connection => SqliteErasure.AfterDeletion(connection, folder), cancellation);

    public override Task EmptyLogAsync(CancellationToken cancellation) =>
        MaintainAsync(SqliteErasure.EmptyLog, cancellation);

    public override IDisposable? TryLockJob(string id) => TryLock(JobLockPrefix + id);

    public override void RemoveStaleJobLocks()
    {
        foreach (string name in folder.ListLocks(JobLockPrefix))
            TryLock(name)?.Dispose();
    }

    public override void Dispose()
    {
        using var anyConnection = new SqliteConnection(connectionString);
        SqliteConnection.ClearPool(anyConnection);
    }

    protected override async Task<DbConnection> OpenAsync(CancellationToken cancellation)
    {
        var connection = new SqliteConnection(connectionString);
        try
        {
            await connection.OpenAsync(cancellation);
            await connection.ExecuteAsync(ConnectionSettings);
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

    protected override void UpgradeSchema()
    {
        using IDisposable schemaLock = LockSchema();
        RunScripts(Upgrade(DbUp.DeployChanges.To).WithTransactionPerScript());
    }

    private IDisposable LockSchema()
    {
        folder.Create();
        var waited = Stopwatch.StartNew();
        while (true)
        {
            try
            {
                return folder.Lock(MigrationLock, removeAfterwards: false);
            }
            catch (IOException) when (waited.Elapsed.TotalSeconds < LockWaitSeconds)
            {
                Thread.Sleep(50);
            }
        }
    }

    private UpgradeEngineBuilder Upgrade(SupportedDatabases to)
    {
        folder.RestrictAccess();
        using (var connection = new SqliteConnection(connectionString))
        {
            // With a write-ahead log, reading results never blocks storing them. Large pages suit large blocks.
            // Both settings stay with the file.
            connection.Open();
            connection.Execute("PRAGMA page_size = 32768; PRAGMA journal_mode = WAL");
            connection.Execute(ConnectionSettings);
            SqliteErasure.OnOpening(connection, folder);
        }

        return to.SqliteDatabase(connectionString);
    }

    /// <summary>Runs statements that write, but cannot be in a transaction.</summary>
    private Task<bool> MaintainAsync(Action<DbConnection> maintain, CancellationToken cancellation)
    {
        return AsOnlyWriterAsync(() => ReadAsync(RunAsync, cancellation), cancellation);

        Task<bool> RunAsync(DbConnection connection)
        {
            maintain(connection);
            return Task.FromResult(true);
        }
    }

    private IDisposable? TryLock(string name)
    {
        try
        {
            folder.Create();
            return folder.Lock(name, removeAfterwards: true);
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }

    private async Task<T> AsOnlyWriterAsync<T>(Func<Task<T>> write, CancellationToken cancellation)
    {
        if (!await writerTurn.WaitAsync(TimeSpan.FromSeconds(LockWaitSeconds), cancellation))
            throw new RpcException(new Status(StatusCode.Unavailable, "The store is unavailable: it is locked."));
        try
        {
            return await write();
        }
        finally
        {
            writerTurn.Release();
        }
    }
}
