using Docker.DotNet.Models;
using DotNet.Testcontainers.Containers;
using Testcontainers.PostgreSql;
using Testcontainers.RabbitMq;

namespace PricingGrid.SystemTests;

/// <summary>The servers by Testcontainers, each on a fixed loopback port so that it survives a restart.</summary>
internal sealed class Containers(IContainer container, Func<string> address) : IDaemon
{
    public string Address => address();

    public string PlainAddress => Address;

    public static async Task<bool> CanRunAsync()
    {
        try
        {
            await using var docker = new Child("docker", ["info"]);
            return await docker.ExitCodeAsync() == 0;
        }
        catch (System.ComponentModel.Win32Exception)
        {
            return false;
        }
    }

    public static IDaemon RabbitMq()
    {
        RabbitMqContainer rabbit = new RabbitMqBuilder("rabbitmq:4").WithCreateParameterModifier(OnLoopback).Build();
        return new Containers(rabbit, rabbit.GetConnectionString);
    }

    public static IDaemon Postgres()
    {
        PostgreSqlContainer postgres = new PostgreSqlBuilder("postgres:17")
            .WithCreateParameterModifier(OnLoopback)
            .Build();
        return new Containers(postgres, postgres.GetConnectionString);
    }

    public Task StartAsync() => container.StartAsync();

    public Task StopAsync() => container.StopAsync();

    public ValueTask DisposeAsync() => container.DisposeAsync();

    private static void OnLoopback(CreateContainerParameters parameters)
    {
        foreach (PortBinding binding in parameters.HostConfig!.PortBindings!.Values.SelectMany(bindings => bindings))
            (binding.HostIP, binding.HostPort) = ("127.0.0.1", $"{Loopback.FreePort()}");
    }
}
