using PricingGrid.Engine;
using PricingGrid.Formats;

namespace PricingGrid.Cli;

internal sealed class BulkCommand : Command
{
    private readonly Argument<string> book = new("BOOK")
    {
        Description = "CSV or a workbook, with a header row and a contract on each row; - for standard input.",
    };
    private readonly Option<string> output = new("--out")
    {
        HelpName = "FILE",
        Description =
            "The results, as .csv, .xlsx or .parquet; - for CSV on standard output. Required, unless with --detach.",
    };
    private readonly Option<string[]> measures = new("--measures")
    {
        HelpName = "NAMES",
        Description = "Further columns, as duration,min_force.",
    };
    private readonly Option<string?> requestId = new("--request-id")
    {
        HelpName = "TEXT",
        Description = "Makes a rerun safe: the same id and book give the same job.",
    };
    private readonly JobFlags jobFlags;
    private readonly BookFlags select;
    private readonly BasisFlags basisFlags;

    public BulkCommand()
        : base("bulk", "Price a book of contracts on one basis.")
    {
        Add(book);
        foreach (
            Option option in new Option[]
            {
                output,
                measures,
                requestId,
                Settings.Workers.Option,
                Settings.MaxUnpacked.Option,
            }
        )
            Add(option);
        jobFlags = new JobFlags(this, output) { NeedsOutput = true };
        select = new BookFlags(this);
        basisFlags = new BasisFlags(this, isForBook: true);
        Connection.AddOptions(this);
        SetAction(RunAsync);
    }

    public static string Describe(BookTotals totals) =>
        $"{totals.Ok + totals.NotViable + totals.Error:N0} rows: {totals.Ok:N0} ok, {totals.NotViable:N0} not viable, {totals.Error:N0} with an error.\n"
        + $"The rows that are ok come to a premium of {totals.Premium:N2} and an income of {totals.Income:N2} a year.";

    private static Measure ReadMeasure(string name)
    {
        Dictionary<string, Measure> known = Enum.GetValues<Measure>()[1..].ToDictionary(Text.ColumnName);
        return
            known.FirstOrDefault(each => Reading.Fold(each.Key) == Reading.Fold(name).Replace("measure", ""))
                is { Key: not null } found
            ? found.Value
            : throw new BadRequestException(
                "--measures",
                $"There is no measure {Text.Quoted(name)}. {Spelling.Suggest(name, [.. known.Keys])}"
            );
    }

    private async Task RunAsync(ParseResult line, CancellationToken cancellation)
    {
        (string bookPath, string outPath) = (line.GetRequiredValue(book), line.GetValue(output) ?? Files.Standard);
        if (
            bookPath is not (Files.Standard or "")
            && outPath.Length > 0
            && Path.GetFullPath(bookPath) == Path.GetFullPath(outPath)
        )
            throw new BadRequestException("--out", "It is the book itself, which would be lost. Choose another name.");
        try
        {
            await using var target = new ResultOutput(outPath);
            await using Connection connection = await Connection.OpenAsync(line, cancellation, runsJobs: true);
            ChosenBasis chosen = await basisFlags.ReadAsync(line, connection.Channel, cancellation);
            var bulk = new Bulk
            {
                Basis = chosen.Basis,
                Measures =
                {
                    (line.GetValue(measures) ?? [])
                        .SelectMany(names => names.Split(','))
                        .Select(ReadMeasure)
                        .Distinct(),
                },
            };
            Book read = BookReader.Read(
                Files.Opener(bookPath),
                BookPurpose.Pricing(bulk),
                select.Read(line),
                new Settings(line).GatewayLimits.MaxUnpackedBytes
            );
            bulk.Columns.AddRange(read.Columns);
            BookFlags.ShowColumns(read);
            FactList.Print(Console.Error, chosen.Facts);

            Job submitted = await BookStream.SubmitAsync(
                connection,
                new SubmitBulkRequest
                {
                    RequestId = line.GetValue(requestId) ?? "",
                    Name = jobFlags.Name(line),
                    Bulk = bulk,
                },
                read,
                cancellation
            );
            await jobFlags.RunAsync(line, connection, submitted, async job =>
            {
                var tally = new BookTally(BookLayout.Read(bulk, Field.Root()));
                await target.WriteAsync(job, cancellation, watch: tally.Add);
                await (outPath == Files.Standard ? Console.Error : Console.Out).WriteLineAsync(Describe(tally.Totals));
            });
        }
        catch (Exception failure) when (Exit.ViolationsOfAny(failure) is { } faults)
        {
            throw new BadRequestException([
                .. faults.Select(fault => new Violation(
                    InOwnTerms(fault, line),
                    fault.Description.Replace(ColumnChoices.InTheApi, "")
                )),
            ]);
        }
    }

    /// <summary>A field of the request as the file or the flag that it came from.</summary>
    private string InOwnTerms(Violation fault, ParseResult line) =>
        fault.Field.Split('.', 3) switch
        {
            ["content"] or ["bulk", "quotes" or "columns"] => line.GetRequiredValue(book),
            ["select", var name] => BookFlags.FlagOf(name),
            ["bulk", "basis", _] => basisFlags.Rename(fault, line).Field,
            ["name"] => JobFlags.NameFlag,
            ["requestId"] => requestId.Name,
            _ => fault.Field,
        };
}
