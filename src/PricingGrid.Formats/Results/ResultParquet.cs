using Parquet;
using Parquet.Schema;

namespace PricingGrid.Formats;

/// <summary>A job's results as Parquet: doubles that are null where a figure does not exist, booleans and strings.</summary>
internal static class ResultParquet
{
    private const int BytesPerGroup = 8 << 20;

    public static async Task WriteAsync(
        IAsyncEnumerable<ResultBlock> blocks,
        Func<CancellationToken, Task<Provenance>> describeAsync,
        Stream output,
        CancellationToken cancellation
    )
    {
        await using IAsyncEnumerator<ResultBlock> next = blocks.GetAsyncEnumerator(cancellation);
        bool hasMore = await next.MoveNextAsync();
        DataField[] fields = [.. Fields(next.Current)];
        await using ParquetWriter file = await ParquetWriter.CreateAsync(
            new ParquetSchema(fields),
            output,
            cancellationToken: cancellation
        );
        while (hasMore)
        {
            List<ResultBlock> group = [];
            for (int bytes = 0; hasMore && bytes < BytesPerGroup; hasMore = await next.MoveNextAsync())
            {
                group.Add(next.Current);
                bytes += next.Current.CalculateSize();
            }

            using ParquetRowGroupWriter rows = file.CreateRowGroup();
            foreach ((int i, DataField field) in fields.Index())
                await WriteColumnAsync(rows, field, [.. group.Select(block => block.Columns[i])], cancellation);
        }

        file.CustomMetadata = Metadata(await describeAsync(cancellation));
    }

    private static Dictionary<string, string> Metadata(Provenance provenance)
    {
        IEnumerable<string> lines = provenance.Sections.SelectMany(section =>
            section.Facts.Select(fact => $"  {fact.Label}: {fact.Text}").Prepend(section.Heading)
        );
        return new()
        {
            ["pricinggrid.engine_version"] = provenance.Engine,
            ["pricinggrid.basis"] = provenance.BasisJson,
            ["pricinggrid.statement"] = string.Join('\n', lines),
        };
    }

    /// <summary>Parquet's names must be there and differ, and a book's headings need not.</summary>
    private static IEnumerable<DataField> Fields(ResultBlock block)
    {
        HashSet<string> taken = [];
        foreach ((int i, ResultColumn column) in block.Columns.Index())
        {
            string name = column.Name.Length > 0 ? column.Name : GridRow.Letter(i);
            while (!taken.Add(name))
                name += $"_{GridRow.Letter(i)}";
            yield return column.Texts.Count > 0 ? new DataField<string>(name)
            : column.Flags.Count > 0 ? new DataField<bool>(name)
            : new DataField<double?>(name);
        }
    }

    private static Task WriteColumnAsync(
        ParquetRowGroupWriter rows,
        DataField field,
        ResultColumn[] parts,
        CancellationToken cancellation
    ) =>
        parts[0] switch
        {
            { Texts.Count: > 0 } => rows.WriteAsync(field, parts.SelectMany(part => part.Texts).ToArray()),
            { Flags.Count: > 0 } => rows.WriteAsync<bool>(
                field,
                parts.SelectMany(part => part.Flags).ToArray().AsMemory(),
                cancellationToken: cancellation
            ),
            _ => rows.WriteAsync<double>(
                field,
                parts
                    .SelectMany(part => Enumerable.Range(0, part.Numbers.Count).Select(part.NumberAt))
                    .ToArray()
                    .AsMemory(),
                cancellationToken: cancellation
            ),
        };
}
