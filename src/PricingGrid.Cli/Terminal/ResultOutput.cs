using PricingGrid.Formats;

namespace PricingGrid.Cli;

/// <summary>The file that <c>--out</c> names for a job's results, in the format of its extension.</summary>
internal sealed class ResultOutput(string path) : IAsyncDisposable
{
    private readonly ResultWriter write = ResultFile.WriterFor(path)
        ?? throw new BadRequestException(
            "--out",
            $"{Text.Quoted(Path.GetExtension(path))} is not a format of results; the name must end in .csv, .xlsx or .parquet."
        );

    private readonly OutputFile file = new(path);
    private readonly bool isTerminal = SafeConsole.IsTerminal(path);

    /// <summary>Shows the job's progress and writes its rows: into a draft as they are done, and elsewhere only once all are. Each block is also shown to <paramref name="watch"/>.</summary>
    public async Task WriteAsync(FollowedJob job, CancellationToken cancellation, Action<ResultBlock>? watch = null)
    {
        ResultBlock Watched(ResultBlock block)
        {
            watch?.Invoke(block);
            return isTerminal ? WithPlainText(block) : block;
        }

        using var both = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        Task progress = job.WaitAsync(both.Token);
        try
        {
            if (!file.IsDraft)
                await progress;
            SubmitJobRequest? ofWorkbook = ResultFile.IsWorkbook(path) ? await job.RequestAsync(cancellation) : null;
            if (ofWorkbook?.Valuation is { } valuation)
            {
                await progress;
                await ValuationReport.WriteAsync(
                    valuation,
                    (await job.SummaryAsync(cancellation)).Valuation,
                    job.ResultsAsync(cancellation),
                    await job.ProvenanceAsync(cancellation),
                    file.Stream,
                    cancellation
                );
            }
            else if (ofWorkbook?.RateSheet is not null)
            {
                await progress;
                RateSheetSummary sheet = (await job.SummaryAsync(cancellation)).RateSheet;
                await RateSheetXlsx.WriteAsync(
                    sheet,
                    await job.ProvenanceAsync(cancellation),
                    file.Stream,
                    cancellation
                );
            }
            else
            {
                await write(
                    job.ResultsAsync(cancellation).Select(Watched),
                    job.ProvenanceAsync,
                    file.Stream,
                    cancellation
                );
            }

            await progress;
            await file.CommitAsync();
        }
        finally
        {
            await both.CancelAsync();
            await progress.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    /// <summary>Writes a table that came from no job.</summary>
    public async Task WriteAsync(ResultBlock table, Func<Provenance> describe, CancellationToken cancellation)
    {
        await write(new[] { table }.ToAsyncEnumerable(), _ => Task.FromResult(describe()), file.Stream, cancellation);
        await file.CommitAsync();
    }

    public ValueTask DisposeAsync() => file.DisposeAsync();

    private static ResultBlock WithPlainText(ResultBlock block)
    {
        ResultBlock plain = block.Clone();
        foreach (ResultColumn column in plain.Columns)
        {
            column.Name = PlainText.ForTerminal(column.Name);
            for (int row = 0; row < column.Texts.Count; row++)
                column.Texts[row] = PlainText.ForTerminal(column.Texts[row]);
        }

        return plain;
    }
}
