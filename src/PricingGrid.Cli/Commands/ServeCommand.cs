using Microsoft.AspNetCore.Builder;

namespace PricingGrid.Cli;

internal sealed class ServeCommand : Command
{
    public ServeCommand()
        : base(
            "serve",
            "Run the service. Every flag is also an environment variable: --grpc-port is PRICINGGRID_GRPC_PORT."
        )
    {
        foreach (Setting setting in Settings.All.Append(Setting.File))
            Add(setting.Option);
        SetAction(
            async (line, stop) =>
            {
                await using WebApplication app = Hosts.Server(new Settings(line));
                await Hosts.RunAsync(
                    app,
                    () => $"Serving JSON at {app.Urls.First()} and gRPC at {app.Urls.Last()}",
                    stop
                );
            }
        );
    }
}
