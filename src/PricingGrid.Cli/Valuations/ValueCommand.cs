using PricingGrid.Engine;
using PricingGrid.Formats;

namespace PricingGrid.Cli;

internal sealed class ValueCommand : Command
{
    private const int ErrorsShown = 5;

    private readonly Argument<string> book = new("BOOK")
    {
        Description = "CSV or a workbook, with a header row and a contract in force on each row; - for standard input.",
    };
    private readonly Option<string?> output;
    private readonly Option<bool> json;
    private readonly Option<string?> plot;
    private readonly Option<string?> groupBy;
    private readonly Option<bool> allowErrors;
    private readonly Option<string?> requestId;
    private readonly ValuationFlags valuationFlags;
    private readonly JobFlags jobFlags;
    private readonly BookFlags bookFlags;
    private readonly BasisFlags basisFlags;

    public ValueCommand()
        : base("value", "Value a book of contracts in force, such as a pension plan's census.")
    {
        Add(book);
        var flags = new Flags(this);
        output = flags.Word(
            "--out",
            "FILE",
            "-",
            "A report as .xlsx, or the rows with their results as .csv or .parquet; - for CSV on standard output."
        );
        json = flags.Switch("--json", "-", "Print the summary as JSON, in place of the totals.");
        plot = flags.Word("--plot", "FILE", "-", "Draw the cash flows, as .svg or .png.");
        groupBy = flags.Word(
            "--group-by",
            "COLUMN",
            "select.groupBy",
            "Also give totals for each value of this column."
        );
        allowErrors = flags.Switch("--allow-errors", "-", "Exit with 0 even if some rows could not be valued.");
        valuationFlags = new ValuationFlags(flags);
        requestId = flags.Word(
            "--request-id",
            "TEXT",
            "requestId",
            "Makes a rerun safe: the same id and book give the same job."
        );
        jobFlags = new JobFlags(this, output, json, plot, allowErrors);
        Add(Settings.Workers.Option);
        Add(Settings.MaxUnpacked.Option);
        bookFlags = new BookFlags(this);
        basisFlags = new BasisFlags(this, isForBook: true);
        Connection.AddOptions(this);
        SetAction(RunAsync);
    }

    /// <summary>Prints how many rows are in error, and why the first few are.</summary>
    private static async Task PrintErrorsAsync(
        FollowedJob job,
        ValuationTotals book,
        TextWriter to,
        CancellationToken cancellation
    )
    {
        if (ValuationFigures.DescribeErrors(book) is not { } count)
            return;

        await to.WriteLineAsync(count);
        IAsyncEnumerable<string> errors = job.ResultsAsync(cancellation)
            .SelectMany(block =>
                block.Columns.Last(column => Reading.Fold(column.Name) == "error").Texts.AsEnumerable()
            )
            .Where(error => error.Length > 0);
        List<string> shown = await errors.Take(Math.Min(ErrorsShown, book.Errors)).ToListAsync(cancellation);
        foreach (string error in shown)
            await to.WriteLineAsync($"  {TextTable.Plain(error)}");
        if (shown.Exists(error => error.Contains("basis.valuationDate: It is required", StringComparison.Ordinal)))
            await to.WriteLineAsync("  --valuation-date gives the date of the census.");
        if (book.Errors > ErrorsShown)
            await to.WriteLineAsync("  The column error of --out gives the rest.");
        await to.WriteLineAsync();
    }

