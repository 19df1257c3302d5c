using Grpc.Core;

namespace PricingGrid.Jobs;

/// <summary>The text of a failure, as a log or a job's error shows it.</summary>
internal static class FailureReason
{
    public static string Of(Exception failure) => failure is RpcException call ? call.Status.Detail : failure.Message;
}
