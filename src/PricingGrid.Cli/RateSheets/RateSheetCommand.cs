using Grpc.Core;

namespace PricingGrid.Cli;

internal sealed class RateSheetCommand : Command
{
    private const string LastWeek = "last-week";

    private readonly Flags flags;
    private readonly SheetFlags sheetFlags;
    private readonly BasisFlags basisFlags;
    private readonly JobFlags jobFlags;
    private readonly Option<string?> compare;
    private readonly Option<string?> output;

    public RateSheetCommand()
        : base("rate-sheet", "Show the payment that a premium buys, by age, sex and product.")
    {
        flags = new Flags(this);
        compare = flags.Word(
            "--compare",
            "BASIS",
            "-",
            $"Also show the change from this basis. Unless one has that name, {LastWeek} is the same basis on the Treasury's curve of a week before."
        );
        output = flags.Word(
            "--out",
            "FILE",
            "-",
            "Write the sheet as .xlsx, .csv or .parquet; - for CSV on standard output. Default: print it."
        );
        jobFlags = new JobFlags(this, output);
        sheetFlags = new SheetFlags(flags);
        basisFlags = new BasisFlags(this);
        Add(Settings.Workers.Option);
        Connection.AddOptions(this);
        SetAction(RunAsync);
    }

    private static async Task PrintAsync(FollowedJob job, IEnumerable<BasisFact> facts, CancellationToken cancellation)
    {
        await job.WaitAsync(cancellation);
        RateSheetText.Print((await job.SummaryAsync(cancellation)).RateSheet);
        FactList.Print(Console.Out, facts);
    }

    private async Task RunAsync(ParseResult line, CancellationToken cancellation)
    {
        RateSheet sheet = sheetFlags.Read(line);
        await using ResultOutput? target = line.GetValue(output) is { } path ? new ResultOutput(path) : null;
        await using Connection connection = await Connection.OpenAsync(line, cancellation, runsJobs: true);

        Sex[]? sexes = SheetFlags.SexesOf(sheet);
        ChosenBasis basis = await basisFlags.ReadAsync(line, connection.Channel, cancellation, sexes);
        ChosenBasis? previous = await ReadPreviousAsync(line, basis, sexes, connection.Channel, cancellation);
        sheet.Basis = basis.Basis;
        sheet.PreviousBasis = previous?.Basis;
        sheet.Sources.AddRange(basis.Sources.Union(previous?.Sources ?? []));
        if (basisFlags.IsIllustrative(line))
            sheet.Notes.Add("For illustration only: these rates rest on a default mortality or interest.");

        IEnumerable<BasisFact> changed = previous?.Facts.Except(basis.Facts) ?? [];
        BasisFact[] facts =
        [
            .. basis.Facts,
            .. changed.Select(fact => new BasisFact { Label = "Previous", Text = $"{fact.Label}: {fact.Text}" }),
        ];
        Job submitted = await SubmitAsync(line, sheet, connection, cancellation);
        await jobFlags.RunAsync(line, connection, submitted, job =>
            target?.WriteAsync(job, cancellation) ?? PrintAsync(job, facts, cancellation)
        );
        if (target is not null || jobFlags.IsDetached(line))
            FactList.Print(Console.Error, facts);
    }

    private async Task<ChosenBasis?> ReadPreviousAsync(
        ParseResult line,
        ChosenBasis current,
        Sex[]? sexes,
        CallInvoker channel,
        CancellationToken cancellation
    )
    {
        if (line.GetValue(compare) is not { } name)
            return null;

        var loader = new BasisLoader(channel, cancellation);
        var importer = new BasisImporter(line, channel, cancellation) { Sexes = sexes };
        if (name == LastWeek && await loader.FindAsync(name) is null)
        {
            TreasuryDay curve = current.TreasuryCurve
                ?? throw new BadRequestException(
                    compare.Name,
                    $"No basis is saved as {LastWeek}, and the curve is not named as treasury, so last week's cannot be found. Save one with: pricinggrid basis create {LastWeek}"
                );
            return await importer.WeekBeforeAsync(current, curve);
        }

        Basis basis = await loader.LoadAsync(name, compare.Name);
        await loader.LoadReserveBasisAsync(basis, compare.Name);
        return await importer.ImportAsync(basis);
    }

    private async Task<Job> SubmitAsync(
        ParseResult line,
        RateSheet sheet,
        Connection connection,
        CancellationToken cancellation
    )
    {
        try
        {
            return await jobFlags.SubmitAsync(
                line,
                connection,
                new SubmitJobRequest { RateSheet = sheet },
                cancellation
            );
        }
        catch (RpcException failure) when (Exit.Violations(failure) is { } faults)
        {
            throw new BadRequestException([.. faults.Select(fault => Rename(fault, line)).Distinct()]);
        }
    }

    private Violation Rename(Violation fault, ParseResult line) =>
        fault.Field.Split('.', 3) switch
        {
            [_, "basis"] => fault with { Field = "--basis" },
            [_, "basis", _] => basisFlags.Rename(fault, line),
            [_, "previousBasis"] => fault with { Field = compare.Name },
            [_, "previousBasis", var path] => fault with { Field = $"{line.GetValue(compare)}: {path}" },
            [_, "contract", "joint"] => fault with { Field = "--lives" },
            _ => flags.Rename(fault, line),
        };
}
