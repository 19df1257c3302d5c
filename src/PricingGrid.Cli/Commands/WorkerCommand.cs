using Microsoft.Extensions.Hosting;

namespace PricingGrid.Cli;

internal sealed class WorkerCommand : Command
{
    public WorkerCommand() : base("worker", "Run chunks of jobs from RabbitMQ. Every flag is also an environment variable: --broker is PRICINGGRID_BROKER.")
    {
        foreach (Setting setting in new[] { Settings.Broker, Settings.Database, Settings.Workers, Settings.Lease, Setting.File })
            Add(setting.Option);
        SetAction(async (line, stop) =>
        {
            using IHost host = Hosts.Worker(new Settings(line));
            await Hosts.RunAsync(host, () => "Waiting for chunks.", stop);
        });
    }
}
