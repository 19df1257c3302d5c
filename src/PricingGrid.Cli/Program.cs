using PricingGrid.Cli;

RootCommand program = new("Prices life annuities, refundable ones included.")
{
    new QuoteCommand(),
    new RateSheetCommand(),
    new SweepCommand(),
    new BulkCommand(),
    new ValueCommand(),
    new FitCommand(),
    new JobCommand(),
    new CallCommand(),
    new ExampleCommand(),
    new BasisCommand(),
    new TableCommand(),
    new CurveCommand(),
    new KeyCommand(),
    new ServeCommand(),
    new WorkerCommand(),
};
return await Exit.RunAsync(program, args);
