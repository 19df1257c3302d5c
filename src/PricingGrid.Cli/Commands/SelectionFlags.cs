using Google.Protobuf.Reflection;

namespace PricingGrid.Cli;

/// <summary>The fields of an upload's <c>select</c> as flags.</summary>
internal sealed class SelectionFlags
{
    // The message's own descriptor takes a tenth of a command's start to build, so it is read only for a flag that is given.
    private static readonly Dictionary<string, (string Value, string Description)> Help = new()
    {
        ["part"] = ("N", "Which table of the file, from 1."),
        ["year"] = ("YEAR", "The calendar year, in a file of many years."),
        ["sex"] = ("male|female", "Which sex, in a file of both."),
        ["sheet"] = ("NAME", "A workbook's sheet."),
        ["date"] = ("DATE", "The day, in a file of daily curves: 2021-07-09."),
        ["column"] = ("HEADER", "The column of rates."),
        ["kind"] = (
            "KIND",
            "What the file holds if it does not say, as CURVE_KIND_ZERO_EFFECTIVE or TABLE_KIND_AGGREGATE."
        ),
        ["unit"] = ("UNIT", "What the rates are written in, as UNIT_PERCENT or UNIT_FRACTION."),
        ["date_order"] = ("ORDER", "DATE_ORDER_DAY_FIRST or DATE_ORDER_MONTH_FIRST."),
        ["decimal_mark"] = ("MARK", "DECIMAL_MARK_POINT or DECIMAL_MARK_COMMA."),
        ["row_age"] = ("AGE", "What heads a row of select rates: ROW_AGE_ISSUE or ROW_AGE_ATTAINED."),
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
