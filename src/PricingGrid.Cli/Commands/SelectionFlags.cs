using Google.Protobuf.Reflection;

namespace PricingGrid.Cli;

/// <summary>The fields of an upload's <c>select</c> as flags.</summary>
internal sealed class SelectionFlags
{
    // The message's own descriptor takes a tenth of a command's start to build, so it is read only for a flag that is given.
    private static readonly Dictionary<string, (string Value, string Description)> Help = new()
    {
        ["sheet"] = ("NAME", "A workbook's sheet."),
        ["range"] = ("A4:E125", "The cells to read, with their headers."),
        ["key_column"] = ("HEADER", "The column of ages, terms or dates, by its header or its letter."),
        ["column"] = ("HEADER", "The column of rates, by its header or its letter."),
        ["where"] = ("NAME=VALUE", "Keeps the rows that match, as Name=EURIBOR or smoker=N,duration=5."),
        ["part"] = ("N", "Which table or curve of the file, from 1."),
        ["sex"] = ("male|female", "Which sex, in a file of both."),
        ["year"] = ("YEAR", "The calendar year, in a file of many years."),
        ["birth_year"] = ("YEAR", "One generation of a table by age and year of birth."),
        ["date"] = ("DATE", "The day, in a file of daily curves: 2021-07-09, or latest."),
        ["kind"] = (
            "KIND",
            "What the file holds, if it does not say. "
                + "A curve: zero_effective, zero_force, par_semiannual, par_annual, discount_factor or forward_effective. "
                + "A table: aggregate, improvement_scale, by_year or by_birth_year; and death_rates, survival_rates, survivors, central_rates or forces."
        ),
        ["unit"] = (
            "UNIT",
            "What the rates are written in: fraction, percent, per_mille, basis_points or per_hundred_thousand."
        ),
        ["term_unit"] = ("UNIT", "What a curve's bare terms count: years, months, weeks or days."),
        ["date_order"] = ("ORDER", "How to read 01/02/2024: day_first or month_first."),
        ["decimal_mark"] = ("MARK", "How to read 1,234: point or comma."),
        ["row_age"] = ("AGE", "What heads a row of select rates: the issue or the attained age."),
    };

    private readonly Dictionary<string, Option<string?>> flags = [];

    /// <summary>Adds a flag for each field to the command, under the name that <paramref name="flagOf"/> gives; none where that is null.</summary>
    public SelectionFlags(Command command, Func<string, string?> flagOf)
    {
        foreach (string field in Help.Keys)
        {
            if (flagOf(field.Replace('_', '-')) is { } flag)
                command.Add(
                    flags[field] = new Option<string?>(flag)
                    {
                        HelpName = Help[field].Value,
                        Description = Help[field].Description,
                    }
                );
        }
    }

    public IEnumerable<Option> Options => flags.Values;

    /// <summary>The name under which a refusal speaks of a field of one word: its flag, if it has one.</summary>
    public string NameOf(string field) => flags.GetValueOrDefault(field)?.Name ?? $"select.{field}";

    public Selection Read(ParseResult line)
    {
        var selection = new Selection();
        foreach ((string name, Option<string?> flag) in flags)
        {
            if (line.GetValue(flag) is not { } text)
                continue;
            FieldDescriptor field = Selection.Descriptor.Fields[name];
            field.Accessor.SetValue(
                selection,
                field.FieldType == FieldType.String ? text
                    : int.TryParse(text, out int number) ? number
                    : throw new BadRequestException(flag.Name, $"{Text.Quoted(text)} is not a whole number.")
            );
        }

        return selection;
    }

    /// <summary>Words a refused upload in terms of the file and the flags.</summary>
    public async Task<T> ExplainAsync<T>(string path, Task<T> upload)
    {
        try
        {
            return await upload;
        }
        catch (Grpc.Core.RpcException failure) when (Exit.Violations(failure) is { } faults)
        {
            string Flagged(string text) =>
                flags
                    .OrderByDescending(each => each.Key.Length)
                    .Aggregate(text, (now, each) =>
                        now.Replace($"select.{Selection.Descriptor.Fields[each.Key].JsonName}", each.Value.Name)
                    );
            throw new BadRequestException([
                .. faults.Select(fault => new Violation(
                    fault.Field.StartsWith("select.", StringComparison.Ordinal) ? Flagged(fault.Field) : path,
                    Flagged(fault.Description)
                )),
            ]);
        }
        catch (Grpc.Core.RpcException failure) when (failure.StatusCode == Grpc.Core.StatusCode.ResourceExhausted)
        {
            throw new BadRequestException(
                path,
                $"The service does not take so large a file; see its --max-message-mib. {failure.Status.Detail}"
            );
        }
    }
}
