namespace PricingGrid.Formats;

/// <summary>The value of a selection field that picks a candidate, with other spellings that do too.</summary>
internal sealed record Choice(string Name, params string[] Aliases)
{
    /// <summary>What the name stands for, where it is only a number.</summary>
    public string Note { get; init; } = "";

    public static Choice? Of(string? name) => name is null ? null : new Choice(name);

    public static Choice? Of(Sex? sex) =>
        sex is Sex.Male or Sex.Female ? new Choice(Reading.Spell(sex.Value), $"{sex}", $"{sex}"[..1]) : null;

    public static Choice OfPart(int number, string note) => new($"{number}") { Note = Refusal.Shorten(note, 120) };

    public override string ToString() => Note.Length == 0 ? Name : $"{Name} ({Note})";
}

/// <summary>One of the tables or curves in a file. Only the one that is chosen is read, so a fault in another does no harm.</summary>
internal sealed record Candidate<T>(string Title, Func<T> Read)
{
    public Choice? Sheet { get; init; }

    public Choice? Sex { get; init; }

    public Choice? Year { get; init; }

    public Choice? Date { get; init; }

    public Choice? Part { get; init; }

    public Choice? Column { get; init; }

    /// <summary>Read only when asked for by name, as survivors are beside death rates.</summary>
    public bool IsSecondary { get; init; }
}
