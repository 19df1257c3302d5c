using System.Reflection;

namespace PricingGrid.Gateway;

/// <summary>The files that are built into this assembly.</summary>
internal static class Embedded
{
    public static IEnumerable<(string Name, byte[] Content)> Folder(string folder)
    {
        Assembly assembly = typeof(Embedded).Assembly;
        foreach (
            string path in assembly
                .GetManifestResourceNames()
                .Where(path => path.StartsWith($"{folder}/", StringComparison.Ordinal))
                .Order()
        )
        {
            using var file = new BinaryReader(assembly.GetManifestResourceStream(path)!);
            yield return (path[(folder.Length + 1)..], file.ReadBytes((int)file.BaseStream.Length));
        }
    }
}
