namespace PricingGrid.Engine;

/// <summary>What a chunk of a valuation adds to its totals. Tallies add exactly, so no digit depends on the cut or on who ran a chunk.</summary>
internal sealed class ValuationTally(Core.BookSums sums)
{
    // Stored jobs hold tallies. A change of their form needs a new number, and a reader for the old one.
    private const byte Format = 1;

    public Core.BookSums Sums => sums;

    /// <summary>The rows of which <see cref="ContractInForceReader.MayLackItsStart"/> holds.</summary>
    public int RowsWithoutStart { get; set; }

    /// <summary>The book's value on each path of a longevity simulation; null without one.</summary>
    public Core.ExactPathSums? PathValues { get; set; }

    public static ValuationTally Parse(string stored)
    {
        using var reader = new BinaryReader(new MemoryStream(Convert.FromBase64String(stored)));
        if (reader.ReadByte() != Format)
            throw new InvalidDataException("The job's totals were stored by a later version of PricingGrid.");
        return new ValuationTally(Core.BookSums.Read(reader))
        {
            RowsWithoutStart = reader.ReadInt32(),
            PathValues = Core.ExactPathSums.Read(reader),
        };
    }

    public string ToStored()
    {
        using var bytes = new MemoryStream();
        using var writer = new BinaryWriter(bytes);
        writer.Write(Format);
        sums.Write(writer);
        writer.Write(RowsWithoutStart);
        Core.ExactPathSums.Write(PathValues, writer);
        return Convert.ToBase64String(bytes.GetBuffer().AsSpan(0, (int)bytes.Length));
    }

    public void Add(ValuationTally other)
    {
        sums.Add(other.Sums);
        RowsWithoutStart += other.RowsWithoutStart;
        if (other.PathValues is { } values)
            (PathValues ??= new Core.ExactPathSums(values.Paths)).Add(values);
    }

    public IEnumerable<string> Warnings()
    {
        if (RowsWithoutStart > 0)
        {
            string rows = RowsWithoutStart == 1 ? "1 contract has" : $"{RowsWithoutStart:N0} contracts have";
            yield return $"{rows} a certain period, a term or a death benefit but no start, and so the income is taken to begin on the valuation date. If it began earlier, give its startDate or startAge.";
        }

        foreach (string warning in sums.Warnings())
            yield return warning;
    }
}
