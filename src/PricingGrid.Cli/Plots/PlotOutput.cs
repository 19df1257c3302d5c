using System.Text;
using PricingGrid.Formats;
using PricingGrid.Gateway;

namespace PricingGrid.Cli;

/// <summary>The picture that <c>--plot</c> names. What cannot be drawn is refused before the sweep runs.</summary>
internal sealed class PlotOutput : IAsyncDisposable
{
    private const int Width = 900,
        Height = 560;

    private readonly bool isSvg;
    private readonly Measure measure;
    private readonly OutputFile file;

    public PlotOutput(string path, Sweep sweep, string? measureName)
    {
        string extension = Path.GetExtension(path).ToLowerInvariant();
        if (extension is not (".svg" or ".png"))
            throw new BadRequestException(
                "--plot",
                $"{Text.Quoted(extension)} is not a format of plots; the name must end in .svg or .png."
            );
        _ = Thinning.DrawnAxes(sweep, "--plot");
        measure = Thinning.DrawnMeasure(
            sweep,
            measureName is null ? Measure.Unspecified : Named(measureName),
            "--plot-measure"
        );
        (isSvg, file) = (extension == ".svg", new OutputFile(path));
    }

    public async Task WriteAsync(Connection connection, string id, CancellationToken cancellation)
    {
        var request = new GetPlotRequest
        {
            Id = id,
            Measure = measure,
            MaxPoints = Thinning.MostPoints,
        };
        SweepPlot sweep = (
            await new PageService.PageServiceClient(connection.Channel).GetPlotAsync(
                request,
                cancellationToken: cancellation
            )
        ).Plot;
        PlotFont.Install();
        using ScottPlot.Plot picture = Picture.Of(sweep);
        await file.Stream.WriteAsync(
            isSvg ? Svg(picture) : picture.GetImageBytes(Width, Height, ScottPlot.ImageFormat.Png),
            cancellation
        );
        await file.CommitAsync();
    }

    public ValueTask DisposeAsync() => file.DisposeAsync();

    /// <summary>SVG names its typeface and does not hold it, so a reader without it is told what to use.</summary>
    private static byte[] Svg(ScottPlot.Plot picture) =>
        Encoding.UTF8.GetBytes(
            picture
                .GetSvgXml(Width, Height)
                .Replace(
                    $"font-family=\"{PlotFont.Name}\"",
                    $"font-family=\"{PlotFont.Name}, Helvetica, Arial, sans-serif\"",
                    StringComparison.Ordinal
                )
        );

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
