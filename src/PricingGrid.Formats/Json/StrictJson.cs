using System.Buffers.Text;
using System.Collections;
using System.Text.Json;
using Google.Protobuf;
using Google.Protobuf.Reflection;

namespace PricingGrid.Formats;

/// <summary>
/// Reads a message from JSON, refusing by name all that protobuf's own readers let pass:
/// unknown and repeated fields, unknown enum values, wrong types and numbers that are not finite.
/// A null is an absent field, except for a figure: JavaScript and pandas write NaN as null, which must not price at a default.
/// </summary>
internal sealed class StrictJson
{
    private const int MostFaults = 100,
        Deepest = 32;
    private const long LargestExactWhole = (1L << 53) - 1;

    private readonly List<Violation> faults = [];

    public static T Parse<T>(ReadOnlySpan<byte> content)
        where T : IMessage, new() => (T)Parse(new T().Descriptor, content);

    public static IMessage Parse(MessageDescriptor type, ReadOnlySpan<byte> content)
    {
        try
        {
            using var document = JsonDocument.Parse(
                TextFile.Decode(content),
                new JsonDocumentOptions { MaxDepth = Deepest }
            );
            var reader = new StrictJson();
            IMessage? message = reader.ReadMessage(type, document.RootElement, path: "");
            return reader.faults.Count == 0 ? message! : throw new BadRequestException(reader.faults);
        }
        catch (JsonException fault)
        {
            string cause = content.IsEmpty
                ? "It is empty."
                : fault.Message.Split(" LineNumber:")[0].Replace(" Change the reader options.", "");
            throw new BadRequestException(
                "",
                $"The request is not valid JSON, at line {fault.LineNumber + 1}, column {fault.BytePositionInLine + 1}. {cause}"
            );
        }
        catch (InvalidOperationException)
        {
            throw new BadRequestException(
                "",
                "The request is not valid JSON: a string holds half of a surrogate pair."
            );
        }
    }

    private IMessage? ReadMessage(MessageDescriptor type, JsonElement json, string path)
    {
        if (json.ValueKind != JsonValueKind.Object)
            return Refuse<IMessage>(
                path,
                $"{(path.Length == 0 ? "The request" : "It")} must be a JSON object, {{…}}, not {Shown(json)}."
            );

        IMessage message = type.Parser.ParseFrom(ByteString.Empty);
        HashSet<FieldDescriptor> seen = [];
        foreach (JsonProperty property in json.EnumerateObject().TakeWhile(_ => faults.Count < MostFaults))
        {
            string name = property.Name;
            FieldDescriptor? field = type
                .Fields.InDeclarationOrder()
                .FirstOrDefault(each => each.JsonName == name || each.Name == name);
            string at = $"{path}{(path.Length > 0 ? "." : "")}{field?.JsonName ?? Text.Quoted(name)[1..^1]}";
            if (field is null)
                Refuse<object>(
                    at,
                    $"There is no such field. {Spelling.Suggest(name, [.. type.Fields.InDeclarationOrder().Select(each => each.JsonName)])}"
                );
            else if (!seen.Add(field))
                Refuse<object>(at, "It is given twice.");
            else if (property.Value.ValueKind != JsonValueKind.Null)
                ReadField(message, field, property.Value, at);
            else if (field is { FieldType: FieldType.Double, IsRepeated: false })
                Refuse<object>(at, "It must be a finite number, not null; leave the field out for its default.");
        }

        if (message is Basis { Id.Length: > 0 } namedBasis)
            BasisJson.OmitZeros(namedBasis, json);
        return message;
    }

    private void ReadField(IMessage message, FieldDescriptor field, JsonElement json, string path)
    {
        if (field.RealContainingOneof?.Accessor.GetCaseFieldDescriptor(message) is { } other)
        {
            Refuse<object>(path, $"It cannot be given together with {other.JsonName}.");
        }
        else if (field.IsMap)
        {
            ReadMap((IDictionary)field.Accessor.GetValue(message), field.MessageType.Fields[2], json, path);
        }
        else if (!field.IsRepeated)
        {
            if (ReadValue(field, json, path) is { } value)
                field.Accessor.SetValue(message, value);
        }
        else if (json.ValueKind != JsonValueKind.Array)
        {
            Refuse<object>(path, $"It must be a list, […], not {Shown(json)}.");
        }
        else
        {
            var list = (IList)field.Accessor.GetValue(message);
            foreach (
                (int i, JsonElement item) in json.EnumerateArray().Index().TakeWhile(_ => faults.Count < MostFaults)
            )
            {
                if (ReadValue(field, item, $"{path}[{i}]") is { } value)
                    list.Add(value);
            }
        }
    }

