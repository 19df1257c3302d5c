namespace PricingGrid.Formats;

/// <summary>The tables in the sheets of a text file or a workbook.</summary>
internal static class GridTables
{
    public static List<Candidate<TableContent>> In(List<LoadedSheet> sheets, Reading reading)
    {
        var blocks = sheets.ConvertAll(sheet => BlockFinder.Find(sheet, RowKey.Age));
        var candidates = blocks.SelectMany(each => InSheet(each, reading)).ToList();
        if (candidates.Count > 0)
            return candidates;
        if (blocks.SelectMany(each => each).FirstOrDefault() is not { } block)
            throw Refusal.OfContent(
                "No column of ages with figures beside it was found. A table needs one, and a column of death rates (qx) or survivors (lx)."
            );
        var headers = Chooser.List(block.FigureColumns.Select(block.Headers.ChoiceOf));
        throw Refusal.OfContent(
            $"No column holds death rates (qx) or survivors (lx). Those beside the ages are: {headers}."
        );
    }

    private static IEnumerable<Candidate<TableContent>> InSheet(List<Block> blocks, Reading reading)
    {
        var parts = 0;
        for (var i = 0; i < blocks.Count; i++)
        {
            var table = new TableBlock(blocks[i], blocks[0].Headers, reading);
            var ultimate = table.NeedsUltimate && i + 1 < blocks.Count ? blocks[++i] : null;
            var title = blocks[0].Headers.Title ?? reading.FileName;
            var numbers = new Dictionary<string, int>();
            foreach (var group in table.Groups)
            {
                foreach (var candidate in table.Candidates(group, ultimate, title))
                {
                    if (numbers.TryAdd(group.Label, parts + 1))
                        parts++;
                    yield return candidate with
                    {
                        Sheet = Choice.Of(blocks[i].Sheet.Name),
                        Part = Choice.OfPart(
                            numbers[group.Label],
                            group.Label.Length > 0 ? group.Label : table.Description
                        ),
                    };
                }
            }
        }
    }
}
