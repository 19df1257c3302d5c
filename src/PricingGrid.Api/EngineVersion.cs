using System.Reflection;

namespace PricingGrid.Api;

/// <summary>The version of this build and, where it was built from a clone, its commit: <c>0.1.0+3ebdb9a…</c>.</summary>
internal static class EngineVersion
{
    public const string Header = "pricinggrid-engine-version";

    public static string Current { get; } =
        typeof(EngineVersion)
            .Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()!
            .InformationalVersion;
}
