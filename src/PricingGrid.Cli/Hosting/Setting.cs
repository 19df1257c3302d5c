using System.Text.Json;
using PricingGrid.Formats;

namespace PricingGrid.Cli;

/// <summary>A value that comes from its flag, or else its environment variable, or else the settings file, or else its default.</summary>
internal sealed class Setting(string flag, string valueName, string description, string? byDefault = null)
{
    private readonly string variable = $"PRICINGGRID_{flag[2..].Replace('-', '_').ToUpperInvariant()}";

    public static Setting File { get; } =
        new("--settings", "FILE", "A JSON file of settings, named as the flags are: {\"grpcPort\": 6081}.");

    public Option<string?> Option { get; } =
        new(flag)
        {
            HelpName = valueName,
            Description = byDefault is null ? description : $"{description} Default: {byDefault}.",
        };

    /// <summary>Its name in the settings file.</summary>
    public string Key { get; } =
        string.Concat(
            flag[2..].Split('-').Select((word, i) => i == 0 ? word : char.ToUpperInvariant(word[0]) + word[1..])
        );

    /// <summary>A setting that is true or false, and whose flag alone means true.</summary>
    public static Setting Switch(string flag, string description) =>
        new(flag, "true|false", description) { Option = { Arity = ArgumentArity.ZeroOrOne } };

    public bool IsOn(ParseResult line) =>
        Find(line) switch
        {
            (null, _) => false,
            var (text, _) when bool.TryParse(text, out bool isOn) => isOn,
            var (text, source) => throw new BadRequestException(
                source,
                $"{Api.Text.Quoted(text)} is not allowed; it must be true or false."
            ),
        };

    public string? Text(ParseResult line) => Find(line).Value;

    public long? Number(ParseResult line, long least, long most)
    {
        (string? text, string source) = Find(line);
        if (text is null)
            return null;
        return long.TryParse(TypedNumber.Ungrouped(text), out long number) && number >= least && number <= most
            ? number
            : throw new BadRequestException(
                source,
                $"{Api.Text.Quoted(text)} is not allowed; it must be a whole number from {least} to {most}."
            );
    }

    public TimeSpan? Duration(ParseResult line)
    {
        (string? text, string source) = Find(line);
        if (text is null)
            return null;
        long unit = text switch
        {
            [.., 's'] => 1,
            [.., 'm'] => 60,
            [.., 'h'] => 3600,
            [.., 'd'] => 86_400,
            _ => 0,
        };
        return unit > 0 && int.TryParse(text[..^1], out int count) && count is > 0 and <= 1_000_000
            ? TimeSpan.FromSeconds(count * unit)
            : throw new BadRequestException(
                source,
                $"{Api.Text.Quoted(text)} is not allowed; it must be a whole number above 0 and a unit, as 30d, 12h, 15m or 90s."
            );
    }

    private (string? Value, string Source) Find(ParseResult line)
    {
        if (line.GetResult(Option) is { Implicit: false })
            return (line.GetValue(Option) ?? "true", flag);
        if (Environment.GetEnvironmentVariable(variable) is { Length: > 0 } set)
            return (set, variable);
        return
            this != File
            && File.Text(line) is { } path
            && ReadFile(path).TryGetValue(Key, out JsonElement saved)
            && saved.ValueKind != JsonValueKind.Null
            ? (saved.ToString(), $"{path}: {Key}")
            : (byDefault, flag);
    }

    private static Dictionary<string, JsonElement> ReadFile(string path)
    {
        try
        {
            Dictionary<string, JsonElement> values = JsonSerializer.Deserialize<Dictionary<string, JsonElement>>(
                TextFile.Decode(Files.Read(path))
            ) ?? [];
            string[] known = [.. Settings.All.Select(setting => setting.Key)];
            return values.Keys.Except(known).FirstOrDefault() is { } unknown
                ? throw new BadRequestException(
                    $"{path}: {unknown}",
                    $"There is no such setting. {Spelling.Suggest(unknown, known)}"
                )
                : values;
        }
        catch (JsonException fault)
        {
            throw new BadRequestException(
                path,
                $"It must be a JSON object of settings; line {fault.LineNumber + 1} is not."
            );
        }
    }
}
