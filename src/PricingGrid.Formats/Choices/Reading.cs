using System.Text.Json;
using Google.Protobuf.Reflection;

namespace PricingGrid.Formats;

/// <summary>One reading of a file: what the caller selected, which of it was used, and what they should be told.</summary>
internal sealed class Reading(string fileName, Selection? select)
{
    private static readonly Dictionary<string, FieldDescriptor> Fields = Selection
        .Descriptor.Fields.InDeclarationOrder()
        .ToDictionary(field => field.JsonName);

    private readonly HashSet<string> used = [];
    private readonly List<string> warnings = [];

    public string FileName => fileName;

    public IEnumerable<string> Warnings => warnings.Distinct();

    /// <summary>What has been read so far, to show to the caller.</summary>
    public SourceNotes Source { get; set; } = new();

    /// <summary>How many cells of the file are held in memory.</summary>
    public long CellCount { get; set; }

    /// <summary>An enum's value as a request spells it: UNIT_PER_MILLE. <see cref="SelectedCurveKind"/> is spelled as CurveKind is.</summary>
    public static string Spell<T>(T value)
        where T : struct, Enum =>
        JsonNamingPolicy.SnakeCaseUpper.ConvertName($"{typeof(T).Name.Replace("Selected", "")}{value}");

    /// <summary>The refusal for a setting that is needed or wrong, with the values that it takes.</summary>
    public static BadRequestException Ask<T>(string field, string cause)
        where T : struct, Enum =>
        Refusal.OfSelect(field, $"{cause} Choose one of: {string.Join(", ", Values<T>().Select(Spell))}.");

    /// <summary>Drops case, spaces and punctuation, so that names compare as people type them.</summary>
    public static string Fold(string name) => string.Concat(name.Where(char.IsLetterOrDigit)).ToLowerInvariant();

    public void Warn(string warning) => warnings.Add(warning);

    /// <summary>Tries another reading of the file, and leaves no trace of it. Gives its result, or else its refusal.</summary>
    public (T? Result, BadRequestException? Refusal) Try<T>(Func<T> read)
    {
        string[] usedBefore = [.. used];
        int warningsBefore = warnings.Count;
        SourceNotes sourceBefore = Source;
        try
        {
            return (read(), null);
        }
        catch (BadRequestException refusal)
        {
            return (default, refusal);
        }
        finally
        {
            used.IntersectWith(usedBefore);
            warnings.RemoveRange(warningsBefore, warnings.Count - warningsBefore);
            Source = sourceBefore;
        }
    }

    /// <summary>Whether a field is set. Unlike <see cref="Selected(string)"/>, this does not count it as used.</summary>
    public bool Has(string field) => ValueOf(Fields[field]) is not null;

    /// <summary>A field of the selection by its JSON name, or null if it is not set. The field now counts as used.</summary>
    public string? Selected(string field)
    {
        used.Add(field);
        return ValueOf(Fields[field]);
    }

    public T? Selected<T>(string field)
        where T : struct, Enum => Selected(field) is { } text ? Parse<T>(field, text) : null;

    /// <summary>The value that a text names, in any case and with or without its prefix.</summary>
    public static T Parse<T>(string field, string text)
        where T : struct, Enum =>
        Values<T>()
            .Where(value => Fold(text) == Fold(Spell(value)) || Fold(text) == Fold($"{value}"))
            .Cast<T?>()
            .FirstOrDefault()
        ?? throw Ask<T>(field, $"{Text.Quoted(text)} is not known.");

    /// <summary>Refuses each field that is set and played no part, since the caller expected something else of the file.</summary>
    public void RefuseUnused()
    {
        var violations = Fields
            .Values.Where(field => ValueOf(field) is not null && !used.Contains(field.JsonName))
            .Select(field => new Violation($"select.{field.JsonName}", "It does not apply to this file. Leave it out."))
            .ToList();
        if (violations.Count > 0)
            throw new BadRequestException(violations);
    }

    private static IEnumerable<T> Values<T>()
        where T : struct, Enum => Enum.GetValues<T>().Where(value => $"{value}" != "Unspecified");

    private string? ValueOf(FieldDescriptor field)
    {
        if (select is null || (field.HasPresence && !field.Accessor.HasValue(select)))
            return null;
        if (field.Accessor.GetValue(select) is System.Collections.ICollection { Count: 0 })
            return null;
        return $"{field.Accessor.GetValue(select)}".Trim() is { Length: > 0 } text ? text : null;
    }
}
