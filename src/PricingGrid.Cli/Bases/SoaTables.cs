using PricingGrid.Formats;

namespace PricingGrid.Cli;

/// <summary>The tables of the Society of Actuaries, which <c>soa:2585</c> names by number. A table is downloaded once.</summary>
internal static class SoaTables
{
    public const string Prefix = "soa:";

    private const string MirrorVariable = "PRICINGGRID_SOA_URL";
    private const string DefaultAddress = "https://mort.soa.org/data/t{id}.xml";

    public static bool IsName(string name) => name.StartsWith(Prefix, StringComparison.OrdinalIgnoreCase);

    public static string Describe(string name) => $"table {NumberOf(name)} of the Society of Actuaries";

    /// <summary>The path of the table's file, which is downloaded unless it is already kept.</summary>
    public static async Task<string> FetchAsync(string name, Downloads downloads, CancellationToken cancellation)
    {
        int number = NumberOf(name);
        string fileName = $"soa-{number}.xml";
        if (File.Exists(downloads.PathOf(fileName)))
            return downloads.PathOf(fileName);

        Uri address = downloads.Address(MirrorVariable, DefaultAddress, ("{id}", $"{number}"));
        var file = new PublishedFile(Describe(name), address, fileName);
        byte[] content = await downloads.GetAsync(file, downloads.Patience, cancellation);

        // A page of a proxy or a firewall, or half a file, must not be kept as the table.
        if (!IsWholeTable(content))
            throw downloads.Failure(file, "what came is not a whole XTbML table.");
        return await downloads.KeepAsync(file, content, cancellation);
    }

    private static bool IsWholeTable(byte[] content) =>
        TextFile.Decode(content).Contains("</XTbML>", StringComparison.OrdinalIgnoreCase);

    private static int NumberOf(string name) =>
        name[Prefix.Length..] is var digits && digits.All(char.IsAsciiDigit) && int.TryParse(digits, out int number)
            ? number
            : throw new BadRequestException("", $"{Text.Quoted(name)} is not the number of a table, like soa:2585.");
}
