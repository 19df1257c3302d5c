namespace PricingGrid.Formats;

/// <summary>The tables in the sheets of a text file or a workbook.</summary>
internal sealed class GridTables(Reading reading)
{
    private Block? firstBlock;

    public List<Candidate<TableContent>> In(ReadOnlyMemory<byte> content, long maxUnpackedBytes) =>
        new SheetSearch(reading).Candidates(content, maxUnpackedBytes, InSheet, NothingFound);

    private string NothingFound()
    {
        if (firstBlock is null)
            return "No column of ages with figures beside it was found. A table needs one, and a column of death rates (qx) or survivors (lx). "
                + "Name the column of ages with select.keyColumn, and the cells with select.range.";
        string headers = Chooser.List(firstBlock.FigureColumns.Select(firstBlock.Headers.ChoiceOf));
        return $"No column holds death rates (qx) or survivors (lx). Those beside the ages are: {headers}. "
            + "If one does, name it with select.column, and say what it holds with select.kind.";
    }

    // Numbers that nothing names, and that stop short of old age, may as well count policy years or notes.
    private static bool IsOfUse(Block block) =>
        block.Evidence != KeyEvidence.Inferred || block.Rows.Max(block.KeyOf) >= AggregateTable.UsualLastAge;

    private List<Candidate<TableContent>> InSheet(LoadedSheet sheet)
    {
        List<Block> blocks = BlockFinder.FindEitherWay(sheet, RowKey.Age, reading, IsOfUse);
        firstBlock ??= blocks.FirstOrDefault();
        var candidates = new List<Candidate<TableContent>>();
        int parts = 0;
        for (int i = 0; i < blocks.Count; i++)
        {
            var tables = new BlockTables(blocks[i], blocks[0].Headers, reading);
            bool isUltimateNext =
                tables.LacksUltimate && i + 1 < blocks.Count && blocks[i + 1].FigureColumns.Count == 1;
            Block? ultimate = isUltimateNext ? blocks[++i] : null;
            var partByLabel = new Dictionary<string, Choice>();
            foreach (RowGroup group in tables.Groups())
            {
                string label = string.Join(", ", group.Labels);
                foreach (Candidate<TableContent> candidate in tables.Candidates(group, ultimate))
                {
                    if (!partByLabel.TryGetValue(label, out Choice? part))
                        partByLabel[label] = part = Choice.OfPart(
                            ++parts,
                            label.Length > 0 ? label : tables.Description
                        );
                    candidates.Add(candidate with { Part = part, Hints = WithCondition(candidate.Hints, group) });
                }
            }
        }
        return candidates;
    }

    private static IReadOnlyDictionary<string, string>? WithCondition(
        IReadOnlyDictionary<string, string>? hints,
        RowGroup group
    ) =>
        group.Labels.Length == 0
            ? hints
            : new Dictionary<string, string>(hints ?? new Dictionary<string, string>())
            {
                ["part"] = $"Its rows can also be named with select.where, as {Text.Quoted(group.Condition)}.",
            };
}
