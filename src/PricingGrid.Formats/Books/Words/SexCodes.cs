namespace PricingGrid.Formats;

/// <summary>Reads a book's sexes. M is a man beside F or W, and a woman (mujer) beside H or V, so the codes are judged together.</summary>
internal sealed class SexCodes
{
    // Under a heading that is not Spanish, a stray H must not turn every man into a woman.
    private const int MaxMPerH = 10;

    private readonly WordColumn<Sex?> words;
    private readonly bool isSpanish;
    private readonly Lazy<Sex?> meaningOfM;
    private bool isMaleOnlyAssumed;

    public SexCodes(BookColumns columns, IReadOnlyList<GridRow> sample, IEnumerable<GridRow> allRows)
    {
        SheetColumn[] sexes =
        [
            .. new[] { columns[BookField.Sex], columns[BookField.PartnerSex] }.OfType<SheetColumn>(),
        ];
        isSpanish = sexes.Any(column =>
            PlainWords.Joined(column.Heading) is var name && (name.Contains("sexo") || name.Contains("genero"))
        );

        // Only a Spanish book is worth reading twice for this.
        IEnumerable<GridRow> judged = isSpanish ? allRows : sample;
        meaningOfM = new Lazy<Sex?>(() => JudgeM(judged.SelectMany(row => sexes.Select(column => row[column.Place]))));
        words = new WordColumn<Sex?>(ReadAnew);
    }

    public static bool IsCode(string cell) => BookWords.SexOf(cell) is not null || BookWords.Word(cell) is "h" or "v";

    /// <summary>Null for a cell that is no sex, or an M that the other codes leave in doubt.</summary>
    public Sex? Read(string cell) => words.Read(cell);

    private Sex? ReadAnew(string cell)
    {
        switch (BookWords.Word(cell))
        {
            case "m":
                return meaningOfM.Value;
            case "f" or "w":
                isMaleOnlyAssumed = false;
                return Sex.Female;
            case "h" when isMaleOnlyAssumed:
                throw Refusal.OfContent(
                    "The sexes are M for the first thousand rows and then H, so M may be a man or a woman (mujer). Write them in full, or head the column Sexo."
                );
            case "h":
                return Sex.Male;

            // V is a man in Spanish (varón) and a woman in Dutch (vrouw).
            case "v":
                return isSpanish ? Sex.Male : null;
            default:
                return BookWords.SexOf(cell);
        }
    }

    private Sex? JudgeM(IEnumerable<string> cells)
    {
        Dictionary<char, int> counts = [];
        foreach (string cell in cells.Where(cell => cell is [_] or [_, '.']))
            counts[char.ToLowerInvariant(cell[0])] = counts.GetValueOrDefault(char.ToLowerInvariant(cell[0])) + 1;

        bool hasWomen = counts.ContainsKey('f') || counts.ContainsKey('w');
        bool hasSpanishMen = counts.ContainsKey('h') || (isSpanish && counts.ContainsKey('v'));
        if (isSpanish)
            return hasWomen == hasSpanishMen ? null
                : hasWomen ? Sex.Male
                : Sex.Female;
        if (hasWomen)
            return Sex.Male;
        if (hasSpanishMen)
            return MaxMPerH * counts['h'] >= counts.GetValueOrDefault('m') ? Sex.Female : null;
        if (counts.ContainsKey('v'))
            return null;

        isMaleOnlyAssumed = true;
        return Sex.Male;
    }
}
