using MassTransit;
using Microsoft.Extensions.DependencyInjection;
using PricingGrid.Storage;

namespace PricingGrid.Jobs;

/// <summary>Sets up MassTransit, in memory or on RabbitMQ, with this process's workers.</summary>
internal static class Bus
{
    private const string Queue = "pricinggrid.chunks";

    // How long running chunks have to finish when the process is told to stop. Kubernetes allows 30 s in all by default.
    private static readonly TimeSpan Drain = TimeSpan.FromSeconds(20);

    public static IServiceCollection AddBus(this IServiceCollection services, JobSettings settings)
    {
        // In memory, a message sent before its consumer has started is dropped. A broker that is down must not hold up the start.
        services.Configure<MassTransitHostOptions>(host =>
            (host.WaitUntilStarted, host.ConsumerStopTimeout, host.StopTimeout) = (
                settings.Broker is null,
                Drain,
                Drain + TimeSpan.FromSeconds(5)
            )
        );
        return services
            .AddSingleton(settings)
            .AddSingleton<ChunkRunner>()
            .AddMassTransit(bus =>
            {
                bus.DisableUsageTelemetry();
                if (settings.Workers > 0)
                    bus.AddConsumer<ChunkConsumer>();
                if (settings.Broker is { } broker)
                    bus.UsingRabbitMq((context, rabbit) => UseRabbitMq(context, rabbit, broker, settings));
                else
                    bus.UsingInMemory((context, memory) => AddWorkers(context, memory, settings, _ => { }));
            });
    }

    /// <summary>What a gateway does for jobs besides answering calls.</summary>
    public static IServiceCollection AddDispatch(this IServiceCollection services) =>
        services.AddHostedService<ChunkDispatcher>().AddHostedService<RetentionCleaner>();

    private static void UseRabbitMq(
        IBusRegistrationContext context,
        IRabbitMqBusFactoryConfigurator rabbit,
        Uri broker,
        JobSettings settings
    )
    {
        bool isTls = broker.Scheme == "amqps";
        string virtualHost = broker.AbsolutePath.Length > 1 ? Uri.UnescapeDataString(broker.AbsolutePath[1..]) : "/";
        rabbit.Host(
            broker.IdnHost,
            (ushort)(
                broker.Port > 0 ? broker.Port
                : isTls ? 5671
                : 5672
            ),
            virtualHost,
            host =>
            {
                if (broker.UserInfo.Split(':', 2) is [var user, var password])
                {
                    host.Username(Uri.UnescapeDataString(user));
                    host.Password(Uri.UnescapeDataString(password));
                }

                // MassTransit's default would accept a certificate that no trusted authority signed.
                if (isTls)
                    host.UseSsl(tls =>
                        tls.EnforcePolicyErrors(System.Net.Security.SslPolicyErrors.RemoteCertificateChainErrors)
                    );
            }
        );

        // The sender declares the queue too, or a chunk sent before any worker has run would go nowhere.
        // MassTransit lets a publisher do so only as its exchange's fallback, so every message takes that way.
        rabbit.Message<RunChunk>(message => message.SetEntityName("pricinggrid.run-chunk"));
        rabbit.Publish<RunChunk>(publish =>
            publish.BindAlternateExchangeQueue(Queue, Queue, queue => queue.SetQuorumQueue())
        );
        AddWorkers(context, rabbit, settings, endpoint =>
        {
            endpoint.SetQuorumQueue();
            endpoint.ConfigureConsumeTopology = false;
        });
    }

    private static void AddWorkers<T>(
        IBusRegistrationContext context,
        IBusFactoryConfigurator<T> bus,
        JobSettings settings,
        Action<T> forTransport
    )
        where T : IReceiveEndpointConfigurator
    {
        if (settings.Workers == 0)
            return;
        bus.ReceiveEndpoint(Queue, endpoint =>
        {
            forTransport(endpoint);
            endpoint.PrefetchCount = settings.Workers;
            endpoint.ConcurrentMessageLimit = settings.Workers;

            // The chunk's row outlives any message, and is sent again when its lease ends.
            endpoint.DiscardFaultedMessages();
            endpoint.PublishFaults = false;
            endpoint.ConfigureConsumer<ChunkConsumer>(context);
        });
    }

    /// <summary>The message is acknowledged when this returns, which is after the result is stored.</summary>
    internal sealed class ChunkConsumer(ChunkRunner runner) : IConsumer<RunChunk>
    {
        public Task Consume(ConsumeContext<RunChunk> context) =>
            runner.RunAsync(
                new ChunkKey(context.Message.Job, context.Message.Chunk),
                context.ReceiveContext.Redelivered,
                context.CancellationToken
            );
    }
}