    /// <summary>Reads a map whose keys are text.</summary>
    private void ReadMap(IDictionary map, FieldDescriptor valueField, JsonElement json, string path)
    {
        if (json.ValueKind != JsonValueKind.Object)
        {
            Refuse<object>(path, $"It must be a JSON object, {{…}}, not {Shown(json)}.");
            return;
        }

        foreach (JsonProperty entry in json.EnumerateObject().TakeWhile(_ => faults.Count < MostFaults))
        {
            string at = $"{path}[{Text.Quoted(entry.Name)}]";
            if (map.Contains(entry.Name))
                Refuse<object>(at, "It is given twice.");
            else if (ReadValue(valueField, entry.Value, at) is { } value)
                map.Add(entry.Name, value);
        }
    }

    private object? ReadValue(FieldDescriptor field, JsonElement json, string path) =>
        (field.FieldType, json.ValueKind) switch
        {
            (FieldType.Message, _) => ReadMessage(field.MessageType, json, path),
            (FieldType.Enum, _) => ReadEnum(field.EnumType, json, path),
            (FieldType.Bool, JsonValueKind.True or JsonValueKind.False) => json.GetBoolean(),
            (FieldType.String, JsonValueKind.String) => json.GetString(),
            (FieldType.Bytes, JsonValueKind.String) when FromBase64(json.GetString()!) is { } bytes => bytes,
            (FieldType.Double, JsonValueKind.Number) when double.IsFinite(json.GetDouble()) => json.GetDouble(),
            (FieldType.Int32, JsonValueKind.Number) when Whole(json, int.MaxValue) is { } whole => (int)whole,
            (FieldType.Int64, JsonValueKind.Number or JsonValueKind.String)
                when long.TryParse(json.ToString(), out long whole) => whole,
            (FieldType.Int64, JsonValueKind.Number) when Whole(json, LargestExactWhole) is { } whole => whole,
            _ => Refuse<object>(path, $"It must be {Expected(field.FieldType)}, not {Shown(json)}."),
        };

    private object? ReadEnum(EnumDescriptor type, JsonElement json, string path)
    {
        EnumValueDescriptor? value = json.ValueKind switch
        {
            JsonValueKind.String => type.FindValueByName(json.GetString()),
            JsonValueKind.Number when json.TryGetInt32(out int number) => type.FindValueByNumber(number),
            _ => null,
        };
        return value is not null
            ? Enum.ToObject(type.ClrType, value.Number)
            : Refuse<object>(
                path,
                $"{Shown(json)} is not one of its values: {string.Join(", ", type.Values.Skip(1).Select(each => each.Name))}."
            );
    }

    /// <summary>A whole number however it is written: 100000, 100000.0, 1e5.</summary>
    private static long? Whole(JsonElement json, long largest) =>
        json.GetDouble() is var value && double.IsInteger(value) && Math.Abs(value) <= largest ? (long)value : null;

    /// <summary>Protobuf's JSON allows either alphabet, with or without padding. <c>Base64Url</c> would take % for padding too.</summary>
    private static ByteString? FromBase64(string text)
    {
        string urlSafe = text.Replace('+', '-').Replace('/', '_');
        return !text.Contains('%') && Base64Url.IsValid(urlSafe)
            ? UnsafeByteOperations.UnsafeWrap(Base64Url.DecodeFromChars(urlSafe))
            : null;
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

    private static string Shown(JsonElement json) =>
        json.ValueKind switch
        {
            JsonValueKind.Object => "an object",
            JsonValueKind.Array => "a list",
            JsonValueKind.String => Text.Quoted(json.GetString()!),
            _ => Text.Quoted(json.GetRawText())[1..^1],
        };

    private T? Refuse<T>(string path, string description)
        where T : class
    {
        faults.Add(new Violation(path, description));
        return null;
    }
}
