using System.Diagnostics;
using System.Text;
using Google.Protobuf;
using Grpc.Core;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using PricingGrid.Jobs;
using PricingGrid.Storage;
using RabbitMQ.Client;
using RabbitMQ.Client.Events;
using RabbitMQ.Client.Exceptions;
using Status = Google.Rpc.Status;

namespace PricingGrid.Gateway;

/// <summary>
/// Starts jobs from plain JSON on the broker, and answers when they end. A message is acknowledged only once its job
/// and the answer that is owed are stored, so any gateway can give that answer.
/// </summary>
internal sealed partial class QueueEntry(
    JobSubmitter submitter,
    JobStore jobs,
    ReplyStore replies,
    JobSettings settings,
    GatewayLimits limits,
    ILogger<QueueEntry> log
) : BackgroundService
{
    private static readonly TimeSpan LookAgain = TimeSpan.FromMilliseconds(250),
        Reconnect = TimeSpan.FromSeconds(2);

    // As over HTTP, a field that has its default is written too.
    private static readonly JsonFormatter JobJson = new(JsonFormatter.Settings.Default.WithFormatDefaultValues(true));

    protected override async Task ExecuteAsync(CancellationToken stopping)
    {
        for (bool isFailing = false; ; await Task.Delay(Reconnect, stopping))
        {
            try
            {
                await using EntryChannel channel = await EntryChannel.OpenAsync(settings.Broker!, stopping);
                isFailing = false;
                await channel.ConsumeAsync(message => TakeAsync(channel, message, stopping), stopping);
                for (; channel.IsConsuming; await Task.Delay(LookAgain, stopping))
                {
                    foreach (
                        Reply reply in await StoreRetry.UntilAvailableAsync(
                            () => replies.ClaimAsync(settings.Lease, stopping),
                            stopping
                        )
                    )
                        await AnswerAsync(channel, reply, stopping);
                }
            }
            catch (Exception failure) when (!stopping.IsCancellationRequested)
            {
                if (!isFailing)
                    LogPaused(FailureReason.Of(failure));
                isFailing = true;
            }
        }
    }

    private async Task TakeAsync(EntryChannel channel, BasicDeliverEventArgs message, CancellationToken stopping)
    {
        Tenant.Current = settings.QueueTenant;
        using Activity? span = Instruments.Traces.StartActivity("take job", ActivityKind.Consumer);
        (string replyTo, string correlationId) = (
            Address(message.BasicProperties.ReplyTo),
            Address(message.BasicProperties.CorrelationId)
        );
        try
        {
            var request = (SubmitJobRequest)limits.Parse(SubmitJobRequest.Descriptor, message.Body.Span);
            Job job = await StoreRetry.UntilAvailableAsync(() => submitter.SubmitAsync(request, stopping), stopping);
            if (replyTo.Length > 0)
                await StoreRetry.UntilAvailableAsync(
                    () => replies.AddAsync(job.Id, replyTo, correlationId, stopping),
                    stopping
                );
        }
        catch (Exception failure) when (!stopping.IsCancellationRequested)
        {
            Status error = failure switch
            {
                BadRequestException refusal => refusal.ToStatus(),
                RpcException refusal => refusal.ToStatus(),
                _ => new Status { Code = (int)StatusCode.Internal, Message = "The gateway has a fault; see its log." },
            };

            // The reason may quote a birth date, so it stays out of the log.
            LogRefused(error.Code == (int)StatusCode.Internal ? failure : null, (StatusCode)error.Code);
            await channel.KeepAsync(message.Body, replyTo, correlationId, error.Message, stopping);
            if (replyTo.Length > 0)
                await TryReplyAsync(channel, replyTo, correlationId, error, stopping);
        }
    }

    private async Task AnswerAsync(EntryChannel channel, Reply reply, CancellationToken stopping)
    {
        Tenant.Current = settings.QueueTenant;
        IMessage answer;
        try
        {
            answer = await jobs.GetAsync(reply.Job, stopping);
        }
        catch (RpcException deleted) when (deleted.StatusCode == StatusCode.NotFound)
        {
            answer = deleted.ToStatus();
        }

        if (await TryReplyAsync(channel, reply.ReplyTo, reply.CorrelationId, answer, stopping))
            await replies.RemoveAsync(reply, stopping);
    }

    /// <summary>False if the caller's queue refuses it, which must hold up nobody else.</summary>
    private static async Task<bool> TryReplyAsync(
        EntryChannel channel,
        string replyTo,
        string correlationId,
        IMessage answer,
        CancellationToken stopping
    )
    {
        var properties = new BasicProperties
        {
            CorrelationId = correlationId.Length > 0 ? correlationId : null,
            Type = answer is Job ? "job" : "error",
        };
        try
        {
            await channel.SendAsync(
                replyTo,
                properties,
                Encoding.UTF8.GetBytes((answer is Job ? JobJson : Errors.Json).Format(answer)),
                stopping
            );
            return true;
        }
        catch (PublishException)
        {
            return false;
        }
    }

    // Bytes that are not UTF-8 grow as they are decoded, and may then be too long to send back.
    private static string Address(string? text) =>
        text is not null && Encoding.UTF8.GetByteCount(text) <= byte.MaxValue ? text : "";

    [LoggerMessage(LogLevel.Warning, "Jobs cannot be taken from the broker for now. {Reason}")]
    private partial void LogPaused(string reason);

    [LoggerMessage(
        LogLevel.Warning,
        "A message on the broker was refused as {Status}. It is in the error queue, with the reason."
    )]
    private partial void LogRefused(Exception? fault, StatusCode status);
}
