using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.Hosting;

namespace PricingGrid.Cli;

internal sealed class WorkerCommand : Command
{
    public WorkerCommand()
        : base(
            "worker",
            "Run chunks of jobs from RabbitMQ. Every flag is also an environment variable: --broker is PRICINGGRID_BROKER."
        )
    {
        Setting[] settings =
        [
            Settings.Broker,
            Settings.Database,
            Settings.Workers,
            Settings.Lease,
            Settings.Host,
            Settings.WorkerPort,
            OperatorSettings.RequireAuth,
            OperatorSettings.TlsCertificate,
            OperatorSettings.TlsKey,
            OperatorSettings.OtlpEndpoint,
            OperatorSettings.LogFormat,
            Setting.File,
        ];
        foreach (Setting setting in settings)
            Add(setting.Option);
        SetAction(
            async (line, stop) =>
            {
                using IHost host = Hosts.Worker(new Settings(line));
                await Hosts.RunAsync(
                    host,
                    () =>
                        host is WebApplication app
                            ? $"Waiting for chunks. Health and metrics are at {app.Urls.Single()}"
                            : "Waiting for chunks.",
                    stop
                );
            }
        );
    }
}
