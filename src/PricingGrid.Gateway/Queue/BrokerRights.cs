using PricingGrid.Jobs;
using RabbitMQ.Client;

namespace PricingGrid.Gateway;

/// <summary>Finds out what the broker's user may do by trying it, since AMQP has no way to ask. Each check throws the broker's refusal.</summary>
internal static class BrokerRights
{
    /// <summary>Declares what the bus declares before it sends its first chunk, and checks that it may publish there.</summary>
    public static async Task CheckSendingChunksAsync(IConnection connection, CancellationToken cancellation)
    {
        await using IChannel channel = await connection.CreateChannelAsync(cancellationToken: cancellation);
        var fallback = new Dictionary<string, object?> { ["alternate-exchange"] = Bus.ChunkQueue };
        var quorum = new Dictionary<string, object?> { ["x-queue-type"] = "quorum" };

        await channel.ExchangeDeclareAsync(
            Bus.ChunkQueue,
            ExchangeType.Fanout,
            durable: true,
            cancellationToken: cancellation
        );
        await channel.ExchangeDeclareAsync(
            Bus.ChunkExchange,
            ExchangeType.Fanout,
            durable: false,
            autoDelete: true,
            arguments: fallback,
            cancellationToken: cancellation
        );
        await channel.QueueDeclareAsync(
            Bus.ChunkQueue,
            durable: true,
            exclusive: false,
            autoDelete: false,
            quorum,
            cancellationToken: cancellation
        );
        await channel.QueueBindAsync(Bus.ChunkQueue, Bus.ChunkQueue, routingKey: "", cancellationToken: cancellation);
        await CheckPublishAsync(connection, Bus.ChunkExchange, cancellation);
    }

    /// <summary>Publishes in a transaction and rolls it back, so the broker checks the right and delivers nothing.</summary>
    public static async Task CheckPublishAsync(IConnection connection, string exchange, CancellationToken cancellation)
    {
        await using IChannel channel = await connection.CreateChannelAsync(cancellationToken: cancellation);
        await channel.TxSelectAsync(cancellation);
        await channel.BasicPublishAsync(exchange, routingKey: "", body: ReadOnlyMemory<byte>.Empty, cancellation);
        await channel.TxRollbackAsync(cancellation);
    }
}
