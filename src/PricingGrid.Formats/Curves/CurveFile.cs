namespace PricingGrid.Formats;

/// <summary>Reads a yield curve from delimited text or xlsx.</summary>
internal static class CurveFile
{
    /// <summary>Fills everything but the id. Rates are fractions, and points rise by term.</summary>
    /// <exception cref="BadRequestException">The file cannot be read, or the selection does not pick one curve of one kind.</exception>
    public static Curve Read(string fileName, ReadOnlyMemory<byte> content, Selection? select, long maxUnpackedBytes)
    {
        if (XmlFile.IsXml(content.Span))
            throw Refusal.OfContent(
                "The file is XML or a web page. A curve is read from CSV, other delimited text or xlsx."
            );
        var reading = new Reading(fileName, select);
        var candidates = LoadedSheet
            .Load(content, reading, maxUnpackedBytes)
            .SelectMany(sheet => GridCurves.In(sheet, reading))
            .ToList();
        if (candidates.Count == 0)
            throw Refusal.OfContent(
                "No curve was found. It needs a column of terms with rates beside it, or a column of dates under a row of terms."
            );

        var (curve, name) = Chooser.Read(candidates, reading);
        return new Curve
        {
            Name = name,
            Kind = curve.Kind,
            FirstYears = curve.Points[0].Years,
            LastYears = curve.Points[^1].Years,
            Warnings = { reading.Warnings },
            Points = { curve.Points },
        };
    }
}
