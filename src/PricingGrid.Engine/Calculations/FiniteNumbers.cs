using System.Buffers;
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
        var fields = new WireFields(bytes);
        while (fields.MoveNext())
        {
            bool isNotFinite = fields.AsDouble is { } number && !double.IsFinite(number);
            if (!isNotFinite && !fields.HasLength)
                continue;

            FieldDescriptor? field = type.FindFieldByNumber(fields.Number);
            if (field?.FieldType == FieldType.Double && (isNotFinite || !AreFinite(fields.Value)))
                return field.JsonName;
            if (field?.FieldType == FieldType.Message && FindIn(field.MessageType, fields.Value) is { } inner)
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
}
