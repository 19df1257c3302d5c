using Grpc.Core;
using PricingGrid.Formats;

namespace PricingGrid.Cli;

internal sealed class FitCommand : Command
{
    private readonly Argument<string[]> files = new("FILE")
    {
        Arity = ArgumentArity.OneOrMore,
        Description =
            "Deaths and exposures by age and year: a CSV file or a workbook with both, or the Human Mortality Database's two files.",
    };
    private readonly Flags flags;
    private readonly Option<MortalityModel> model;
    private readonly Option<string?> sex;
    private readonly Option<string?> ages;
    private readonly Option<string?> years;
    private readonly Option<int?> omitCohorts;
    private readonly Option<string?> sheet;
    private readonly Option<string?> output;
    private readonly Option<bool> json;

    public FitCommand()
        : base("fit", "Fit a model of longevity risk to a population's deaths and exposures.")
    {
        Add(files);
        flags = new Flags(this);
        model = flags.Choice<MortalityModel>("--model", "model", "Default: lee-carter.");
        sex = flags.Word("--sex", "male|female|total", "select.sex", "Which sex, in files of more than one.");
        ages = flags.Word("--ages", "FROM-TO", "select.ages", "As 55-89. Default: all that have enough lives.");
        years = flags.Word("--years", "FROM-TO", "select.years", "As 1961-2011. Default: all.");
        omitCohorts = flags.Whole(
            "--omit-cohorts",
            "omitCohorts",
            "Leave out this many of the oldest years of birth, and of the youngest. Default: 0."
        );
        sheet = flags.Word("--sheet", "NAME", "-", "A workbook's sheet. Default: all that are not hidden.");
        output = flags.Word(
            "--out",
            "FILE",
            "-",
            "Save the fit as JSON, for pricinggrid value --longevity FILE; or as tables, if the name ends in .xlsx."
        );
        json = flags.Switch("--json", "-", "Print the fit as JSON.");
        Add(Settings.MaxUnpacked.Option);
        Connection.AddOptions(this);
        SetAction(RunAsync);
    }

    private static WholeRange? ReadRange(ParseResult line, Option<string?> flag)
    {
        if (line.GetValue(flag) is not { } text)
            return null;

        string[] ends = text.Split(["-", "–", "..", ":", "to"], StringSplitOptions.TrimEntries);
        return ends.Select(TypedNumber.Whole).ToArray() is [{ } first, { } last] && first <= last
            ? new WholeRange(first, last)
            : throw new BadRequestException(flag.Name, $"{Text.Quoted(text)} is not two whole numbers, as 55-89.");
    }

    private Sex? ReadSex(ParseResult line) =>
        line.GetValue(sex) is { } text
            ? PopulationWords.SexIn(text)
                ?? throw new BadRequestException(sex.Name, $"{Text.Quoted(text)} is not one of male, female, total.")
            : null;

    private async Task RunAsync(ParseResult line, CancellationToken cancellation)
    {
        string[] paths = line.GetRequiredValue(files);
        string? outPath = line.GetValue(output);
        foreach (string path in paths)
            Files.RefuseToOverwrite(path, outPath, output.Name);
        await using OutputFile? target = outPath is null ? null : new OutputFile(outPath);

        MortalityFitRequest request = ReadRequest(line, paths);
        await using Connection connection = await Connection.OpenAsync(line, cancellation);
        var service = new RiskService.RiskServiceClient(connection.Channel);
        using AsyncUnaryCall<MortalityFitResponse> call = service.MortalityFitAsync(
            request,
            cancellationToken: cancellation
        );
        MortalityFitResponse fit;
        try
        {
            fit = await call;
        }
        catch (RpcException failure) when (Exit.Violations(failure) is { } faults)
        {
            throw InOwnTerms(faults, paths, line);
        }

        TextTable.Warn(fit.Warnings);
        var tables = new FitOutput(request, fit);
        if (target is not null)
        {
            if (ResultFile.IsWorkbook(outPath!))
            {
                IEnumerable<BasisFact> data = paths.Select(path => new BasisFact
                {
                    Label = "Data",
                    Text = Path.GetFileName(path),
                });
                FactSection source = FactList.Calculation(await connection.EngineOfAsync(call), data);
                await TablesXlsx.WriteAsync(tables.Sheets(), source, target.Stream, cancellation);
            }
            else
            {
                await target.Stream.WriteAsync(JsonOutput.Bytes(fit), cancellation);
            }

            await target.CommitAsync();
        }

        if (outPath == Files.Standard)
            return;
        if (line.GetValue(json))
            await JsonOutput.PrintAsync(fit, cancellation);
        else
            tables.Print();
    }

    private MortalityFitRequest ReadRequest(ParseResult line, string[] paths)
    {
        var choice = new PopulationChoice(ReadSex(line), ReadRange(line, ages), ReadRange(line, years));
        var reader = new PopulationReader(new Settings(line).GatewayLimits.MaxUnpackedBytes);
        string[] beingRead = paths;
        try
        {
            foreach (string path in paths)
            {
                beingRead = [path];
                using var content = new MemoryStream(Files.Read(path));
                reader.Read(content, path, line.GetValue(sheet));
            }

            beingRead = paths;
            MortalityFitRequest request = reader.ToRequest(choice);
            request.Model = Flags.AnyGiven(line, model) ? line.GetValue(model) : MortalityModel.LeeCarter;
            request.OmitCohorts = line.GetValue(omitCohorts) ?? 0;
            TextTable.Warn(reader.Warnings);
            return request;
        }
        catch (BadRequestException refusal)
        {
            throw InOwnTerms(refusal.Violations, beingRead, line);
        }
    }

    /// <summary>Each fault under its flag, or else under the files.</summary>
    private BadRequestException InOwnTerms(IEnumerable<Violation> faults, string[] paths, ParseResult line) =>
        new([
            .. faults.Select(fault =>
                fault with
                {
                    Field = flags.FlagOf(fault.Field, line)?.Name ?? string.Join(", ", paths),
                }
            ),
        ]);
}
