namespace PricingGrid.Cli;

/// <summary>The program's commands. Making the flags of them all would slow every start, so a line that names one gets only that one.</summary>
internal static class CommandTree
{
    private static readonly (string Name, Func<Command> Build)[] Commands =
    [
        ("quote", () => new QuoteCommand()),
        ("rate-sheet", () => new RateSheetCommand()),
        ("sweep", () => new SweepCommand()),
        ("bulk", () => new BulkCommand()),
        ("value", () => new ValueCommand()),
        ("fit", () => new FitCommand()),
        ("job", () => new JobCommand()),
        ("call", () => new CallCommand()),
        ("example", () => new ExampleCommand()),
        ("basis", () => new BasisCommand()),
        ("table", () => new TableCommand()),
        ("curve", () => new CurveCommand()),
        ("key", () => new KeyCommand()),
        ("serve", () => new ServeCommand()),
        ("worker", () => new WorkerCommand()),
        ("completion", () => new CompletionCommand()),
    ];

    public static RootCommand For(string[] arguments)
    {
        var program = new RootCommand("Prices life annuities, refundable ones included.");
        foreach ((string name, Func<Command> build) in Commands)
        {
            if (arguments.Length > 0 && arguments[0] == name)
            {
                program.Add(build());
                return program;
            }
        }

        foreach ((_, Func<Command> build) in Commands)
            program.Add(build());
        return program;
    }
}
