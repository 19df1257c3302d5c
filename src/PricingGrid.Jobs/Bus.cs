using MassTransit;
using Microsoft.Extensions.DependencyInjection;
using PricingGrid.Engine;
using PricingGrid.Storage;

namespace PricingGrid.Jobs;

/// <summary>Sets up MassTransit, in memory or on RabbitMQ, with this process's workers.</summary>
internal static class Bus
{
    /// <summary>The quorum queue from which workers take chunks, and the exchange that feeds it.</summary>
    public const string ChunkQueue = "pricinggrid.chunks";

    /// <summary>The exchange to which gateways publish chunks.</summary>
    public const string ChunkExchange = "pricinggrid.run-chunk";

    // How long running chunks have to finish when the process is told to stop. Kubernetes allows 30 s in all by default.
    private static readonly TimeSpan DrainTime = TimeSpan.FromSeconds(20);

    public static IServiceCollection AddBus(this IServiceCollection services, JobSettings settings)
    {
        services.Configure<MassTransitHostOptions>(host =>
        {
            // In memory, a message sent before its consumer has started is dropped. A broker that is down must not hold up the start.
            host.WaitUntilStarted = settings.Broker is null;
            host.ConsumerStopTimeout = DrainTime;
            host.StopTimeout = DrainTime + TimeSpan.FromSeconds(5);
        });
        return services
            .AddSingleton(settings)
            .AddSingleton<PlanLoader>(provider => provider.GetRequiredService<Planner>().LoadAsync)
            .AddSingleton<ChunkRunner>()
            .AddMassTransit(bus =>
            {
                bus.DisableUsageTelemetry();
                if (settings.Workers > 0)
                    bus.AddConsumer<ChunkConsumer>();
                bus.AddReceiveEndpointObserver<QueueFailureLog>();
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
        BrokerAddress broker,
        JobSettings settings
    )
    {
        rabbit.Host(broker.Host, broker.Port, broker.VirtualHost, host =>
        {
            host.Username(broker.User);
            host.Password(broker.Password);
            if (!broker.UsesTls)
                return;

            // MassTransit's defaults would allow only TLS 1.2, and accept a certificate that no trusted authority signed.
            host.UseSsl(tls =>
            {
                tls.Protocol = BrokerAddress.TlsVersions;
                tls.ServerName = broker.Host;
                tls.CertificateValidationCallback = broker.IsTrusted;
            });
        });

        // The sender declares the queue too, or a chunk sent before any worker has run would go nowhere.
        // MassTransit lets a publisher do so only as its exchange's fallback, so every message takes that way.
        // The queue has no delivery limit of its own: a chunk whose message RabbitMQ 4 drops is sent again when its lease ends.
        rabbit.Message<RunChunk>(message => message.SetEntityName(ChunkExchange));
        rabbit.Publish<RunChunk>(publish =>
        {
            // As release 0.1 declared it, and as the readiness check does. Only the queue holds messages, and it is durable.
            publish.Durable = false;
            publish.AutoDelete = true;
            publish.BindAlternateExchangeQueue(ChunkQueue, ChunkQueue, queue => queue.SetQuorumQueue());
        });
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
        bus.ReceiveEndpoint(ChunkQueue, endpoint =>
        {
            forTransport(endpoint);
            endpoint.PrefetchCount = settings.ChunksInHand;
            endpoint.ConcurrentMessageLimit = settings.ChunksInHand;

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
