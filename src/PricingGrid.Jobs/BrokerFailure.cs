using MassTransit;
using RabbitMQ.Client.Exceptions;

namespace PricingGrid.Jobs;

/// <summary>The cause of a failure to use the broker, which its clients wrap in general words.</summary>
internal static class BrokerFailure
{
    public static string Describe(Exception failure) =>
        failure switch
        {
            RabbitMqConnectionException { InnerException: { } cause } => Describe(cause),
            OperationInterruptedException { ShutdownReason: { } refusal } => refusal.ReplyText,
            BrokerUnreachableException => $"The broker cannot be reached. {failure.GetBaseException().Message}",
            OperationCanceledException => "The broker does not answer.",
            _ => FailureReason.Of(failure),
        };
}
