using System.Data.Common;
using Dapper;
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

    public static long Now => DateTimeOffset.UtcNow.ToUnixTimeMilliseconds();

    /// <summary>Why this process's last write failed, if that was for want of space.</summary>
    public Status? OutOfSpace => outOfSpace?.Status;

    /// <summary>The SQL type of binary data.</summary>
    protected abstract string BytesType { get; }

    /// <summary>Statements of the first migration that only this engine has.</summary>
    protected virtual string Tuning => "";

    public static long After(TimeSpan time) => Now + (long)time.TotalMilliseconds;

    /// <summary>Migrates if need be, and fails unless the database answers.</summary>
    public Task CheckAsync(CancellationToken cancellation) =>
        ReadAsync(
            connection =>
                connection.ExecuteScalarAsync<long>(new CommandDefinition("SELECT 1", cancellationToken: cancellation)),
            cancellation
        );

    public async Task<T> ReadAsync<T>(Func<DbConnection, Task<T>> query, CancellationToken cancellation)
    {
        try
        {
            Migrate();
            await using DbConnection connection = await OpenAsync(cancellation);
            return await query(connection);
        }
        catch (Exception failure) when (IsOutOfSpace(failure.GetBaseException()))
        {
            throw outOfSpace = new RpcException(
                new Status(
                    StatusCode.ResourceExhausted,
                    $"The store cannot be written: its disk is full or failing. Nothing already stored is lost. {failure.Message}",
                    failure
                )
            );
        }
        catch (Exception failure)
            when (failure
                    is DbException
                        or IOException
                        or UnauthorizedAccessException
                        or System.Net.Sockets.SocketException
            )
        {
            throw new RpcException(
                new Status(StatusCode.Unavailable, $"The store is unavailable: {failure.Message}", failure)
            );
        }
    }

    /// <summary>Runs the change in one transaction.</summary>
    public virtual Task<T> WriteAsync<T>(Func<DbConnection, Task<T>> change, CancellationToken cancellation) =>
        ReadAsync(
            async connection =>
            {
                await using DbTransaction transaction = await connection.BeginTransactionAsync(cancellation);
                T result = await change(connection);
                await transaction.CommitAsync(cancellation);
                outOfSpace = null;
                return result;
            },
            cancellation
        );

    public abstract void Dispose();

    protected abstract Task<DbConnection> OpenAsync(CancellationToken cancellation);

    protected abstract bool IsOutOfSpace(Exception failure);

    /// <summary>Keeps other processes from migrating until it is disposed.</summary>
    protected abstract IDisposable LockSchema();

    protected abstract UpgradeEngineBuilder Upgrade(SupportedDatabases to);

    private void Migrate()
    {
        if (isMigrated)
            return;
        lock (migrating)
        {
            if (isMigrated)
                return;
            using IDisposable alone = LockSchema();
            DatabaseUpgradeResult result = Upgrade(DbUp.DeployChanges.To)
                .WithScriptsEmbeddedInAssembly(typeof(Database).Assembly)
                .WithVariable("bytes", BytesType)
                .WithVariable("tuning", Tuning)
                .WithTransactionPerScript()
                .LogToNowhere()
                .Build()
                .PerformUpgrade();
            isMigrated = result.Successful
                ? true
                : throw new IOException($"Its schema could not be migrated. {result.Error.Message}", result.Error);
        }
    }
}
