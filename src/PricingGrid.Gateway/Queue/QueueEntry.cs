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
    // An answer stays far below the 16 MiB that RabbitMQ 4 allows a message.
    private const int MaxErrorDetailBytes = 1 << 20;

    private static readonly TimeSpan PollInterval = TimeSpan.FromMilliseconds(250);
    private static readonly TimeSpan ReconnectDelay = TimeSpan.FromSeconds(2);

    // As over HTTP, a field that has its default is written too.
    private static readonly JsonFormatter JobJson = new(JsonFormatter.Settings.Default.WithFormatDefaultValues(true));

    private volatile string? pauseReason = "It has not yet connected to the broker.";

    /// <summary>Why jobs are not being taken from the broker; null while they are.</summary>
    public string? PauseReason => pauseReason;

    protected override async Task ExecuteAsync(CancellationToken stopping)
    {
        while (true)
        {
            try
            {
                await ServeUntilDisconnectedAsync(stopping);
            }
            catch (Exception failure) when (!stopping.IsCancellationRequested)
            {
                string reason = BrokerFailure.Describe(failure);
                if (reason != pauseReason)
                    LogPaused(reason);
                pauseReason = reason;
            }

            await Task.Delay(ReconnectDelay, stopping);
        }
    }

    private async Task ServeUntilDisconnectedAsync(CancellationToken stopping)
    {
        await using EntryChannel channel = await EntryChannel.OpenAsync(settings.Broker!, stopping);
        await channel.ConsumeAsync(message => TakeAsync(channel, message, stopping), stopping);
        pauseReason = null;

        while (channel.IsConsuming)
        {
            Reply[] due = await StoreRetry.UntilAvailableAsync(
                () => replies.ClaimAsync(settings.Lease, stopping),
                stopping
            );
            foreach (Reply reply in due)
                await AnswerAsync(channel, reply, stopping);
            await Task.Delay(PollInterval, stopping);
        }

        throw new IOException($"The channel to the broker has closed. {channel.CloseReason}");
    }

    private async Task TakeAsync(EntryChannel channel, BasicDeliverEventArgs message, CancellationToken stopping)
    {
        Tenant.Current = settings.QueueTenant;
        using Activity? span = Instruments.Traces.StartActivity(
            "take job",
            ActivityKind.Consumer,
            SendersTrace(message)
        );
        string replyTo = Address(message.BasicProperties.ReplyTo);
        string correlationId = Address(message.BasicProperties.CorrelationId);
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
                BadRequestException refusal => refusal.ToStatus(MaxErrorDetailBytes),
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

    /// <summary>The W3C trace context in a message's headers, or else the default, which starts a new trace.</summary>
    private static ActivityContext SendersTrace(BasicDeliverEventArgs message)
    {
        IDictionary<string, object?>? headers = message.BasicProperties.Headers;
        if (headers is null || !headers.TryGetValue("traceparent", out object? header) || header is not byte[] text)
            return default;
        return ActivityContext.TryParse(
            Encoding.ASCII.GetString(text),
            traceState: null,
            isRemote: true,
            out ActivityContext trace
        )
            ? trace
            : default;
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
