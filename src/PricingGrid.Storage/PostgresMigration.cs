using System.Data;
using Dapper;
using DbUp;
using DbUp.Builder;
using DbUp.Engine.Transactions;
using DbUp.Sqlite.Helpers;
using Npgsql;

namespace PricingGrid.Storage;

/// <summary>
/// Migrates PostgreSQL in one transaction that also holds the lock. A pooler in transaction mode keeps no session, so a
/// session's lock would leak. A lock on a second connection could wait for ever for a pool that its rivals have filled.
/// </summary>
internal static class PostgresMigration
{
    // Release 0.1 locked its session with the key 0x70726963696E67, which a pooler's connection may hold to this day.
    private const long LockKey = 0x7072_6963_696E_6732;

    // Both for a script, and for the wait while another process runs its scripts.
    private static readonly TimeSpan Timeout = TimeSpan.FromMinutes(10);

    public static void Run(NpgsqlDataSource source, Action<UpgradeEngineBuilder> runScripts)
    {
        using NpgsqlConnection connection = source.OpenConnection();

        // At a stricter level, a process that has waited for the lock would not see what its holder did.
        using NpgsqlTransaction transaction = connection.BeginTransaction(IsolationLevel.ReadCommitted);
        connection.Execute(
            "SELECT pg_advisory_xact_lock(@LockKey)",
            new { LockKey },
            commandTimeout: (int)Timeout.TotalSeconds
        );

        UpgradeEngineBuilder target = DeployChanges.To.PostgresqlDatabase(new BorrowedConnection(connection));
        runScripts(target.WithoutTransaction().WithExecutionTimeout(Timeout));
        transaction.Commit();
    }

    /// <summary>Lends DbUp an open connection, which it does not close. The wrapper comes with its SQLite package, but suits any database.</summary>
    private sealed class BorrowedConnection(NpgsqlConnection connection)
        : DatabaseConnectionManager(_ => new SharedConnection(connection))
    {
        // Npgsql itself splits a script into statements.
        public override IEnumerable<string> SplitScriptIntoCommands(string scriptContents) => [scriptContents];
    }
}
