using Google.Protobuf.Reflection;
using PricingGrid.Formats;

namespace PricingGrid.Cli;

/// <summary>Where a table or a curve comes from: a file or a publisher, with any choices after a question mark, as <c>rates.csv?date=latest</c>.</summary>
internal sealed record DataSource(string Name, string Choices)
{
    public bool IsPublished => SoaTables.IsName(Name) || TreasuryCurves.IsName(Name);

    public static bool IsStoredId(string text) =>
        text.Split('-') is ["table" or "curve", var hash] && hash.All(char.IsAsciiHexDigit) && !File.Exists(text);

    /// <summary>A file whose own name holds a question mark is taken whole.</summary>
    public static DataSource Parse(string text) =>
        text.Split('?', 2) is [var name, var choices] && !File.Exists(text) ? new(name, choices) : new(text, "");

    /// <summary>What a basis file in <paramref name="folder"/> means by this text, as the command line would write it.</summary>
    public static string From(string folder, string text) =>
        text.Length == 0 || IsStoredId(text) || Parse(text).IsPublished ? text : Path.Combine(folder, text);

    /// <summary>The choices after the question mark, and over them those that flags make.</summary>
    public Selection Select(Selection fromFlags)
    {
        if (IsStoredId(Name))
            throw new BadRequestException(
                Name,
                "It is already stored, so no choice can follow its id. Make the choice in its file."
            );

        var selection = new Selection();
        foreach (string choice in Choices.Split('&', StringSplitOptions.RemoveEmptyEntries))
        {
            if (choice.Split('=', 2) is not [var name, var value])
                throw new BadRequestException(Name, $"{Text.Quoted(choice)} is not a choice like date=2026-06-30.");
            Choose(selection, name, Uri.UnescapeDataString(value));
        }

        selection.MergeFrom(fromFlags);
        return selection;
    }

    private void Choose(Selection selection, string name, string value)
    {
        FieldDescriptor[] fields =
        [
            .. Selection.Descriptor.Fields.InDeclarationOrder().Where(each => !each.IsRepeated),
        ];
        FieldDescriptor field = fields.FirstOrDefault(each => Reading.Fold(each.Name) == Reading.Fold(name))
            ?? throw new BadRequestException(
                Name,
                $"There is no choice {Text.Quoted(name)}. {Spelling.Suggest(name, [.. fields.Select(each => each.JsonName)])}"
            );
        if (field.FieldType == FieldType.String)
            field.Accessor.SetValue(selection, value);
        else if (TypedNumber.Whole(value) is { } number)
            field.Accessor.SetValue(selection, number);
        else
            throw new BadRequestException(Name, $"Its {field.JsonName}, {Text.Quoted(value)}, is not a whole number.");
    }
}
