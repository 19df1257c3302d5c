using PricingGrid.Jobs;
using RabbitMQ.Client;
using RabbitMQ.Client.Events;
using RabbitMQ.Client.Exceptions;

namespace PricingGrid.Gateway;

/// <summary>
/// One connection to the exchange that takes jobs. It uses RabbitMQ's own client, not the bus, because the other side is any AMQP program:
/// a body may be anything at all, and an answer goes bare to a queue that its owner declared.
/// </summary>
internal sealed class EntryChannel(IConnection connection, IChannel channel) : IAsyncDisposable
{
    public const string JobQueue = "pricinggrid.jobs";
    public const string ErrorQueue = "pricinggrid.jobs_error";

    private volatile bool isBroken;

    public bool IsConsuming => channel.IsOpen && !isBroken;

    public string? CloseReason => channel.CloseReason?.ReplyText;

    public static async Task<EntryChannel> OpenAsync(BrokerAddress broker, CancellationToken cancellation)
    {
        IConnection connection = await broker.ConnectAsync("pricinggrid queue entry", cancellation);
        try
        {
            return new EntryChannel(
                connection,
                await connection.CreateChannelAsync(
                    new CreateChannelOptions(
                        publisherConfirmationsEnabled: true,
                        publisherConfirmationTrackingEnabled: true
                    ),
                    cancellation
                )
            );
        }
        catch
        {
            await connection.DisposeAsync();
            throw;
        }
    }

    /// <summary>Acknowledges each message once it has been taken. If that fails, consuming stops, and the broker has it back when this is disposed.</summary>
    public async Task ConsumeAsync(Func<BasicDeliverEventArgs, Task> take, CancellationToken cancellation)
    {
        // Answers and refused messages go through the default exchange. Without that right, a job would run and never be answered.
        await BrokerRights.CheckPublishAsync(connection, exchange: "", cancellation);

        // RabbitMQ 4 would otherwise drop a refused message once it had been looked at and put back 20 times.
        await EnsureQueueAsync(ErrorQueue, new() { ["x-delivery-limit"] = int.MaxValue }, cancellation);

        // A message that brings down every gateway that reads it is set aside too.
        await EnsureQueueAsync(
            JobQueue,
            new()
            {
                ["x-delivery-limit"] = 20,
                ["x-dead-letter-exchange"] = "",
                ["x-dead-letter-routing-key"] = ErrorQueue,
            },
            cancellation
        );
        await channel.ExchangeDeclareAsync(
            JobQueue,
            ExchangeType.Fanout,
            durable: true,
            cancellationToken: cancellation
        );
        await channel.QueueBindAsync(JobQueue, JobQueue, routingKey: "", cancellationToken: cancellation);
        await channel.BasicQosAsync(prefetchSize: 0, prefetchCount: 1, global: false, cancellation);

        var consumer = new AsyncEventingBasicConsumer(channel);
        consumer.ReceivedAsync += async (_, message) =>
        {
            await take(message);
            await channel.BasicAckAsync(message.DeliveryTag, multiple: false, CancellationToken.None);
        };
        consumer.UnregisteredAsync += (_, _) => BreakAsync();
        channel.CallbackExceptionAsync += (_, _) => BreakAsync();
        await channel.BasicConsumeAsync(JobQueue, autoAck: false, consumer, cancellation);
    }

    /// <summary>Puts a refused message in the error queue, with the reason in its header <c>error</c>.</summary>
    public ValueTask KeepAsync(
        ReadOnlyMemory<byte> body,
        string replyTo,
        string correlationId,
        string reason,
        CancellationToken cancellation
    ) =>
        SendAsync(
            ErrorQueue,
            new BasicProperties
            {
                ReplyTo = replyTo,
                CorrelationId = correlationId,
                Headers = new Dictionary<string, object?> { ["error"] = reason },
            },
            body,
            cancellation
        );

    /// <summary>Returns once the broker has confirmed the message.</summary>
    public ValueTask SendAsync(
        string queue,
        BasicProperties properties,
        ReadOnlyMemory<byte> json,
        CancellationToken cancellation
    )
    {
        properties.Persistent = true;
        properties.ContentType = "application/json";
        return channel.BasicPublishAsync(exchange: "", queue, mandatory: false, properties, json, cancellation);
    }

    public async ValueTask DisposeAsync()
    {
        await connection.AbortAsync();
        await channel.DisposeAsync();
        await connection.DisposeAsync();
    }

    /// <summary>
    /// Declares a quorum queue unless it exists. One that an earlier release or an operator declared is used as it is,
    /// since the broker refuses to declare a queue again with other arguments.
    /// </summary>
    private async Task EnsureQueueAsync(
        string name,
        Dictionary<string, object?> arguments,
        CancellationToken cancellation
    )
    {
        if (await QueueExistsAsync(name, cancellation))
            return;

        arguments["x-queue-type"] = "quorum";
        await channel.QueueDeclareAsync(
            name,
            durable: true,
            exclusive: false,
            autoDelete: false,
            arguments,
            cancellationToken: cancellation
        );
    }

    private async Task<bool> QueueExistsAsync(string name, CancellationToken cancellation)
    {
        // The broker closes a channel that asks about a missing queue, so the question has its own.
        await using IChannel probe = await connection.CreateChannelAsync(cancellationToken: cancellation);
        try
        {
            await probe.QueueDeclarePassiveAsync(name, cancellation);
            return true;
        }
        catch (OperationInterruptedException refusal) when (refusal.ShutdownReason?.ReplyCode == Constants.NotFound)
        {
            return false;
        }
    }

    private Task BreakAsync()
    {
        isBroken = true;
        return Task.CompletedTask;
    }
}
