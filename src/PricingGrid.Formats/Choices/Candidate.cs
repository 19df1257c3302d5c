namespace PricingGrid.Formats;

/// <summary>The value of a selection field that picks a candidate, with other spellings that do too.</summary>
internal sealed record Choice(string Name, params string[] Aliases)
{
    /// <summary>What the name stands for, where it is only a number.</summary>
    public string Note { get; init; } = "";

    /// <summary>For a column, its letter; or its row's number, where the keys run across the top.</summary>
    public string? Letter { get; init; }

    /// <summary>Whether the file gives only a code, such as M, whose meaning was inferred.</summary>
    public bool IsInferred { get; init; }

    public static Choice? Of(string? name) => name is null ? null : new Choice(name);

    public static Choice? Of(int? number) => number is null ? null : new Choice($"{number}");

    public static Choice? Of(Sex? sex) =>
        sex is Sex.Male or Sex.Female ? new Choice(Reading.Spell(sex.Value), $"{sex}", $"{sex}"[..1]) : null;

    public static Choice OfPart(int number, string note) => new($"{number}") { Note = Refusal.Shorten(note, 120) };

    /// <summary>As a list of choices shows it. Quotation marks keep a name with a comma whole, and a selection may keep them.</summary>
    public override string ToString()
    {
        string shown = Note.Length == 0 ? Name : $"{Name} ({Note})";
        shown = SourceNotes.Printable(shown);
        return shown.Contains(", ", StringComparison.Ordinal) ? $"\"{shown}\"" : shown;
    }
}

/// <summary>One of the tables or curves in a file. Only the one that is chosen is read, so a fault in another does no harm.</summary>
internal sealed record Candidate<T>(string Title, Func<T> Read)
{
    public Choice? Sheet { get; init; }

    public Choice? Sex { get; init; }

    public Choice? Year { get; init; }

    public Choice? BirthYear { get; init; }

    public Choice? Date { get; init; }

    public Choice? Part { get; init; }

    public Choice? Column { get; init; }

    /// <summary>Read only when asked for by name, as survivors are beside death rates.</summary>
    public bool IsSecondary { get; init; }

    /// <summary>Never listed as a choice: a day on which the market was closed, or a column whose header says that it holds no rates.</summary>
    public bool IsUnlisted { get; init; }

    /// <summary>Other ways to choose, by the field of the question that they would answer. Each is a sentence.</summary>
    public IReadOnlyDictionary<string, string>? Hints { get; init; }
}
