using System.Text;
using RabbitMQ.Client;

namespace PricingGrid.SystemTests;

/// <summary>A plain AMQP client, such as a back office would have.</summary>
internal sealed class Amqp(IConnection connection, IChannel channel) : IAsyncDisposable
{
    public IChannel Channel => channel;

    public Version BrokerVersion =>
        Version.Parse(Encoding.ASCII.GetString((byte[])connection.ServerProperties!["version"]!));

    public static async Task<Amqp> ConnectAsync(Infrastructure infrastructure) =>
        await ConnectAsync((await infrastructure.BrokerAsync()).Address);

    public static async Task<Amqp> ConnectAsync(string url)
    {
        IConnection connection = await PricingGrid.Jobs.BrokerAddress.Parse(url).ConnectAsync("test", Token);
        return new Amqp(connection, await connection.CreateChannelAsync(new CreateChannelOptions(true, true), Token));
    }

    public Task<IChannel> NewChannelAsync() => connection.CreateChannelAsync(cancellationToken: Token);

    /// <summary>A queue that goes with this client.</summary>
    public async Task<string> NewQueueAsync() => (await channel.QueueDeclareAsync(cancellationToken: Token)).QueueName;

    public async Task<(IReadOnlyBasicProperties Properties, string Body)> TakeAsync(string queue)
    {
        BasicGetResult? message = null;
        await UntilAsync(async () => (message = await channel.BasicGetAsync(queue, autoAck: true, Token)) is not null);
        return (message!.BasicProperties, Encoding.UTF8.GetString(message.Body.Span));
    }

    /// <summary>Waits until someone consumes from a queue. Asking about one that does not exist yet closes the channel, so each try has its own.</summary>
    public Task UntilConsumedAsync(string queue) =>
        UntilAsync(async () =>
        {
            await using IChannel probe = await NewChannelAsync();
            try
            {
                return await probe.ConsumerCountAsync(queue, Token) > 0;
            }
            catch (RabbitMQ.Client.Exceptions.OperationInterruptedException)
            {
                return false;
            }
        });

    public async ValueTask DisposeAsync()
    {
        await connection.AbortAsync();
        await connection.DisposeAsync();
    }
}
