using System.Globalization;

namespace PricingGrid.Cli;

/// <summary>Makes a command's flags, and remembers the request field that each one sets, so that a refusal can name the flag.</summary>
internal sealed class Flags(Command command)
{
    private readonly List<(string Field, Option Flag)> byField = [];

    public Option<double?> Number(string flag, string field, string description) =>
        Add(
            field,
            new Option<double?>(flag)
            {
                HelpName = "N",
                Description = description,

                // No thousands separators: 0,04 must not be read as 4.
                CustomParser = given =>
                {
                    if (
                        double.TryParse(
                            given.Tokens[0].Value,
                            NumberStyles.Float,
                            CultureInfo.InvariantCulture,
                            out double number
                        )
                    )
                        return number;
                    given.AddError(
                        $"{flag}: {Text.Quoted(given.Tokens[0].Value)} is not a plain number, like 100000 or 0.04."
                    );
                    return null;
                },
            }
        );

    public Option<string?> Word(string flag, string valueName, string field, string description) =>
        Add(field, new Option<string?>(flag) { HelpName = valueName, Description = description });

    /// <summary>One of an enum's values, by its name in lower case.</summary>
    public Option<T> Choice<T>(string flag, string field, string description)
        where T : struct, Enum
    {
        Dictionary<string, T> choices = Enum.GetValues<T>()
            .Skip(1)
            .ToDictionary(value => value.ToString().ToLowerInvariant());
        return Add(
            field,
            new Option<T>(flag)
            {
                HelpName = string.Join('|', choices.Keys),
                Description = description,
                CustomParser = given =>
                {
                    if (!choices.TryGetValue(given.Tokens[0].Value.Split('_')[^1].ToLowerInvariant(), out T choice))
                        given.AddError(
                            $"{flag}: {Text.Quoted(given.Tokens[0].Value)} is not one of {string.Join(", ", choices.Keys)}."
                        );
                    return choice;
                },
            }
        );
    }

    /// <summary>The fault under the name of its flag, if one sets its field.</summary>
    public Violation Rename(Violation fault, ParseResult line) =>
        fault with
        {
            Field = byField
                .Where(each => $".{fault.Field}".EndsWith($".{each.Field}", StringComparison.Ordinal))
                .OrderBy(each => line.GetResult(each.Flag) is null)
                .FirstOrDefault()
                .Flag?.Name
                ?? fault.Field,
        };

    /// <summary>Refuses flags of which more than one is given.</summary>
    public static void AtMostOne(ParseResult line, params Option[] flags)
    {
        if (flags.Where(flag => line.GetResult(flag) is not null).ToArray() is [var first, var second, ..])
            throw new BadRequestException(second.Name, $"It cannot be given together with {first.Name}.");
    }

    /// <summary>Refuses flags that would be ignored, because what they belong to is not given.</summary>
    public static void Need(ParseResult line, bool isMet, string need, params IEnumerable<Option> flags)
    {
        if (!isMet && flags.FirstOrDefault(flag => line.GetResult(flag) is not null) is { } idle)
            throw new BadRequestException(idle.Name, $"It applies only with {need}.");
    }

    private T Add<T>(string field, T flag)
        where T : Option
    {
        command.Add(flag);
        byField.Add((field, flag));
        return flag;
    }
}
