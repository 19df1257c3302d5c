using System.Collections;
using System.Text;
using System.Text.Json;
using System.Text.Unicode;
using Google.Protobuf;
using Google.Protobuf.Reflection;

namespace PricingGrid.Formats;

/// <summary>
/// Reads a message from JSON, refusing by name all that protobuf's own readers let pass:
/// unknown and repeated fields, unknown enum values, wrong types and numbers that are not finite.
/// A null is an absent field, except for a figure: JavaScript and pandas write NaN as null, which must not price at a default.
/// </summary>
/// <remarks>
/// It reads token by token, so it needs no memory but the message's own. Each method that reads a value is called
/// with the reader on that value's first token, and leaves it on the last.
/// </remarks>
internal sealed class StrictJson
{
    private const int MaxFaults = 100;
    private const int MaxDepth = 32;

    private readonly List<Violation> faults = [];
    private readonly JsonPath path = new();
    private readonly ListEntryLimit limit;
    private int listEntries;

    private StrictJson(ListEntryLimit limit) => this.limit = limit;

    private bool HasEnoughFaults => faults.Count >= MaxFaults;

    public static T Parse<T>(ReadOnlySpan<byte> content)
        where T : IMessage, new() => (T)Parse(new T().Descriptor, content);

    public static IMessage Parse(MessageDescriptor type, ReadOnlySpan<byte> content) =>
        Parse(type, content, ListEntryLimit.None);

    public static IMessage Parse(MessageDescriptor type, ReadOnlySpan<byte> content, ListEntryLimit limit)
    {
        try
        {
            var json = new Utf8JsonReader(AsUtf8(content), new JsonReaderOptions { MaxDepth = MaxDepth });
            var reader = new StrictJson(limit);
            json.Read();
            IMessage? message = reader.ReadMessage(type, ref json);

            // This throws if anything follows the request.
            json.Read();
            return reader.faults.Count == 0 ? message! : throw new BadRequestException(reader.faults);
        }
        catch (JsonException fault)
        {
            string place = $"line {fault.LineNumber + 1}, column {fault.BytePositionInLine + 1}";
            string cause = content.IsEmpty
                ? "It is empty."
                : fault.Message.Split(" LineNumber:")[0].Replace(" Change the reader options.", "");
            throw new BadRequestException("", $"The request is not valid JSON, at {place}. {cause}");
        }
        catch (InvalidOperationException)
        {
            throw new BadRequestException(
                "",
                "The request is not valid JSON: a string holds half of a surrogate pair."
            );
        }
    }

    /// <summary>The usual request is UTF-8 already, and is not copied. Zero bytes are a sign of UTF-16.</summary>
    private static ReadOnlySpan<byte> AsUtf8(ReadOnlySpan<byte> content)
    {
        bool isPlainUtf8 = Utf8.IsValid(content) && !content.Contains((byte)0) && !content.StartsWith("\uFEFF"u8);
        return isPlainUtf8 ? content : Encoding.UTF8.GetBytes(TextFile.Decode(content));
    }

    private static FieldDescriptor? FindField(MessageDescriptor type, string name)
    {
        IList<FieldDescriptor> fields = type.Fields.InDeclarationOrder();
        for (int i = 0; i < fields.Count; i++)
        {
            if (fields[i].JsonName == name || fields[i].Name == name)
                return fields[i];
        }

        return null;
    }

    /// <summary>Moves to the value of an object's next property, and returns its name. Null at the object's end.</summary>
    private string? NextProperty(ref Utf8JsonReader json)
    {
        while (json.Read() && json.TokenType != JsonTokenType.EndObject)
        {
            if (HasEnoughFaults)
            {
                json.Skip();
                continue;
            }

            string name = json.GetString()!;
            json.Read();
            return name;
        }

        return null;
    }

