using PricingGrid.Formats;
using PricingGrid.Gateway;

namespace PricingGrid.Cli;

/// <summary>The picture that <c>--plot</c> names. What cannot be drawn is refused before the sweep runs.</summary>
internal sealed class PlotOutput : IAsyncDisposable
{
    private readonly Measure measure;
    private readonly PlotFile file;

    public PlotOutput(string path, Sweep sweep, string? measureName)
    {
        _ = Thinning.DrawnAxes(sweep, "--plot");
        measure = Thinning.DrawnMeasure(
            sweep,
            measureName is null ? Measure.Unspecified : Named(measureName),
            "--plot-measure"
        );
        file = new PlotFile(path);
    }

    public async Task WriteAsync(Connection connection, string id, CancellationToken cancellation)
    {
        var request = new GetPlotRequest
        {
            Id = id,
            Measure = measure,
            MaxPoints = Thinning.MaxPoints,
        };
        SweepPlot sweep = (
            await new PageService.PageServiceClient(connection.Channel).GetPlotAsync(
                request,
                cancellationToken: cancellation
            )
        ).Plot;
        await file.WriteAsync(() => Picture.Of(sweep), cancellation);
    }

    public ValueTask DisposeAsync() => file.DisposeAsync();

    private static Measure Named(string name)
    {
        Dictionary<string, Measure> measures = Enum.GetValues<Measure>()
            .Where(each => each != Measure.Unspecified)
            .ToDictionary(Text.ColumnName);
        return measures.TryGetValue(
            name.ToLowerInvariant().Replace('-', '_').Replace("measure_", "", StringComparison.Ordinal),
            out Measure found
        )
            ? found
            : throw new BadRequestException(
                "--plot-measure",
                $"There is no measure {Text.Quoted(name)}. {Spelling.Suggest(name, [.. measures.Keys])}"
            );
    }
}
