using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.Hosting;

namespace PricingGrid.Cli;

internal sealed class ServeCommand : Command
{
    private readonly Option<bool> untilInputEnds = new("--until-input-ends")
    {
        Description =
            "Stop when standard input ends, so as not to outlive a program that starts the service on a pipe. Only a flag.",
    };

    public ServeCommand()
        : base(
            "serve",
            "Run the service. Every flag is also an environment variable: --grpc-port is PRICINGGRID_GRPC_PORT."
        )
    {
        foreach (Setting setting in Settings.All.Append(Setting.File))
            Add(setting.Option);
        Add(untilInputEnds);
        SetAction(RunAsync);
    }

    private static void StopAtEndOfInput(IHostApplicationLifetime lifetime)
    {
        var reader = new Thread(() =>
        {
            using Stream input = Console.OpenStandardInput();
            input.CopyTo(Stream.Null);
            lifetime.StopApplication();
        });
        reader.IsBackground = true;
        reader.Start();
    }

    private async Task RunAsync(ParseResult line, CancellationToken stop)
    {
        await using WebApplication app = Hosts.Server(new Settings(line));
        if (line.GetValue(untilInputEnds))
            app.Lifetime.ApplicationStarted.Register(() => StopAtEndOfInput(app.Lifetime));
        await Hosts.RunAsync(app, () => $"Serving JSON at {app.Urls.First()} and gRPC at {app.Urls.Last()}", stop);
    }
}