    private IMessage? ReadMessage(MessageDescriptor type, ref Utf8JsonReader json)
    {
        if (!IsObject(ref json))
            return null;

        IMessage message = type.Parser.ParseFrom(ByteString.Empty);
        Span<bool> isGiven = stackalloc bool[type.Fields.InDeclarationOrder().Count];
        Span<bool> hasValue = stackalloc bool[isGiven.Length];
        while (NextProperty(ref json) is { } name)
        {
            FieldDescriptor? field = FindField(type, name);
            path.EnterField(field?.JsonName ?? Text.Quoted(name)[1..^1]);
            if (field is null)
            {
                string[] known = [.. type.Fields.InDeclarationOrder().Select(each => each.JsonName)];
                Refuse($"There is no such field. {Spelling.Suggest(name, known)}", ref json);
            }
            else if (isGiven[field.Index])
            {
                Refuse("It is given twice.", ref json);
            }
            else
            {
                isGiven[field.Index] = true;
                hasValue[field.Index] = json.TokenType != JsonTokenType.Null;
                ReadField(message, field, ref json);
            }

            path.Leave();
        }

        if (message is Basis { Id.Length: > 0 } namedBasis)
            BasisJson.OmitZeros(namedBasis, hasValue);
        return message;
    }

    private void ReadField(IMessage message, FieldDescriptor field, ref Utf8JsonReader json)
    {
        if (json.TokenType == JsonTokenType.Null)
        {
            if (field is { FieldType: FieldType.Double, IsRepeated: false })
                Refuse("It must be a finite number, not null; leave the field out for its default.", ref json);
        }
        else if (field.RealContainingOneof?.Accessor.GetCaseFieldDescriptor(message) is { } other)
        {
            Refuse($"It cannot be given together with {other.JsonName}.", ref json);
        }
        else if (field.IsMap)
        {
            ReadMap((IDictionary)field.Accessor.GetValue(message), field.MessageType.Fields[2], ref json);
        }
        else if (field.IsRepeated)
        {
            ReadList((IList)field.Accessor.GetValue(message), field, ref json);
        }
        else if (ReadValue(field, ref json) is { } value)
        {
            field.Accessor.SetValue(message, value);
        }
    }

    private void ReadList(IList list, FieldDescriptor field, ref Utf8JsonReader json)
    {
        if (json.TokenType != JsonTokenType.StartArray)
        {
            Refuse($"It must be a list, […], not {JsonScalars.Describe(ref json)}.", ref json);
            return;
        }

        for (int index = 0; json.Read() && json.TokenType != JsonTokenType.EndArray; index++)
        {
            if (HasEnoughFaults)
            {
                json.Skip();
                continue;
            }

            if (ListEntryLimit.AppliesTo(field))
                CountListEntry();
            path.EnterIndex(index);
            if (ReadValue(field, ref json) is { } value)
                list.Add(value);
            path.Leave();
        }
    }

    /// <summary>Reads a map whose keys are text.</summary>
    private void ReadMap(IDictionary map, FieldDescriptor valueField, ref Utf8JsonReader json)
    {
        if (!IsObject(ref json))
            return;

        while (NextProperty(ref json) is { } key)
        {
            CountListEntry();
            path.EnterKey(key);
            if (map.Contains(key))
                Refuse("It is given twice.", ref json);
            else if (ReadValue(valueField, ref json) is { } value)
                map.Add(key, value);
            path.Leave();
        }
    }

    /// <summary>Null if the value is refused.</summary>
    private object? ReadValue(FieldDescriptor field, ref Utf8JsonReader json)
    {
        if (field.FieldType == FieldType.Message)
            return ReadMessage(field.MessageType, ref json);

        object? value = JsonScalars.Read(field, ref json);
        if (value is null)
            Refuse(JsonScalars.Explain(field, ref json), ref json);
        return value;
    }

    /// <summary>Refuses a value that is not an object.</summary>
    private bool IsObject(ref Utf8JsonReader json)
    {
        if (json.TokenType == JsonTokenType.StartObject)
            return true;

        string subject = path.IsRoot ? "The request" : "It";
        Refuse($"{subject} must be a JSON object, {{…}}, not {JsonScalars.Describe(ref json)}.", ref json);
        return false;
    }

    private void CountListEntry()
    {
        listEntries++;
        if (listEntries > limit.MaxEntries)
            throw limit.Refusal(path.ToString());
    }

    /// <summary>Notes a fault at the current path, and passes over the value.</summary>
    private void Refuse(string description, ref Utf8JsonReader json)
    {
        faults.Add(new Violation(path.ToString(), description));
        json.Skip();
    }
}
