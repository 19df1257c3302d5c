namespace PricingGrid.SystemTests;

/// <summary>PostgreSQL and PgBouncer refuse to run as root, so a test that is root runs them as the user <c>postgres</c>.</summary>
internal static class PostgresUser
{
    public static async Task TakeOwnershipAsync(TempFolder folder)
    {
        if (Environment.IsPrivilegedProcess)
            Assert.True(await Child.SucceedsAsync(new Child("chown", ["-R", "postgres", folder.Path])));
    }

    public static Child Run(TempFolder folder, string program, params string[] arguments) =>
        Environment.IsPrivilegedProcess
            ? new Child(
                "setpriv",
                ["--reuid=postgres", "--regid=postgres", "--init-groups", program, .. arguments],
                folder: folder.Path
            )
            : new Child(program, arguments, folder: folder.Path);
}
