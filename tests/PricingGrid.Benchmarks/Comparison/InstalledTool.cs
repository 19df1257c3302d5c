namespace PricingGrid.Benchmarks;

/// <summary>The program as a user has it: packed from this checkout, and so precompiled, and installed as a .NET tool.</summary>
internal static class InstalledTool
{
    private static readonly Lazy<Task<string>> Installed = new(InstallAsync);

    /// <summary>The path of the command. The first call installs it.</summary>
    public static Task<string> PathAsync() => Installed.Value;

    private static async Task<string> InstallAsync()
    {
        (string project, string feed, string tool) = (
            Path.Combine(Checkout(), "src", "PricingGrid.Cli"),
            Shell.Folder("feed"),
            Shell.Folder("tool")
        );

        // The portable package would not be installed here, and is slow to make.
        string platform = (
            await Shell.RunAsync("dotnet", "msbuild", project, "-getProperty:NETCoreSdkPortableRuntimeIdentifier")
        ).Trim();
        await Shell.RunAsync(
            "dotnet",
            "pack",
            project,
            "--output",
            feed,
            "--disable-build-servers",
            $"-p:ToolPackageRuntimeIdentifiers={platform}"
        );
        await Shell.RunAsync("dotnet", "tool", "install", "pricinggrid", "--tool-path", tool, "--source", feed);
        return Directory.GetFiles(tool).Single();
    }

    private static string Checkout()
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (!File.Exists(Path.Combine(folder.FullName, "PricingGrid.sln")))
            folder = folder.Parent
                ?? throw new InvalidOperationException("The comparison must be run from a checkout.");
        return folder.FullName;
    }
}
