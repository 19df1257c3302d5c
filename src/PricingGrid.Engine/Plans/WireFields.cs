using System.Buffers.Binary;
using System.Runtime.CompilerServices;
using Google.Protobuf;

namespace PricingGrid.Engine;

/// <summary>Steps through the fields of a protobuf message that this program encoded, without decoding them.</summary>
internal ref struct WireFields(ReadOnlySpan<byte> message)
{
    private const int BitsPerByte = 7;
    private const byte HasMore = 1 << BitsPerByte;

    private readonly ReadOnlySpan<byte> message = message;
    private int valueStart;
    private WireFormat.WireType type;

    /// <summary>The field's number in its proto file.</summary>
    public int Number { get; private set; }

    /// <summary>Whether the field is a text, a nested message or a packed list.</summary>
    public readonly bool HasLength => type == WireFormat.WireType.LengthDelimited;

    /// <summary>The field's value if it has the eight bytes of a double, and otherwise null.</summary>
    public readonly double? AsDouble =>
        type == WireFormat.WireType.Fixed64
            ? BinaryPrimitives.ReadDoubleLittleEndian(message[(End - sizeof(double))..])
            : null;

    /// <summary>Where the field ends in the message.</summary>
    public int End { get; private set; }

    /// <summary>The bytes of a field that has a length. Empty for any other.</summary>
    public readonly ReadOnlySpan<byte> Value => message[valueStart..End];

    public bool MoveNext()
    {
        if (End == message.Length)
            return false;

        uint tag = ReadVarint();
        Number = WireFormat.GetTagFieldNumber(tag);
        type = WireFormat.GetTagWireType(tag);
        if (HasLength)
        {
            int length = (int)ReadVarint();
            valueStart = End;
            End += length;
        }
        else
        {
            End += LengthOfValue();
            valueStart = End;
        }

        return true;
    }

    private readonly int LengthOfValue() =>
        type switch
        {
            WireFormat.WireType.Fixed64 => sizeof(long),
            WireFormat.WireType.Fixed32 => sizeof(int),
            WireFormat.WireType.Varint => 1 + message[End..].IndexOfAnyInRange((byte)0, (byte)(HasMore - 1)),

            // No known field is a group, and unknown fields are encoded last.
            _ => message.Length - End,
        };

    // Nearly every tag and length is one byte.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private uint ReadVarint() => message[End] < HasMore ? message[End++] : ReadLongVarint();

    private uint ReadLongVarint()
    {
        uint value = 0;
        for (int shift = 0; ; shift += BitsPerByte)
        {
            byte next = message[End++];
            value |= (uint)(next & (HasMore - 1)) << shift;
            if (next < HasMore)
                return value;
        }
    }
}
