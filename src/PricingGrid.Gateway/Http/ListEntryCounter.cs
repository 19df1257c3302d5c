using Google.Protobuf;
using Google.Protobuf.Reflection;
using PricingGrid.Formats;

namespace PricingGrid.Gateway;

/// <summary>
/// Counts the list entries of a message in binary without building it. Google.Protobuf has no such limit, and no public way
/// to step into a nested message. Damaged bytes are passed over, and left for the real parser to refuse.
/// </summary>
internal sealed class ListEntryCounter
{
    // The parser's own limit.
    private const int MaxDepth = 100;

    private long entriesLeft;

    private ListEntryCounter(ListEntryLimit limit) => entriesLeft = limit.MaxEntries;

    /// <summary>The JSON path of the field at which the limit is passed, or null if it is not.</summary>
    public static string? FindExcess(MessageDescriptor type, ReadOnlySpan<byte> message, ListEntryLimit limit) =>
        new ListEntryCounter(limit).Count(type, message, depth: 0);

    private string? Count(MessageDescriptor type, ReadOnlySpan<byte> rest, int depth)
    {
        while (!rest.IsEmpty && depth < MaxDepth)
        {
            uint tag = ReadVarint(ref rest);
            FieldDescriptor? field = type.FindFieldByNumber(WireFormat.GetTagFieldNumber(tag));
            ReadOnlySpan<byte> value = ReadValue(WireFormat.GetTagWireType(tag), ref rest);

            // The parser keeps a field that it does not know, so that takes memory as an entry does.
            if (field is null || ListEntryLimit.AppliesTo(field))
            {
                // Each byte of a packed list of enums is one entry.
                entriesLeft -= field?.FieldType == FieldType.Enum ? Math.Max(1, value.Length) : 1;
                if (entriesLeft < 0)
                    return field?.JsonName ?? "";
            }

            if (field?.FieldType == FieldType.Message && Count(field.MessageType, value, depth + 1) is { } inner)
                return inner.Length > 0 ? $"{field.JsonName}.{inner}" : field.JsonName;
        }

        return null;
    }

    /// <summary>Passes over a value, and returns its bytes if it is one that has a length.</summary>
    private static ReadOnlySpan<byte> ReadValue(WireFormat.WireType type, scoped ref ReadOnlySpan<byte> rest)
    {
        switch (type)
        {
            case WireFormat.WireType.LengthDelimited:
                uint length = ReadVarint(ref rest);
                return Take(length, ref rest);
            case WireFormat.WireType.Varint:
                ReadVarint(ref rest);
                break;
            case WireFormat.WireType.Fixed64:
                Take(sizeof(long), ref rest);
                break;
            case WireFormat.WireType.Fixed32:
                Take(sizeof(int), ref rest);
                break;
        }

        return [];
    }

    private static ReadOnlySpan<byte> Take(uint length, scoped ref ReadOnlySpan<byte> rest)
    {
        ReadOnlySpan<byte> taken = rest[..(int)Math.Min(length, rest.Length)];
        rest = rest[taken.Length..];
        return taken;
    }

    /// <summary>Seven bits a byte, lowest first; a byte's top bit says that another follows. Like the parser, it keeps 32 bits.</summary>
    private static uint ReadVarint(scoped ref ReadOnlySpan<byte> rest)
    {
        uint value = 0;
        for (int shift = 0; !rest.IsEmpty; shift += 7)
        {
            byte next = rest[0];
            rest = rest[1..];
            if (shift is >= 0 and < 32)
                value |= (uint)(next & 0x7F) << shift;
            if (next < 0x80)
                break;
        }

        return value;
    }
}
