using System.Reflection;
using ScottPlot;
using SkiaSharp;

namespace PricingGrid.Cli;

/// <summary>Gives every plot the typeface Inter from its NuGet package, since a machine may have no fonts.</summary>
internal sealed class PlotFont : IFontResolver
{
    public const string Name = "Inter";

    private readonly SKTypeface typeface = SKTypeface.FromData(SKData.CreateCopy(Read("/Assets/Inter-Regular.ttf")));

    public static void Install()
    {
        Fonts.FontResolvers.Insert(0, new PlotFont());
        Fonts.Default = Name;
    }

    public SKTypeface CreateTypeface(string fontName, FontWeight weight, FontSlant slant, FontSpacing spacing) =>
        typeface;

    public SKTypeface CreateTypeface(string fontName, bool bold, bool italic) => typeface;

    /// <summary>The package has one resource: the length of an index, its version, its count, a path, offset and size for each file, and then the files.</summary>
    private static byte[] Read(string path)
    {
        var package = Assembly.LoadFile(Path.Combine(AppContext.BaseDirectory, "Avalonia.Fonts.Inter.dll"));
        using var archive = new BinaryReader(package.GetManifestResourceStream("!AvaloniaResources")!);
        (int indexLength, _, int count) = (archive.ReadInt32(), archive.ReadInt32(), archive.ReadInt32());
        (_, int offset, int size) = Enumerable
            .Range(0, count)
            .Select(_ => (Path: archive.ReadString(), Offset: archive.ReadInt32(), Size: archive.ReadInt32()))
            .First(file => file.Path == path);
        archive.BaseStream.Position = sizeof(int) + indexLength + offset;
        return archive.ReadBytes(size);
    }
}
