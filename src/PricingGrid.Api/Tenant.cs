namespace PricingGrid.Api;

/// <summary>
/// Whose work is being done. It flows with the call or the chunk, and the stores read it themselves,
/// so a new service cannot forget to keep tenants apart.
/// </summary>
internal static class Tenant
{
    /// <summary>Every caller of an open service.</summary>
    public const string Default = "default";

    public const string Rule = "it must have 1 to 100 letters, digits, dots, hyphens and underscores";

    private static readonly AsyncLocal<string?> Flowing = new();

    /// <summary>Once set, it holds until the asynchronous method that set it returns. Work that nobody owns fails.</summary>
    public static string Current
    {
        get => Flowing.Value ?? throw new InvalidOperationException("This work has no tenant.");
        set => Flowing.Value = value;
    }

    public static bool IsName(string name) =>
        name.Length is > 0 and <= 100
        && name.All(letter => char.IsAsciiLetterOrDigit(letter) || letter is '.' or '-' or '_');

    public static string Checked(string name, string field) =>
        IsName(name)
            ? name
            : throw new BadRequestException(field, $"{Text.Quoted(name)} cannot name a tenant; {Rule}.");
}
