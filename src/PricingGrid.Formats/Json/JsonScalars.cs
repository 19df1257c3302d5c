using System.Buffers.Text;
using System.Text;
using System.Text.Json;
using Google.Protobuf;
using Google.Protobuf.Reflection;

namespace PricingGrid.Formats;

/// <summary>Reads the JSON token at which a reader stands as a field's value, for every type of field but a message.</summary>
internal static class JsonScalars
{
    private const long LargestExactWhole = (1L << 53) - 1;

    /// <summary>Null if the token is not a value of the field.</summary>
    public static object? Read(FieldDescriptor field, ref Utf8JsonReader json) =>
        (field.FieldType, json.TokenType) switch
        {
            (FieldType.Enum, _) => ReadEnum(field.EnumType, ref json),
            (FieldType.Bool, JsonTokenType.True or JsonTokenType.False) => json.GetBoolean(),
            (FieldType.String, JsonTokenType.String) => json.GetString(),
            (FieldType.Bytes, JsonTokenType.String) => ReadBase64(ref json),
            (FieldType.Double, JsonTokenType.Number) => ReadFinite(ref json),
            (FieldType.Int32, JsonTokenType.Number) => (int?)ReadWhole(ref json, int.MaxValue),
            (FieldType.Int64, JsonTokenType.Number) when json.TryGetInt64(out long whole) => whole,
            (FieldType.Int64, JsonTokenType.Number) => ReadWhole(ref json, LargestExactWhole),
            (FieldType.Int64, JsonTokenType.String) when long.TryParse(json.GetString(), out long whole) => whole,
            _ => null,
        };

    /// <summary>Why <see cref="Read"/> gave null.</summary>
    public static string Explain(FieldDescriptor field, ref Utf8JsonReader json)
    {
        if (field.FieldType != FieldType.Enum)
            return $"It must be {Expected(field.FieldType)}, not {Describe(ref json)}.";

        IEnumerable<string> names = field.EnumType.Values.Skip(1).Select(value => value.Name);
        return $"{Describe(ref json)} is not one of its values: {string.Join(", ", names)}.";
    }

    /// <summary>The token as an error shows it.</summary>
    public static string Describe(ref Utf8JsonReader json) =>
        json.TokenType switch
        {
            JsonTokenType.StartObject => "an object",
            JsonTokenType.StartArray => "a list",
            JsonTokenType.String => Text.Quoted(json.GetString()!),
            _ => Text.Quoted(Encoding.UTF8.GetString(json.ValueSpan))[1..^1],
        };

    private static object? ReadEnum(EnumDescriptor type, ref Utf8JsonReader json)
    {
        EnumValueDescriptor? value = json.TokenType switch
        {
            JsonTokenType.String => type.FindValueByName(json.GetString()),
            JsonTokenType.Number when json.TryGetInt32(out int number) => type.FindValueByNumber(number),
            _ => null,
        };
        return value is null ? null : Enum.ToObject(type.ClrType, value.Number);
    }

    private static double? ReadFinite(ref Utf8JsonReader json) =>
        json.TryGetDouble(out double value) && double.IsFinite(value) ? value : null;

    /// <summary>A whole number however it is written: 100000, 100000.0, 1e5.</summary>
    private static long? ReadWhole(ref Utf8JsonReader json, long largest) =>
        ReadFinite(ref json) is { } value && double.IsInteger(value) && Math.Abs(value) <= largest ? (long)value : null;

    /// <summary>Protobuf's JSON allows either alphabet, with or without padding. <c>Base64Url</c> would take % for padding too.</summary>
    private static ByteString? ReadBase64(ref Utf8JsonReader json)
    {
        Span<byte> text = new byte[json.ValueSpan.Length];
        text = text[..json.CopyString(text)];
        text.Replace((byte)'+', (byte)'-');
        text.Replace((byte)'/', (byte)'_');
        if (text.Contains((byte)'%') || !Base64Url.IsValid(text))
            return null;
        return UnsafeByteOperations.UnsafeWrap(Base64Url.DecodeFromUtf8(text));
    }

    private static string Expected(FieldType type) =>
        type switch
        {
            FieldType.Bool => "true or false",
            FieldType.String => "text in quotes",
            FieldType.Bytes => "base64 text",
            FieldType.Double => "a finite number, with no quotes",
            FieldType.Int32 => $"a whole number up to {int.MaxValue}, with no quotes",
            _ => "a whole number",
        };
}
