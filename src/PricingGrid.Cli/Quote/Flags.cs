using System.CommandLine.Parsing;

namespace PricingGrid.Cli;

/// <summary>Makes a command's flags, and remembers the request field that each one sets, so that a refusal can name the flag.</summary>
internal sealed class Flags(Command command)
{
    private static readonly Dictionary<string, string> Synonyms = new()
    {
        ["m"] = "male",
        ["man"] = "male",
        ["f"] = "female",
        ["woman"] = "female",
        ["yearly"] = "annual",
        ["annually"] = "annual",
        ["halfyearly"] = "semiannual",
    };

    private readonly List<(string Field, Option Flag)> byField = [];

    public Command Command => command;

    /// <summary>Refuses flags of which more than one is given.</summary>
    public static void AtMostOne(ParseResult line, params Option[] flags)
    {
        if (flags.Where(flag => IsGiven(line, flag)).ToArray() is [var first, var second, ..])
            throw new BadRequestException(second.Name, $"It cannot be given together with {first.Name}.");
    }

    /// <summary>Refuses flags that would be ignored, because what they belong to is not given.</summary>
    public static void Need(ParseResult line, bool isMet, string need, params IEnumerable<Option> flags)
    {
        if (!isMet && flags.FirstOrDefault(flag => IsGiven(line, flag)) is { } idle)
            throw new BadRequestException(idle.Name, $"It applies only with {need}.");
    }

    public static bool AnyGiven(ParseResult line, params IEnumerable<Option> flags) =>
        flags.Any(flag => IsGiven(line, flag));

    public Option<double?> Number(string flag, string field, string description) =>
        Parsed(flag, "N", field, description, TypedNumber.Plain, "a plain number, like 65 or 2.5");

    public Option<int?> Whole(string flag, string field, string description) =>
        Parsed(flag, "N", field, description, TypedNumber.Whole, "a whole number");

    /// <summary>A rate, a share or a multiplier, which may be typed as a percentage.</summary>
    public Option<double?> Fraction(string flag, string field, string description) =>
        Parsed(flag, "N", field, description, TypedNumber.Fraction, "a plain number or a percentage, like 0.04 or 4%");

    public Option<double?> Money(string flag, string field, string description) =>
        Parsed(flag, "N", field, description, TypedNumber.Money, "a sum of money, like 100000 or 100,000");

    /// <summary>A list, which is empty if the flag is not given.</summary>
    public Option<double[]?> Fractions(string flag, string valueName, string field, string description)
    {
        const string Expected = "a list of numbers with commas between them, like 0.04,0.05 or 4%,5%";
        Option<double[]?> option = Parsed(flag, valueName, field, description, TypedNumber.Fractions, Expected);
        option.Arity = ArgumentArity.ExactlyOne;
        return option;
    }

    public Option<string?> Word(string flag, string valueName, string field, string description) =>
        Add(field, new Option<string?>(flag) { HelpName = valueName, Description = description });

    /// <summary>A flag that may be given many times.</summary>
    public Option<string[]?> Words(string flag, string valueName, string field, string description) =>
        Add(field, new Option<string[]?>(flag) { HelpName = valueName, Description = description });

    public Option<bool> Switch(string flag, string field, string description) =>
        Add(field, new Option<bool>(flag) { Description = description });

    /// <summary>One of an enum's values, by its name in any case, with or without the enum's own name before it.</summary>
    public Option<T> Choice<T>(string flag, string field, string description)
        where T : struct, Enum
    {
        // Generic code is compiled again for each enum at every start, so the work is left to methods that are not generic.
        string[] names = ChoicesOf(typeof(T));
        return Add(
            field,
            new Option<T>(flag)
            {
                HelpName = string.Join('|', names),
                Description = description,
                CustomParser = given => Chosen(typeof(T), flag, given) is T value ? value : default,
            }
        );
    }

    /// <summary>The flag that sets this field of a request, or what the field is a part of. One that was given comes first.</summary>
    public Option? FlagOf(string path, ParseResult line) =>
        byField
            .Where(each => $".{path.Replace('[', '.')}.".Contains($".{each.Field}.", StringComparison.Ordinal))
            .OrderByDescending(each => IsGiven(line, each.Flag))
            .ThenByDescending(each => each.Field.Length)
            .Select(each => each.Flag)
            .FirstOrDefault();

    /// <summary>The fault under the name of its flag, if one sets its field.</summary>
    public Violation Rename(Violation fault, ParseResult line) =>
        fault with
        {
            Field = FlagOf(fault.Field, line)?.Name ?? fault.Field,
        };

    private static bool IsGiven(ParseResult line, Option flag) => line.GetResult(flag) is { Implicit: false };

    /// <summary>An enum's values as they are typed. The first of every enum stands for no choice.</summary>
    private static string[] ChoicesOf(Type type) => Array.ConvertAll(Enum.GetNames(type)[1..], Hyphenated);

    /// <summary>The enum's value that was typed; or null, with an error on the line.</summary>
    private static object? Chosen(Type type, string flag, ArgumentResult given)
    {
        string typed = given.Tokens[0].Value;
        string word = Letters(typed).Replace(Letters(type.Name), "");
        word = Synonyms.GetValueOrDefault(word, word);
        if (Enum.GetNames(type).Skip(1).FirstOrDefault(name => Letters(name) == word) is { } chosen)
            return Enum.Parse(type, chosen);

        given.AddError($"{flag}: {Text.Quoted(typed)} is not one of {string.Join(", ", ChoicesOf(type))}.");
        return null;
    }

    private static string Letters(string text) => string.Concat(text.Where(char.IsLetterOrDigit)).ToLowerInvariant();

    private static string Hyphenated(string name) =>
        string.Concat(name.Select((letter, i) => i > 0 && char.IsUpper(letter) ? $"-{letter}" : $"{letter}"))
            .ToLowerInvariant();

    private Option<T> Parsed<T>(
        string flag,
        string valueName,
        string field,
        string description,
        Func<string, T> parse,
        string expected
    ) =>
        Add(
            field,
            new Option<T>(flag)
            {
                HelpName = valueName,
                Description = description,
                CustomParser = given =>
                {
                    T value = parse(given.Tokens[0].Value);
                    if (value is null)
                        given.AddError($"{flag}: {Text.Quoted(given.Tokens[0].Value)} is not {expected}.");
                    return value;
                },
            }
        );

    private T Add<T>(string field, T flag)
        where T : Option
    {
        command.Add(flag);
        byField.Add((field, flag));
        return flag;
    }
}
