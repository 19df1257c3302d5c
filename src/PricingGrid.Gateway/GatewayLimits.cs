using Google.Protobuf;
using Google.Protobuf.Reflection;
using PricingGrid.Formats;

namespace PricingGrid.Gateway;

/// <summary>How large a request may be.</summary>
/// <param name="MaxMessageBytes">One message or uploaded file.</param>
/// <param name="MaxUnpackedBytes">An uploaded workbook once unpacked.</param>
internal sealed record GatewayLimits(int MaxMessageBytes, long MaxUnpackedBytes)
{
    /// <summary>Room for the fields around a file of the largest size.</summary>
    public const int Envelope = 4096;

    /// <summary>Base64 makes a file a third longer.</summary>
    public long MostJsonBytes(MessageDescriptor type) =>
        IsUpload(type) || type == SubmitJobRequest.Descriptor ? MaxMessageBytes * 4L / 3 + Envelope : MaxMessageBytes;

    /// <summary>Reads a request's JSON strictly, if it is not too large.</summary>
    public IMessage Parse(MessageDescriptor type, ReadOnlySpan<byte> json)
    {
        IMessage request = json.Length <= MostJsonBytes(type) ? StrictJson.Parse(type, json) : throw TooLarge(type);
        return json.Length > MaxMessageBytes && request is SubmitJobRequest { Bulk: null or { File: null } }
            ? throw TooLarge(type)
            : request;
    }

    public BadRequestException TooLarge(MessageDescriptor type) =>
        new(
            IsUpload(type) ? "content" : "",
            $"The request is too large: one message or file may have {MaxMessageBytes:N0} bytes."
                + (
                    type == SubmitJobRequest.Descriptor
                        ? " Send a larger book with the bulk command, or on gRPC's SubmitBulk stream."
                        : ""
                )
        );

    private static bool IsUpload(MessageDescriptor type) =>
        type.Fields.InDeclarationOrder().Any(field => field.FieldType == FieldType.Bytes);
}
