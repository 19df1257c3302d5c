using System.Globalization;
using System.Text;

namespace PricingGrid.Api;

/// <summary>
/// Whose work is being done. It flows with the call or the chunk, and the stores read it themselves,
/// so a new service cannot forget to keep tenants apart.
/// </summary>
internal static class Tenant
{
    /// <summary>Every caller of an open service.</summary>
    public const string Default = "default";

    public const string Rule = "it must be text of 1 to 255 visible characters, with spaces only between them";

    private static readonly AsyncLocal<string?> Flowing = new();

    /// <summary>Once set, it holds until the asynchronous method that set it returns. Work that nobody owns fails.</summary>
    public static string Current
    {
        get => Flowing.Value ?? throw new InvalidOperationException("This work has no tenant.");
        set => Flowing.Value = value;
    }

    /// <summary>Identity providers name tenants as <c>/acme</c>, <c>auth0|123</c> or a URL. A name is compared exactly, and is only ever data.</summary>
    public static bool IsName(string name) =>
        name.Length is > 0 and <= 255 && name.Trim() == name && name.EnumerateRunes().All(IsVisibleOrSpace);

    public static string Checked(string name, string field) =>
        IsName(name)
            ? name
            : throw new BadRequestException(field, $"{Text.Quoted(name)} cannot name a tenant; {Rule}.");

    // The replacement character stands for any broken text, so two names that differ could be stored as one.
    private static bool IsVisibleOrSpace(Rune character) =>
        character.Value == ' '
        || !(
            Rune.IsWhiteSpace(character)
            || character == Rune.ReplacementChar
            || Rune.GetUnicodeCategory(character) is UnicodeCategory.Control or UnicodeCategory.Format
        );
}
