using System.Buffers;
using System.Buffers.Binary;
using System.Runtime.InteropServices;
using Google.Protobuf;
using Google.Protobuf.Reflection;

namespace PricingGrid.Engine;

/// <summary>
/// The last check of every call's answer: none may hold NaN or infinity. It reads the encoded message, since walking
/// the fields by reflection would cost more than a quote does.
/// </summary>
internal static class FiniteNumbers
{
    /// <summary>Refuses the request if its answer holds a number that is not finite.</summary>
    public static void Check(object? answer)
    {
        if (answer is not IMessage message || IsFiniteQuote(message))
            return;

        int size = message.CalculateSize();
        byte[] buffer = ArrayPool<byte>.Shared.Rent(size);
        message.WriteTo(buffer.AsSpan(0, size));
        string? path = FindIn(message.Descriptor, buffer.AsSpan(0, size));
        ArrayPool<byte>.Shared.Return(buffer);
        if (path is not null)
            throw new BadRequestException(
                "basis",
                $"On this basis the answer's {path} is too large or too small to be computed. Look for a slip in the interest, such as a jump in a curve's forward rates, or in the mortality."
            );
    }

    /// <summary>
    /// Quotes are passed without protobuf's descriptors, which take longer to build than all the rest of a <c>quote</c> command's work.
    /// A sum is finite only if each of its terms is.
    /// </summary>
    private static bool IsFiniteQuote(IMessage answer) =>
        answer switch
        {
            QuoteResponse quote => double.IsFinite(
                quote.Price
                    + quote.Income
                    + quote.Premium
                    + quote.Payment
                    + quote.IncomeValue
                    + quote.DeathBenefitValue
                    + quote.AnnualPremium
            ),
            BatchQuoteResponse batch => batch.Outcomes.All(each => each.Quote is null || IsFiniteQuote(each.Quote)),
            _ => false,
        };

    /// <summary>The path of the first such number, or null.</summary>
    private static string? FindIn(MessageDescriptor type, ReadOnlySpan<byte> bytes)
    {
        while (!bytes.IsEmpty)
        {
            uint tag = (uint)ReadVarint(ref bytes);
            WireFormat.WireType wireType = WireFormat.GetTagWireType(tag);
            if (wireType == WireFormat.WireType.Varint)
            {
                ReadVarint(ref bytes);
                continue;
            }

            int length = wireType switch
            {
                WireFormat.WireType.Fixed64 => sizeof(double),
                WireFormat.WireType.Fixed32 => sizeof(float),
                _ => (int)ReadVarint(ref bytes),
            };
            ReadOnlySpan<byte> value = bytes[..length];
            bytes = bytes[length..];
            if (
                wireType == WireFormat.WireType.Fixed64
                && double.IsFinite(BinaryPrimitives.ReadDoubleLittleEndian(value))
            )
                continue;

            FieldDescriptor? field = type.FindFieldByNumber(WireFormat.GetTagFieldNumber(tag));
            if (field?.FieldType == FieldType.Double && !AreFinite(value))
                return field.JsonName;
            if (field?.FieldType == FieldType.Message && FindIn(field.MessageType, value) is { } inner)
                return $"{field.JsonName}.{inner}";
        }

        return null;
    }

    private static bool AreFinite(ReadOnlySpan<byte> packed)
    {
        foreach (double number in MemoryMarshal.Cast<byte, double>(packed))
        {
            if (!double.IsFinite(number))
                return false;
        }

        return true;
    }

    /// <summary>Seven bits to a byte, the lowest first. A byte's top bit says that another follows.</summary>
    private static ulong ReadVarint(ref ReadOnlySpan<byte> bytes)
    {
        ulong value = 0;
        for (int i = 0; ; i++)
        {
            value |= (ulong)(bytes[i] & 0x7F) << (7 * i);
            if (bytes[i] < 0x80)
            {
                bytes = bytes[(i + 1)..];
                return value;
            }
        }
    }
}
