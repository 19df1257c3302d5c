using Google.Protobuf.Reflection;

namespace PricingGrid.Formats;

/// <summary>
/// The most entries that all the lists of one message may have together. A limit on bytes is not enough:
/// an empty row takes two or three bytes in a request, and over a hundred in memory.
/// </summary>
internal readonly record struct ListEntryLimit(int MaxEntries)
{
    public static ListEntryLimit None => new(int.MaxValue);

    /// <summary>Lists of numbers and texts are not counted, since they take little more room in memory than in a request.</summary>
    public static bool AppliesTo(FieldDescriptor field) =>
        field is { IsRepeated: true, FieldType: FieldType.Message or FieldType.Enum };

    public BadRequestException Refusal(string path) =>
        new(
            path,
            $"There are too many entries: the lists of one message may have {MaxEntries:N0} together. "
                + "Send a larger book with the bulk command, or on gRPC's SubmitBulk stream."
        );
}
