using Google.Protobuf;
using Google.Protobuf.Reflection;
using Google.Protobuf.WellKnownTypes;
using Google.Rpc;
using Grpc.Core;
using Status = Google.Rpc.Status;

namespace PricingGrid.Gateway;

/// <summary>How a bad request reaches its caller: INVALID_ARGUMENT, with every wrong field in <c>google.rpc.BadRequest</c>.</summary>
internal static class Errors
{
    // The status travels in a trailer, twice over, and gRPC clients drop trailers beyond 8 KB.
    private const int MaxDetailBytes = 3500,
        LongestMessage = 700;

    public static TypeRegistry DetailTypes { get; } = TypeRegistry.FromMessages(BadRequest.Descriptor);

    public static JsonFormatter Json { get; } = new(JsonFormatter.Settings.Default.WithTypeRegistry(DetailTypes));

    public static Status ToStatus(this RpcException failure) =>
        new() { Code = (int)failure.StatusCode, Message = failure.Status.Detail };

    public static Status ToStatus(this BadRequestException refusal, int mostBytes = int.MaxValue)
    {
        var details = new BadRequest();
        foreach ((string field, string description) in refusal.Violations)
        {
            details.FieldViolations.Add(
                new BadRequest.Types.FieldViolation
                {
                    Field = field,
                    Description = Shortened(description, mostBytes / 2),
                }
            );
            if (details.CalculateSize() > mostBytes && details.FieldViolations.Count > 1)
            {
                details.FieldViolations[^1] = new()
                {
                    Description =
                        $"{refusal.Violations.Count - details.FieldViolations.Count + 1} more faults are left out.",
                };
                break;
            }
        }

        return new Status
        {
            Code = (int)Code.InvalidArgument,
            Message = Shortened(refusal.Message, LongestMessage),
            Details = { Any.Pack(details) },
        };
    }

    public static RpcException ToRpcException(this BadRequestException refusal) =>
        refusal.ToStatus(MaxDetailBytes).ToRpcException();

    private static string Shortened(string text, int length) =>
        text.Length <= length ? text : $"{text[..(char.IsHighSurrogate(text[length - 1]) ? length - 1 : length)]}…";
}
