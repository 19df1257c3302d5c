using System.Collections;
using Google.Protobuf;
using Google.Protobuf.Reflection;
using Google.Protobuf.WellKnownTypes;
using Row = System.Collections.Generic.OrderedDictionary<string, object?>;

namespace PricingGrid.Formats;

/// <summary>
/// Lays out the answer of any calculation as tables, under the names of its JSON. Its single figures make the first table,
/// and each list of records makes another. A list within a list has a column that numbers the outer record, from 1.
/// </summary>
internal sealed class AnswerSheets
{
    private readonly OrderedDictionary<string, List<Row>> lists = [];

    public static IEnumerable<TableSheet> Of(IMessage answer)
    {
        var sheets = new AnswerSheets();
        var figures = new Row();
        sheets.AddFields(answer, prefix: "", figures, new Place(Path: "", Numbers: []));
        return
        [
            new TableSheet("answer", ["field", "value"], [.. figures.Select(each => new[] { each.Key, each.Value })]),
            .. sheets.lists.Select(list => ToSheet(list.Key, list.Value)),
        ];
    }

    private static TableSheet ToSheet(string name, List<Row> rows)
    {
        string[] headings = [.. rows.SelectMany(row => row.Keys).Distinct()];
        object?[] Cells(Row row) => Array.ConvertAll(headings, heading => row.GetValueOrDefault(heading));
        return new TableSheet(name, headings, rows.ConvertAll(Cells));
    }

    private static object? Cell(FieldDescriptor field, object? value) =>
        field.FieldType == FieldType.Enum ? field.EnumType.FindValueByNumber((int)value!)?.Name : value;

    private void AddFields(IMessage message, string prefix, Row row, Place place)
    {
        foreach (FieldDescriptor field in message.Descriptor.Fields.InDeclarationOrder())
        {
            string name = prefix + field.JsonName;
            bool isRecord = field.FieldType == FieldType.Message;
            switch (field.Accessor.GetValue(message))
            {
                // The details of an error only repeat its message.
                case IList<Any>:
                    break;
                case IList records when isRecord:
                    AddRecords(records.Cast<IMessage>(), name, place);
                    break;
                case IList values:
                    for (int i = 0; i < values.Count; i++)
                        row[$"{name} {i + 1}"] = Cell(field, values[i]);
                    break;
                case IMessage record:
                    AddFields(record, $"{name}.", row, place);
                    break;
                case var value when !isRecord:
                    bool isAbsent = field.HasPresence && !field.Accessor.HasValue(message);
                    row[name] = isAbsent ? null : Cell(field, value);
                    break;
            }
        }
    }

    private void AddRecords(IEnumerable<IMessage> records, string name, Place outer)
    {
        string path = outer.Path.Length == 0 ? name : $"{outer.Path}.{name}";
        foreach ((int index, IMessage record) in records.Index())
        {
            var row = new Row(outer.Numbers) { ["#"] = index + 1 };
            lists.TryAdd(path, []);
            lists[path].Add(row);
            AddFields(record, prefix: "", row, new Place(path, [.. outer.Numbers, new($"{path} #", index + 1)]));
        }
    }

    /// <summary>Where a record stands: the path of its list, and its number in that list and in each one around it.</summary>
    private sealed record Place(string Path, KeyValuePair<string, object?>[] Numbers);
}
