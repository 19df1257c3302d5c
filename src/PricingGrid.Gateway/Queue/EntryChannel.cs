using RabbitMQ.Client;
using RabbitMQ.Client.Events;

namespace PricingGrid.Gateway;

/// <summary>
/// One connection to the exchange that takes jobs. It uses RabbitMQ's own client, not the bus, because the other side is any AMQP program:
/// a body may be anything at all, and an answer goes bare to a queue that its owner declared.
/// </summary>
internal sealed class EntryChannel(IConnection connection, IChannel channel) : IAsyncDisposable
{
    public const string Entry = "pricinggrid.jobs",
        Refused = "pricinggrid.jobs_error";

    private volatile bool isBroken;

    public bool IsConsuming => channel.IsOpen && !isBroken;

    public static Task<IConnection> ConnectAsync(Uri broker, string name, CancellationToken cancellation)
    {
        var factory = new ConnectionFactory
        {
            Uri = broker,
            AutomaticRecoveryEnabled = false,
            ClientProvidedName = name,
        };

        // The client's default would accept a certificate for another host.
        factory.Ssl.AcceptablePolicyErrors = System.Net.Security.SslPolicyErrors.None;
        return factory.CreateConnectionAsync(cancellation);
    }

    public static async Task<EntryChannel> OpenAsync(Uri broker, CancellationToken cancellation)
    {
        IConnection connection = await ConnectAsync(broker, "pricinggrid queue entry", cancellation);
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
        await DeclareQueueAsync(Refused, [], cancellation);

        // A message that brings down every gateway that reads it is set aside too.
        await DeclareQueueAsync(
            Entry,
            new()
            {
                ["x-delivery-limit"] = 20,
                ["x-dead-letter-exchange"] = "",
                ["x-dead-letter-routing-key"] = Refused,
            },
            cancellation
        );
        await channel.ExchangeDeclareAsync(Entry, ExchangeType.Fanout, durable: true, cancellationToken: cancellation);
        await channel.QueueBindAsync(Entry, Entry, routingKey: "", cancellationToken: cancellation);
        await channel.BasicQosAsync(prefetchSize: 0, prefetchCount: 1, global: false, cancellation);

        var consumer = new AsyncEventingBasicConsumer(channel);
        consumer.ReceivedAsync += async (_, message) =>
        {
            await take(message);
            await channel.BasicAckAsync(message.DeliveryTag, multiple: false, CancellationToken.None);
        };
        consumer.UnregisteredAsync += (_, _) => BreakAsync();
        channel.CallbackExceptionAsync += (_, _) => BreakAsync();
        await channel.BasicConsumeAsync(Entry, autoAck: false, consumer, cancellation);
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
            Refused,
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
        (properties.Persistent, properties.ContentType) = (true, "application/json");
        return channel.BasicPublishAsync(exchange: "", queue, mandatory: false, properties, json, cancellation);
    }

    public async ValueTask DisposeAsync()
    {
        await connection.AbortAsync();
        await channel.DisposeAsync();
        await connection.DisposeAsync();
    }

    private Task<QueueDeclareOk> DeclareQueueAsync(
        string name,
        Dictionary<string, object?> arguments,
        CancellationToken cancellation
    )
    {
        arguments["x-queue-type"] = "quorum";
        return channel.QueueDeclareAsync(
            name,
            durable: true,
            exclusive: false,
            autoDelete: false,
            arguments,
            cancellationToken: cancellation
        );
    }

    private Task BreakAsync()
    {
        isBroken = true;
        return Task.CompletedTask;
    }
}
