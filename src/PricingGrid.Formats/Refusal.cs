namespace PricingGrid.Formats;

/// <summary>Why a file cannot be read, under the request field that would put it right.</summary>
internal static class Refusal
{
    public static BadRequestException OfContent(string cause) => new("content", cause);

    public static BadRequestException OfSelect(string field, string cause) => new($"select.{field}", cause);

    /// <summary>Cuts between characters, never inside a surrogate pair.</summary>
    public static string Shorten(string text, int length) =>
        text.Length <= length ? text : text[..(char.IsHighSurrogate(text[length - 1]) ? length - 1 : length)] + "…";
}
