using Grpc.Core;

namespace PricingGrid.Cli;

/// <summary>The flags that say what a valuation gives beside its value: scenarios, key rates, cash flows and longevity risk.</summary>
internal sealed class ValuationFlags
{
    private readonly Flags flags;
    private readonly Option<bool> stress;
    private readonly Option<string?> scenarios;
    private readonly Option<double[]?> keyYears;
    private readonly Option<Frequency> cashFlowFrequency;
    private readonly Option<string?> longevity;
    private readonly Option<double?> confidence;
    private readonly Option<int?> paths;
    private readonly Option<int?> seed;

    public ValuationFlags(Flags flags)
    {
        this.flags = flags;
        stress = flags.Switch(
            "--stress",
            "-",
            "Add four scenarios: the force of interest up and down by 1%, and mortality at 80% and 115%."
        );
        scenarios = flags.Word(
            "--scenarios",
            "FILE",
            "scenarios",
            "Add the scenarios of a JSON list, each with a name and any of rateShift, mortalityMultiplier and basis."
        );
        keyYears = flags.Fractions(
            "--key-years",
            "YEARS",
            "keyYears",
            "Give key rate durations at these terms, as 2,5,10,30."
        );
        cashFlowFrequency = flags.Choice<Frequency>(
            "--cash-flow-frequency",
            "cashFlowFrequency",
            "The periods of the cash flows, which cannot be continuous. Default: annual."
        );
        longevity = flags.Word(
            "--longevity",
            "FILE",
            "longevity",
            "Simulate longevity risk by the model in this JSON file, as pricinggrid fit --out saves it."
        );
        confidence = flags.Fraction(
            "--confidence",
            "longevity.confidence",
            "The level of its percentile. Default: 99.5%."
        );
        paths = flags.Whole("--paths", "longevity.paths", "How many paths to simulate. Default: 10000.");
        seed = flags.Whole("--seed", "longevity.seed", "Chooses the paths. Default: 0.");
    }

    private static ValuationScenario[] Stresses =>
        [
            new() { Name = "rates up 1%", RateShift = 0.01 },
            new() { Name = "rates down 1%", RateShift = -0.01 },
            new() { Name = "mortality 80%", MortalityMultiplier = 0.8 },
            new() { Name = "mortality 115%", MortalityMultiplier = 1.15 },
        ];

    /// <summary>The request without its basis and its book. The files that its scenarios' bases name are not yet stored.</summary>
    public ValuationRequest Read(ParseResult line)
    {
        var request = new ValuationRequest
        {
            KeyYears = { line.GetValue(keyYears) ?? [] },
            CashFlowFrequency = line.GetValue(cashFlowFrequency),
            Longevity = ReadLongevity(line),
        };

        // The file's come first, so that a fault's place in the request is its place in the file.
        if (line.GetValue(scenarios) is { } path)
            request.Scenarios.AddRange(ValuationFiles.ReadScenarios(path));
        if (line.GetValue(stress))
            request.Scenarios.AddRange(Stresses);
        return request;
    }

    /// <summary>Writes out each scenario's own basis, and stores its tables and curves. One with no date takes the valuation's.</summary>
    public async Task ImportScenarioBasesAsync(
        ValuationRequest request,
        ParseResult line,
        CallInvoker channel,
        CancellationToken cancellation
    )
    {
        var loader = new BasisLoader(channel, cancellation);
        var importer = new BasisImporter(line, channel, cancellation);
        foreach (Basis basis in request.Scenarios.Select(scenario => scenario.Basis).OfType<Basis>())
        {
            await loader.CompleteAsync(basis, line.GetValue(scenarios)!);
            if (basis.ValuationDate.Length == 0)
                basis.ValuationDate = request.Basis.ValuationDate;
            await loader.LoadReserveBasisAsync(basis, scenarios.Name);
            await importer.ImportAsync(basis);
        }
    }

    /// <summary>A fault under its flag, or under its file and its place there.</summary>
    public Violation Rename(Violation fault, ParseResult line)
    {
        string path = fault.Field.Split('.', 2)[^1];
        Option? flag = flags.FlagOf(fault.Field, line);
        if (path.StartsWith("scenarios", StringComparison.Ordinal) && line.GetValue(scenarios) is { } scenarioFile)
            return fault with { Field = $"{scenarioFile}: {path}" };
        if (flag == longevity && path.Split('.', 2) is [_, var inFile])
            return fault with { Field = $"{line.GetValue(longevity)}: {inFile}" };
        return flags.Rename(fault, line);
    }

    private Longevity? ReadLongevity(ParseResult line)
    {
        Flags.Need(line, Flags.AnyGiven(line, longevity), longevity.Name, confidence, paths, seed);
        if (line.GetValue(longevity) is not { } path)
            return null;

        Longevity asked = ValuationFiles.ReadLongevity(path);
        if (line.GetValue(confidence) is { } level)
            asked.Confidence = level;
        if (line.GetValue(paths) is { } count)
            asked.Paths = count;
        asked.Seed = line.GetValue(seed) ?? asked.Seed;
        return asked;
    }
}
