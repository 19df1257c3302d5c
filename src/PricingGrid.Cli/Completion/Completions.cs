using System.CommandLine.Completions;

namespace PricingGrid.Cli;

/// <summary>
/// Answers a shell that asks how a word may end. Its script runs <c>pricinggrid __complete WORDS… :UNFINISHED</c>,
/// and offers the names of files if nothing is printed. No store is opened and no server is called.
/// </summary>
internal static class Completions
{
    public const string Request = "__complete";

    /// <param name="typed">The whole words before the cursor, without the program's name.</param>
    /// <param name="unfinished">The word at the cursor, after a colon, since some shells drop an empty argument.</param>
    public static int Print(string[] typed, string unfinished)
    {
        foreach (string word in For(typed, unfinished.TrimStart(':')))
            Console.WriteLine(word);
        return 0;
    }

    public static IEnumerable<string> For(string[] typed, string unfinished)
    {
        // Bash cuts --sex=m into three words. The other shells leave it whole.
        string[] words = [.. typed.Where(word => word != "=")];
        if (unfinished == "=")
            unfinished = "";
        if (unfinished.Split('=', 2) is [['-', ..] flag, var value])
            return For([.. words, flag], value).Select(choice => $"{flag}={choice}");

        return Candidates(words, unfinished)
            .Where(word => word.StartsWith(unfinished, StringComparison.Ordinal))
            .Order(StringComparer.Ordinal);
    }

    private static IEnumerable<string> Candidates(string[] words, string unfinished)
    {
        Command command = CommandTree.For(words);
        int depth = 0;
        while (command.Subcommands.FirstOrDefault(each => each.Name == words.ElementAtOrDefault(depth)) is { } inner)
        {
            command = inner;
            depth++;
        }

        Option? flagBefore = command.Options.FirstOrDefault(flag => NamesOf(flag).Contains(words.LastOrDefault()));
        if (flagBefore is { Arity.MinimumNumberOfValues: > 0 })
            return flagBefore.HelpName?.Split('|') is [_, _, ..] choices ? choices : [];

        bool takesOnlyFlags = command.Subcommands.Count == 0 && command.Arguments.Count == 0;
        if (takesOnlyFlags || unfinished.StartsWith('-'))
            return command.Options.Where(flag => !flag.Hidden).SelectMany(NamesOf).Union(["--help"]);
        if (command.Subcommands.Count > 0)
            return command.Subcommands.Select(each => each.Name);

        bool isFirstArgument = depth == words.Length;
        return isFirstArgument
            ? command.Arguments[0].GetCompletions(CompletionContext.Empty).Select(item => item.Label)
            : [];
    }

    private static IEnumerable<string> NamesOf(Option flag) =>
        flag.Aliases.Prepend(flag.Name).Where(name => name.StartsWith("--", StringComparison.Ordinal));
}
