using System.Data.Common;
using Dapper;
using Npgsql;
using PricingGrid.Api;

namespace PricingGrid.Storage;

/// <summary>A PostgreSQL database that gateways and workers share.</summary>
internal sealed class PostgresDatabase : Database
{
    private readonly NpgsqlConnectionStringBuilder settings;
    private readonly NpgsqlDataSource source;
    private readonly FreezeDetector freezeDetector;

    public PostgresDatabase(string connectionString)
    {
        freezeDetector = new FreezeDetector(ProbeAsync);
        try
        {
            settings = new NpgsqlConnectionStringBuilder(connectionString);

            // Npgsql otherwise tries Kerberos first, and complains on every machine that lacks its library.
            if (!settings.ShouldSerialize("GSS Encryption Mode"))
                settings.GssEncryptionMode = GssEncryptionMode.Disable;

            // Nothing here keeps state in a session, and behind a pooler a reset would reach some other session.
            if (!settings.ShouldSerialize("No Reset On Close"))
                settings.NoResetOnClose = true;
            source = NpgsqlDataSource.Create(settings);
        }
        catch (Exception fault) when (fault is ArgumentException or FormatException or KeyNotFoundException)
        {
            // The text is not repeated, as it may hold a password.
            throw new BadRequestException(
                "--database",
                "It must be an Npgsql connection string, as \"Host=127.0.0.1;Username=pricinggrid;Password=…;Database=pricinggrid\"."
            );
        }
    }

    protected override string BytesType => "BYTEA";

    // Doubles do not compress, and trying costs more than storing them.
    protected override string Tuning => "ALTER TABLE results ALTER COLUMN block SET STORAGE EXTERNAL;";

    protected override string DropForeignKeyOfResults => "ALTER TABLE results DROP CONSTRAINT results_job_id_fkey;";

    // The default method takes more than half of all the server's time for a book. A server that lacks LZ4 keeps that method.
    protected override string CompressInputsQuickly =>
        """
            DO $$ BEGIN
                EXECUTE 'ALTER TABLE inputs ALTER COLUMN input SET COMPRESSION lz4';
            EXCEPTION WHEN feature_not_supported OR syntax_error THEN NULL;
            END $$;
            """;

    /// <summary>Two changes to many of a job's chunks can lock them in different orders. PostgreSQL then undoes one, which is made again.</summary>
    public override async Task<T> WriteAsync<T>(Func<DbConnection, Task<T>> change, CancellationToken cancellation)
    {
        try
        {
            return await base.WriteAsync(change, cancellation);
        }
        catch (Grpc.Core.RpcException failure)
            when (failure.Status.DebugException is PostgresException { SqlState: PostgresErrorCodes.DeadlockDetected })
        {
            return await base.WriteAsync(change, cancellation);
        }
    }

    public override void Dispose() => source.Dispose();

    protected override async Task<DbConnection> OpenAsync(CancellationToken cancellation) =>
        await source.OpenConnectionAsync(cancellation);

    protected override async ValueTask<bool> WaitWhileServerAnswersAsync(Task work) =>
        await freezeDetector.WaitAsync(work);

    protected override bool IsOutOfSpace(Exception failure) =>
        failure is PostgresException { SqlState: PostgresErrorCodes.DiskFull };

    protected override void UpgradeSchema() => PostgresMigration.Run(source, RunScripts);

    /// <summary>Any answer counts, a refusal too. The connection is not the pool's, since a full pool says nothing of the server.</summary>
    private async Task<bool> ProbeAsync()
    {
        var unpooled = new NpgsqlConnectionStringBuilder(settings.ConnectionString) { Pooling = false };
        try
        {
            await using var connection = new NpgsqlConnection(unpooled.ConnectionString);
            await connection.ExecuteAsync("SELECT 1");
            return true;
        }
        catch (Exception failure)
        {
            return failure is PostgresException;
        }
    }
}
