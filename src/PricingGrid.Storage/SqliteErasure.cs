using System.Data.Common;
using Dapper;
using Microsoft.Data.Sqlite;

namespace PricingGrid.Storage;

/// <summary>
/// Takes deleted rows out of a SQLite store's files. Every connection overwrites what it deletes, by <c>secure_delete</c>,
/// but that misses two places: the write-ahead log, and the gap in a page from which SQLite once moved the row to another.
/// </summary>
internal static class SqliteErasure
{
    // Rewriting holds up every writer, so after a deletion it is done only where it takes about a second.
    private const long MaxBytesRewrittenAfterDeletion = 128 << 20;

    /// <summary>A file from before <c>secure_delete</c> holds all that was deleted from it. It is rewritten once, which its user_version then records.</summary>
    public static void OnOpening(DbConnection connection, DataFolder folder)
    {
        if (connection.ExecuteScalar<long>("PRAGMA user_version") > 0)
            return;

        bool isNew = connection.ExecuteScalar<long>("SELECT COUNT(*) FROM sqlite_schema") == 0;
        if (isNew || TryRewrite(connection, folder))
            connection.Execute("PRAGMA user_version = 1");
        if (!isNew)
            EmptyLog(connection);
    }

    public static void AfterDeletion(DbConnection connection, DataFolder folder)
    {
        if (BytesInUse(connection) <= MaxBytesRewrittenAfterDeletion)
            TryRewrite(connection, folder);
        EmptyLog(connection);
    }

    /// <summary>Does nothing if a long reader, such as a backup, still needs the log after two seconds.</summary>
    public static void EmptyLog(DbConnection connection) =>
        connection.Execute("PRAGMA busy_timeout = 2000; PRAGMA wal_checkpoint(TRUNCATE)");

    /// <summary>False, with the store as it was, if there is no room or another process has it locked.</summary>
    private static bool TryRewrite(DbConnection connection, DataFolder folder)
    {
        // VACUUM writes one copy of the data to a temporary file, and another to the log.
        if (folder.FreeBytes < 2 * BytesInUse(connection))
            return false;
        try
        {
            connection.Execute("VACUUM");
            return true;
        }
        catch (SqliteException)
        {
            return false;
        }
    }

    private static long BytesInUse(DbConnection connection) =>
        connection.ExecuteScalar<long>(
            "SELECT (page_count - freelist_count) * page_size FROM pragma_page_count, pragma_freelist_count, pragma_page_size"
        );
}
