namespace PricingGrid.Formats;

/// <summary>Reads a yield curve from delimited text or a workbook.</summary>
internal static class CurveFile
{
    private const string NothingFound =
        "No curve was found. It needs terms with rates beside or below them, or a column of dates under a row of terms. "
        + "Name the column of terms with select.keyColumn, and the cells with select.range.";

    /// <summary>Fills everything but the id. Rates are fractions, and points rise by term.</summary>
    /// <exception cref="BadRequestException">The file cannot be read, or the selection does not pick one curve of one kind.</exception>
    public static Curve Read(string fileName, ReadOnlyMemory<byte> content, Selection? select, long maxUnpackedBytes)
    {
        if (XmlFile.IsXml(content.Span))
            throw Refusal.OfContent(
                "The file is XML or a web page. A curve is read from CSV, other delimited text, xlsx, xls or ods."
            );
        var reading = new Reading(fileName, select);
        List<Candidate<YieldCurve>> candidates = new SheetSearch(reading).Candidates(
            content,
            maxUnpackedBytes,
            sheet => CurvesIn(sheet, reading),
            () => NothingFound
        );
        (Candidate<YieldCurve> chosen, string name) = Chooser.Choose(candidates, reading);
        YieldCurve curve = chosen.Read();
        reading.RefuseUnused();
        return new Curve
        {
            Name = name,
            Kind = curve.Kind,
            FirstYears = curve.Points[0].Years,
            LastYears = curve.Points[^1].Years,
            Warnings = { reading.Warnings },
            Points = { curve.Points },
            Source = reading.Source.ToMessage(Samples(curve)),
        };
    }

    // Dates under a row of plain terms are the best evidence, then a column of terms, and last dates under a doubtful code.
    private static List<Candidate<YieldCurve>> CurvesIn(LoadedSheet sheet, Reading reading)
    {
        List<(Block Block, List<TermSeries> Series)> byDay = BlockFinder
            .Find(sheet, RowKey.Date, reading)
            .ConvertAll(block => (Block: block, Series: TermSeries.In(block)))
            .FindAll(part => part.Series.Count > 0);
        bool isSurelyByDay = byDay.Exists(part =>
            part.Series.Exists(series => series.Name.Length == 0 || (series.IsPlainlyTerms && series.Terms.Count > 1))
        );
        List<Block> byTerm = isSurelyByDay
            ? []
            : BlockFinder.FindEitherWay(sheet, RowKey.Term, reading, CurvesByColumn.IsOfUse);
        if (byDay.Count > 0)
            byTerm.RemoveAll(block => block.Evidence == KeyEvidence.Inferred || block.Sheet.TransposedFrom is not null);

        IEnumerable<(Block Block, List<Candidate<YieldCurve>> Curves)> parts =
            byTerm.Count > 0
                ? byTerm.Select(block => (block, CurvesByColumn.In(block, reading)))
                : byDay.Select(part => (part.Block, CurvesByDay.In(part.Block, part.Series, reading)));
        var candidates = new List<Candidate<YieldCurve>>();
        foreach ((int index, var part) in parts.Where(part => part.Curves.Count > 0).Index())
        {
            Choice choice = Choice.OfPart(index + 1, part.Block.Description);
            candidates.AddRange(part.Curves.Select(curve => curve with { Part = choice }));
        }
        return candidates;
    }

    private static IEnumerable<string> Samples(YieldCurve curve) =>
        new[] { 0, 10, 30, CurvePoints.LongestTerm }
            .Select(years => curve.Points.MinBy(point => Math.Abs(point.Years - years))!)
            .Distinct()
            .Select(point => $"{point.Years:0.####} {(point.Years == 1 ? "year" : "years")}: {point.Rate:0.####%}");
}