    private async Task<int> RunAsync(ParseResult line, CancellationToken cancellation)
    {
        string? outPath = line.GetValue(output);
        Files.RefuseToOverwrite(line.GetRequiredValue(book), outPath, output.Name);
        if (outPath == Files.Standard && line.GetValue(json))
            throw new BadRequestException(json.Name, "It cannot share standard output with --out -.");

        ValuationRequest request = valuationFlags.Read(line);
        await using ResultOutput? target = outPath is null ? null : new ResultOutput(outPath);
        await using PlotFile? picture = line.GetValue(plot) is { } plotPath ? new PlotFile(plotPath) : null;
        await using Connection connection = await Connection.OpenAsync(line, cancellation, runsJobs: true);
        Job submitted = await SubmitAsync(request, line, connection, cancellation);

        int errors = 0;
        await jobFlags.RunAsync(line, connection, submitted, async job =>
        {
            await (target?.WriteAsync(job, cancellation) ?? job.WaitAsync(cancellation));
            ValuationResponse summary = (await job.SummaryAsync(cancellation)).Valuation;
            errors = summary.Total.Errors;
            if (picture is not null)
                await picture.WriteAsync(
                    () => CashFlowPicture.Of(summary.Total, ValuationFigures.PeriodsPerYear(request)),
                    cancellation
                );
            await PrintAsync(job, request, summary, line, cancellation);
        });
        return errors == 0 || line.GetValue(allowErrors) ? 0 : Exit.Failed;
    }

    private async Task PrintAsync(
        FollowedJob job,
        ValuationRequest request,
        ValuationResponse summary,
        ParseResult line,
        CancellationToken cancellation
    )
    {
        bool hasRowsOnOutput = line.GetValue(output) == Files.Standard;
        TextTable.Warn(summary.Warnings.Except(job.WarningsShown));
        await PrintErrorsAsync(
            job,
            summary.Total,
            hasRowsOnOutput || line.GetValue(json) ? Console.Error : Console.Out,
            cancellation
        );
        if (line.GetValue(json))
            await JsonOutput.PrintAsync(summary, cancellation);
        else if (hasRowsOnOutput)
            await Console.Error.WriteLineAsync(
                $"Contracts valued: {summary.Total.Contracts:N0}. Their value: {summary.Total.Value:N2}."
            );
        else
            ValuationText.Print(request, summary);
    }

    private async Task<Job> SubmitAsync(
        ValuationRequest request,
        ParseResult line,
        Connection connection,
        CancellationToken cancellation
    )
    {
        try
        {
            ChosenBasis chosen = await basisFlags.ReadAsync(line, connection.Channel, cancellation);
            request.Basis = chosen.Basis;
            await valuationFlags.ImportScenarioBasesAsync(request, line, connection.Channel, cancellation);
            Book read = BookReader.Read(
                Files.Opener(line.GetRequiredValue(book)),
                BookPurpose.Valuation(request.Basis, ValuationColumns.NamesOf(request), line.GetValue(groupBy)),
                bookFlags.Read(line),
                new Settings(line).GatewayLimits.MaxUnpackedBytes
            );
            request.Columns.AddRange(read.Columns);
            BookFlags.ShowColumns(read);
            FactList.Print(Console.Error, chosen.Facts);

            var first = new SubmitBulkRequest
            {
                RequestId = line.GetValue(requestId) ?? "",
                Name = jobFlags.Name(line),
                Valuation = request.Clone(),
            };
            return await BookStream.SubmitAsync(connection, first, read, cancellation);
        }
        catch (Exception failure) when (Exit.ViolationsOfAny(failure) is { } faults)
        {
            throw new BadRequestException([.. faults.Select(fault => InOwnTerms(fault, line))]);
        }
    }

    /// <summary>A fault under the file or the flag that its field came from.</summary>
    private Violation InOwnTerms(Violation fault, ParseResult line)
    {
        fault = fault with { Description = fault.Description.Replace(ColumnChoices.InTheApi, "") };
        return fault.Field.Split('.', 3) switch
        {
            ["content"] or ["valuation", "contracts" or "columns"] => fault with
            {
                Field = line.GetRequiredValue(book),
            },
            ["select", var name] => fault with { Field = BookFlags.FlagOf(name) },
            ["name"] => fault with { Field = JobFlags.NameFlag },
            ["valuation", "basis"] => fault with { Field = "--basis" },
            ["valuation", "basis", _] => basisFlags.Rename(fault, line),
            ["valuation", ..] or ["requestId"] => valuationFlags.Rename(fault, line),
            _ => fault,
        };
    }
}
