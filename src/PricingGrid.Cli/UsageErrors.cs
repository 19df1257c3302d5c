using System.CommandLine.Invocation;
using System.CommandLine.Parsing;
using System.Text.RegularExpressions;
using PricingGrid.Formats;

namespace PricingGrid.Cli;

/// <summary>
/// Explains a command line that cannot be run, in two lines. It never repeats a value that belongs to no known flag,
/// since that may be a password, and standard error often ends in a log.
/// </summary>
internal static partial class UsageErrors
{
    /// <summary>Null if the line can be run. That includes a bare <c>pricinggrid</c> or <c>pricinggrid job</c>, which show their help.</summary>
    public static string? Explain(ParseResult line)
    {
        bool hasErrors = line.Action is ParseErrorAction;
        bool showsHelpOrVersion = !hasErrors && line.Action != line.CommandResult.Command.Action;
        if (showsHelpOrVersion)
            return null;

        string? fault = UnknownCommand(line) ?? UnknownFlag(line) ?? StrayValue(line);
        if (fault is null && hasErrors && line.CommandResult.Command.Action is not null)
            fault = line.Errors[0].Message.ReplaceLineEndings(" ");
        return fault is null ? null : $"{fault}\nFor help, run: {CommandPath(line.CommandResult)} --help";
    }

    private static string? UnknownCommand(ParseResult line)
    {
        Command group = line.CommandResult.Command;
        bool needsCommand = group.Subcommands.Count > 0 && group.Action is null;
        if (!needsCommand || line.UnmatchedTokens is not [var word, ..] || word.StartsWith('-'))
            return null;

        string[] commands = [.. group.Subcommands.Select(command => command.Name)];
        string shown = CommandName().IsMatch(word) ? $"{word}: " : "";
        string advice = NearestName(word, commands) is { } meant
            ? Suggestion(meant)
            : $" The commands are {string.Join(", ", commands)}.";
        return $"{shown}There is no such command.{advice}";
    }

    private static string? UnknownFlag(ParseResult line)
    {
        Token? unknown = line
            .Tokens.TakeWhile(token => token.Type != TokenType.DoubleDash)
            .FirstOrDefault(token => IsUnknownFlag(token, line));
        if (unknown is null)
            return null;

        string name = FlagName().Match(unknown.Value).Value;
        string[] flags =
        [
            .. line.CommandResult.Command.Options.Where(option => !option.Hidden).Select(option => option.Name),
            "--help",
        ];
        string? meant = NearestName($"--{name.TrimStart('-')}", flags);

        // After one hyphen, all but the first letter may be a value, as in -pPASSWORD.
        if (meant is null && !name.StartsWith("--", StringComparison.Ordinal))
            name = name[..2];
        if (meant != name)
            return $"{name}: There is no such flag.{Suggestion(meant)}";

        bool isMisplaced = unknown.Value == name || unknown.Value[name.Length] == '=';
        return isMisplaced
            ? $"{name}: It must come after the command."
            : $"{name}: The flag and its value must be separate arguments, or be joined by =.";
    }

    /// <summary>The parser also takes an unknown flag for a file's name, or for the optional value of a switch.</summary>
    private static bool IsUnknownFlag(Token token, ParseResult line)
    {
        if (token.Type != TokenType.Argument || !FlagName().IsMatch(token.Value))
            return false;
        if (line.UnmatchedTokens.Contains(token.Value))
            return true;

        bool isValueOfFlag = line
            .CommandResult.Children.OfType<OptionResult>()
            .Any(flag => flag.Option.Arity.MinimumNumberOfValues > 0 && flag.Tokens.Contains(token));
        return !isValueOfFlag && token.Value.StartsWith("--", StringComparison.Ordinal);
    }

    private static string? StrayValue(ParseResult line)
    {
        if (line.UnmatchedTokens is not [var word, ..])
            return null;

        Token? before = line
            .Tokens.TakeWhile(token => token.Type != TokenType.Argument || token.Value != word)
            .LastOrDefault(token => token.Type is TokenType.Option or TokenType.Command);
        return $"There is a value too many after {before?.Value}. Give it a flag, or put a value that has spaces in quotes.";
    }

    /// <summary>The name within a slip or two, or else the first that was cut short, as <c>--lease</c> for <c>--lease-seconds</c>.</summary>
    private static string? NearestName(string typed, string[] known)
    {
        const int ShortestAbbreviation = 3;
        string? completion =
            typed.TrimStart('-').Length >= ShortestAbbreviation
                ? known.FirstOrDefault(name => name.StartsWith(typed, StringComparison.OrdinalIgnoreCase))
                : null;
        return Spelling.Nearest(typed, known) ?? completion;
    }

    private static string Suggestion(string? meant) => meant is null ? "" : $" Did you mean {meant}?";

    private static string CommandPath(CommandResult command) =>
        command.Parent is CommandResult parent ? $"{CommandPath(parent)} {command.Command.Name}" : "pricinggrid";

    [GeneratedRegex("^--?[A-Za-z][A-Za-z-]{0,39}")]
    private static partial Regex FlagName();

    [GeneratedRegex("^[A-Za-z][A-Za-z-]{0,39}$")]
    private static partial Regex CommandName();
}
