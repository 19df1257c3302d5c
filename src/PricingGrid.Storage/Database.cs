using System.Data.Common;
using System.Net.Sockets;
using DbUp.Builder;
using DbUp.Engine;
using Grpc.Core;

namespace PricingGrid.Storage;

/// <summary>A SQL database whose schema is brought up to date before its first use. A full disk is RESOURCE_EXHAUSTED, and every other failure UNAVAILABLE.</summary>
internal abstract class Database : IDisposable
{
    private readonly Lock migrating = new();
    private volatile bool isMigrated;
    private volatile RpcException? outOfSpace;

    /// <summary>The time as it is stored: milliseconds since 1970, UTC.</summary>
    public static long Now => DateTimeOffset.UtcNow.ToUnixTimeMilliseconds();

    /// <summary>Why this process's last write failed, if that was for want of space.</summary>
    public Status? OutOfSpace => outOfSpace?.Status;

    /// <summary>All who use the database are on one machine, so a process can lock a job and be known to be alive.</summary>
    public virtual bool HasJobLocks => false;

    /// <summary>The SQL type of binary data.</summary>
    protected abstract string BytesType { get; }

    /// <summary>Statements of the first migration that only this engine has.</summary>
    protected virtual string Tuning => "";

    /// <summary>A statement of the third migration, for an engine on which a foreign key locks the row that it names.</summary>
    protected virtual string DropForeignKeyOfResults => "";

    /// <summary>A statement of the third migration, for an engine that compresses a book's rows.</summary>
    protected virtual string CompressInputsQuickly => "";

    public static long After(TimeSpan time) => Now + (long)time.TotalMilliseconds;

    /// <summary>Text that both engines can store. PostgreSQL fails on a NUL.</summary>
    public static string WithoutNul(string text) => text.Replace('\0', ' ');

    /// <summary>Migrates if need be, and fails unless the database answers.</summary>
    public Task CheckAsync(CancellationToken cancellation) =>
        this.QueryValueAsync<long>("SELECT 1", values: null, cancellation);

    /// <summary>Runs queries on one connection, outside any transaction.</summary>
    public async Task<T> ReadAsync<T>(Func<DbConnection, Task<T>> query, CancellationToken cancellation)
    {
        try
        {
            Migrate();
            Task<T> work = OpenAndRunAsync(query, cancellation);
            if (!await WaitWhileServerAnswersAsync(work))
                throw new IOException("The database server does not answer.");
            return await work;
        }
        catch (Exception failure) when (IsOutOfSpace(failure.GetBaseException()))
        {
            string reason =
                "The store cannot be written: its disk is full or failing. Nothing already stored is lost. "
                + failure.Message;
            outOfSpace = new RpcException(new Status(StatusCode.ResourceExhausted, reason, failure));
            throw outOfSpace;
        }
        catch (Exception failure)
            when (failure is DbException or IOException or UnauthorizedAccessException or SocketException)
        {
            string reason = $"The store is unavailable: {failure.Message}";
            throw new RpcException(new Status(StatusCode.Unavailable, reason, failure));
        }
    }

    /// <summary>Runs the change in one transaction.</summary>
    public virtual async Task<T> WriteAsync<T>(Func<DbConnection, Task<T>> change, CancellationToken cancellation)
    {
        bool isAbandoned = false;
        try
        {
            return await ReadAsync(CommitAsync, cancellation);
        }
        finally
        {
            Volatile.Write(ref isAbandoned, true);
        }

        async Task<T> CommitAsync(DbConnection connection)
        {
            await using DbTransaction transaction = await connection.BeginTransactionAsync(cancellation);
            T result = await change(connection);

            // A frozen server may wake after the caller was told that the change failed.
            if (Volatile.Read(ref isAbandoned))
                throw new OperationCanceledException();
            await transaction.CommitAsync(cancellation);
            outOfSpace = null;
            return result;
        }
    }

    /// <summary>Makes sure that the database's files no longer hold deleted rows, where that is in this program's power.</summary>
    public virtual Task EraseDeletedDataAsync(CancellationToken cancellation) => Task.CompletedTask;

    /// <summary>Empties the write-ahead log, which holds older versions of rows, where that is in this program's power.</summary>
    public virtual Task EmptyLogAsync(CancellationToken cancellation) => Task.CompletedTask;

    /// <summary>Takes a job for this process, until the lock is disposed or the process ends. Null if another process has it.</summary>
    /// <exception cref="NotSupportedException"><see cref="HasJobLocks"/> is false.</exception>
    public virtual IDisposable? TryLockJob(string id) => throw new NotSupportedException();

    /// <summary>Removes what is left of the locks of processes that were killed.</summary>
    public virtual void RemoveStaleJobLocks() { }

    public abstract void Dispose();

    protected abstract Task<DbConnection> OpenAsync(CancellationToken cancellation);

    protected abstract bool IsOutOfSpace(Exception failure);

    /// <summary>False if the work must be abandoned, because the database is on a server that has stopped answering.</summary>
    protected virtual ValueTask<bool> WaitWhileServerAnswersAsync(Task work) => ValueTask.FromResult(true);

    /// <summary>Calls <see cref="RunScripts"/>, and keeps other processes from migrating meanwhile.</summary>
    protected abstract void UpgradeSchema();

    /// <summary>Runs the migration scripts that the database has not yet had.</summary>
    protected void RunScripts(UpgradeEngineBuilder target)
    {
        DatabaseUpgradeResult result = target
            .WithScriptsEmbeddedInAssembly(typeof(Database).Assembly)
            .WithVariable("bytes", BytesType)
            .WithVariable("tuning", Tuning)
            .WithVariable("dropForeignKeyOfResults", DropForeignKeyOfResults)
            .WithVariable("compressInputsQuickly", CompressInputsQuickly)
            .LogToNowhere()
            .Build()
            .PerformUpgrade();
        if (!result.Successful)
            throw new IOException($"Its schema could not be migrated. {result.Error.Message}", result.Error);
    }

    private async Task<T> OpenAndRunAsync<T>(Func<DbConnection, Task<T>> query, CancellationToken cancellation)
    {
        await using DbConnection connection = await OpenAsync(cancellation);
        return await query(connection);
    }

    private void Migrate()
    {
        if (isMigrated)
            return;
        lock (migrating)
        {
            if (isMigrated)
                return;
            UpgradeSchema();
            isMigrated = true;
        }
    }
}
