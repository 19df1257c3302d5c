using PricingGrid.Cli;

if (args is [Completions.Request, .. var typed, var unfinished])
    return Completions.Print(typed, unfinished);

return await Exit.RunAsync(CommandTree.For(args), args);
