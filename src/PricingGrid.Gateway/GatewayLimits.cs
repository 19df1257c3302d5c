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

    // The counts are about as many as fit if each can be priced: in binary, such a row of a book takes at least 15 bytes,
    // and such a quote of a batch at least 41.
    private const int ListEntriesPerMebibyte = 75_000;
    private const int BatchQuotesPerMebibyte = 25_000;
    private const int DefaultMebibytes = 16;

    public ListEntryLimit ListEntries => new(ListEntriesPerMebibyte * MebibytesForCounts);

    public int MaxBatchQuotes => BatchQuotesPerMebibyte * MebibytesForCounts;

    /// <summary>One gRPC message, with any file in it.</summary>
    public int MaxGrpcBytes => MaxMessageBytes + Envelope;

    // The counts grow with a limit on size above the default, and do not shrink with one below it.
    private int MebibytesForCounts => Math.Max(DefaultMebibytes, MaxMessageBytes >> 20);

    /// <summary>The longest JSON of a request. Base64 makes a file a third longer.</summary>
    public long MaxJsonBytes(MessageDescriptor type)
    {
        bool mayHoldFile = IsUpload(type) || type == SubmitJobRequest.Descriptor;
        return mayHoldFile ? MaxMessageBytes * 4L / 3 + Envelope : MaxMessageBytes;
    }

    /// <summary>Reads a request's JSON strictly, if it is not too large.</summary>
    public IMessage Parse(MessageDescriptor type, ReadOnlySpan<byte> json)
    {
        if (json.Length > MaxJsonBytes(type))
            throw TooLarge(type);

        IMessage request = StrictJson.Parse(type, json, ListEntries);
        bool isJobWithoutFile = request is SubmitJobRequest job && (job.Bulk?.File ?? job.Valuation?.File) is null;
        if (isJobWithoutFile && json.Length > MaxMessageBytes)
            throw TooLarge(type);
        return request;
    }

    public BadRequestException TooLarge(MessageDescriptor type)
    {
        string reason = $"The request is too large: one message or file may have {MaxMessageBytes:N0} bytes.";
        if (type == SubmitJobRequest.Descriptor)
            reason += " Send a larger book with the bulk or value command, or on gRPC's SubmitBulk stream.";
        return new BadRequestException(IsUpload(type) ? "content" : "", reason);
    }

    private static bool IsUpload(MessageDescriptor type) =>
        type.Fields.InDeclarationOrder().Any(field => field.FieldType == FieldType.Bytes);
}
