using Dapper;

namespace PricingGrid.Storage;

/// <summary>Single statements, each on a connection of its own.</summary>
internal static class SqlShortcuts
{
    /// <summary>Runs a query, and returns its rows.</summary>
    public static Task<IEnumerable<T>> QueryAsync<T>(
        this Database database,
        string sql,
        object? values,
        CancellationToken cancellation
    ) => database.ReadAsync(connection => connection.QueryAsync<T>(sql, values), cancellation);

    /// <summary>Runs a query, and returns the first value of its first row, or the default if it has none.</summary>
    public static Task<T?> QueryValueAsync<T>(
        this Database database,
        string sql,
        object? values,
        CancellationToken cancellation
    ) => database.ReadAsync(connection => connection.ExecuteScalarAsync<T>(sql, values), cancellation);

    /// <summary>Commits one statement, and returns the number of rows that it changed.</summary>
    public static Task<int> ExecuteAsync(
        this Database database,
        string sql,
        object? values,
        CancellationToken cancellation
    ) => database.WriteAsync(connection => connection.ExecuteAsync(sql, values), cancellation);

    /// <summary>Commits one statement, and returns the rows of its RETURNING clause.</summary>
    public static Task<IEnumerable<T>> ExecuteReturningAsync<T>(
        this Database database,
        string sql,
        object? values,
        CancellationToken cancellation
    ) => database.WriteAsync(connection => connection.QueryAsync<T>(sql, values), cancellation);
}
