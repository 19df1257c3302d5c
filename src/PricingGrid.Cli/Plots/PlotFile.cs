using System.Text;

namespace PricingGrid.Cli;

/// <summary>The file that <c>--plot</c> names, in the format of its extension.</summary>
internal sealed class PlotFile : IAsyncDisposable
{
    private const int Width = 900;
    private const int Height = 560;

    private readonly bool isSvg;
    private readonly OutputFile file;

    public PlotFile(string path)
    {
        string extension = Path.GetExtension(path).ToLowerInvariant();
        if (extension is not (".svg" or ".png"))
            throw new BadRequestException(
                "--plot",
                $"{Text.Quoted(extension)} is not a format of plots; the name must end in .svg or .png."
            );
        isSvg = extension == ".svg";
        file = new OutputFile(path);
    }

    public async Task WriteAsync(Func<ScottPlot.Plot> draw, CancellationToken cancellation)
    {
        PlotFont.Install();
        using ScottPlot.Plot picture = draw();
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
}
