namespace PricingGrid.Formats;

/// <summary>Looks over the columns that have no field, so that none which states a term of the contract is passed over in silence.</summary>
internal sealed class UnusedColumns(BookColumns columns, BookPurpose purpose, BookNotes notes)
{
    private const string NoAmount =
        "The book has no premium or income column, so every row is priced for an income of 1 a year.";

    /// <summary>The fields whose names are so long that a heading a slip away from one is no other word.</summary>
    private static readonly BookField[] LongNames =
    [
        .. BookFields
            .All.Where(field => $"{field}".Length >= 10)
            .Except([BookField.Contingent, BookField.Proportion, BookField.MaritalStatus, BookField.MonthlyIncome]),
    ];

    /// <summary>The refusal of a book in which such a column says something.</summary>
    public static Violation CannotApply(SheetColumn column, string cell) =>
        new(
            "content",
            $"The column {column.Shown} seems to state a term of the contract, as {Text.Quoted(cell)}, but cannot be applied as it stands. {ColumnChoices.Advice}"
        );

    /// <summary>What a user should know of a book that another program read, of which only the headings are known.</summary>
    public static IEnumerable<string> WarningsOf(IReadOnlyList<BookColumn> columns)
    {
        BookField[] lacking = [.. BookFields.All.Where(field => columns.All(column => column.Field != field.Path()))];
        foreach (BookColumn column in columns)
        {
            if (column.Field.Length == 0 && Resembled(column.Heading, lacking) is { } meant)
                yield return NotKnown(Text.Quoted(column.Heading), meant);
            else if (IsReplaced(column))
                yield return Replaced(column);
        }

        if (columns.Count > 0 && lacking.Contains(BookField.Premium) && lacking.Contains(BookField.Income))
            yield return NoAmount;
    }

    public static bool IsReplaced(BookColumn column) =>
        column.Field.Length > 0
        && column.Field != column.ReadAs
        && BookFields.Named(column.Heading) is null or BookField.Payment
        && Reading.Fold(column.Heading) == Reading.Fold(column.Field);

    public static string Replaced(BookColumn column) =>
        $"The column {Text.Quoted(column.Heading)} is replaced by the result of that name.";

    public void Check()
    {
        SheetColumn[] unused = [.. columns.All.Where(column => column is { Field: null, IsIgnored: false })];
        columns.MustBeEmpty = [.. unused.Where(StatesTermNotApplied)];
        List<Violation> refusals = [];
        foreach (SheetColumn column in columns.MustBeEmpty)
        {
            if (Array.Find(column.Sample, cell => !BookWords.SaysNothingOrNoDate(cell)) is { } cell)
                refusals.Add(CannotApply(column, cell));
        }

        if (refusals.Count > 0)
            throw new BadRequestException(WithAdviceOnce(refusals));

        BookField[] lacking = [.. BookFields.All.Where(field => !columns.Gives(field))];
        foreach (SheetColumn column in unused)
            WarnOf(column, lacking);
        CheckAmounts(unused);
    }

    private static List<Violation> WithAdviceOnce(List<Violation> refusals) =>
        [
            .. refusals[..^1]
                .Take(20)
                .Select(each => each with { Description = each.Description.Replace($" {ColumnChoices.Advice}", "") }),
            refusals[^1],
        ];

    private bool StatesTermNotApplied(SheetColumn column)
    {
        if (BookFields.Named(column.Heading) is not null)
            return false;
        if (column.Topics == (Topic.Benefit | Topic.Type) && CellEvidence.HoldsKindsOfPension(column))
            return false;
        if (UsualNames.TermStatedBy(column.Topics) is { } fields)
            return !IsGivenElsewhere(fields);

        if (Misspelt(column.Heading, LongNames) is { } meant)
            return !columns.Gives(meant);

        // Under a heading in another language, or none.
        if (column.Sample.Length == 0 || column.Topics.HasAny(Topic.Clerical))
            return false;
        if (CellEvidence.HoldsSexes(column))
            return !IsGivenElsewhere(BookFields.Sexes);
        if (CellEvidence.HoldsFrequencies(column))
            return !column.Topics.HasAny(Topic.Premium) && !columns.Gives(BookField.Frequency);
        return !columns.GivesAny(BookField.Form, BookField.Product)
            && column.Sample.Any(cell => cell.Contains('&') && CellEvidence.StatesTerms(cell));
    }

    private bool IsGivenElsewhere(BookField[] fields)
    {
        if (fields == BookFields.Sexes && purpose.IsUnisex)
            return true;

        // A second column of increases is a cap, or the rate for a part of the pension. Only the caller can set it aside.
        if (fields.Contains(BookField.Escalation))
            return fields.Any(field =>
                columns[field] is { IsDeliberate: true } || columns.DefaultOf(field) is not null
            );
        return columns.GivesAny(fields);
    }

    private void WarnOf(SheetColumn column, BookField[] lacking)
    {
        BookField[] fields = UsualNames.TermStatedBy(column.Topics) ?? [];
        if (column.Sample.Length > 0 && fields.Where(columns.Gives).Cast<BookField?>().FirstOrDefault() is { } used)
            notes.Add($"The column {column.Shown} seems to state a term, but only {used.Name()} is applied.");
        else if (Misspelt(column.Heading, lacking) is { } meant)
            notes.Add(NotKnown(column.Shown, meant));
    }

    /// <summary>A price does not depend on the amount, so a quote can do without one that is in doubt. A valuation cannot.</summary>
    private void CheckAmounts(SheetColumn[] unused)
    {
        string[] doubtful =
        [
            .. unused
                .Where(column => UsualNames.IsAmount(column.Topics) && column.Sample.Any(MoneyCell.IsMoney))
                .Select(column => column.Shown),
        ];
        bool hasAmount = columns.GivesAny(purpose.IsValuation ? BookFields.Incomes : BookFields.Amounts);
        string which =
            doubtful.Length == 0
                ? ""
                : $" It is not clear what {BookNotes.Listed(doubtful)} is a sum of, or for what period.";
        if (hasAmount && doubtful.Length > 0)
            notes.Add($"These sums of money play no part: {BookNotes.Listed(doubtful)}.");
        else if (!hasAmount && purpose.IsValuation)
            throw Refusal.OfContent(
                $"A valuation needs a column of income (a year's), monthly_income or payment.{which} {ColumnChoices.Advice}"
            );
        else if (!hasAmount && doubtful.Length > 0)
            notes.Add(
                $"{NoAmount}{which} Name it as premium, income (a year's), monthly_income or payment with --map."
            );
        else if (!hasAmount)
            notes.Add(NoAmount);
    }

    private static string NotKnown(string shown, BookField meant) =>
        $"The column {shown} is not known, so it plays no part in the price. Did you mean {meant.Name()}?";

    private static BookField? Resembled(string heading, BookField[] lacking) =>
        (BookFields.Named(heading) ?? UsualNames.FieldOf(HeadingWords.TopicsOf(heading)))
            is { } named
                and not BookField.Id
        && lacking.Contains(named)
            ? named
            : Misspelt(heading, lacking)
                ?? UsualNames
                    .TermStatedBy(HeadingWords.TopicsOf(heading))
                    ?.Intersect(lacking)
                    .Cast<BookField?>()
                    .FirstOrDefault();

    private static BookField? Misspelt(string heading, BookField[] lacking)
    {
        string folded = Reading.Fold(heading);

        // Short names are a slip away from ordinary words: "from", "country".
        string[] names =
        [
            .. lacking
                .Where(field => field is not (BookField.Id or BookField.Form) && !field.IsForValuation())
                .Select(field => Reading.Fold($"{field}")),
        ];
        string? near = Spelling.Nearest(folded, names)
            ?? Array.Find(names, name => name.Length == folded.Length && folded.Order().SequenceEqual(name.Order()));
        return near is null || near == folded ? null : BookFields.Named(near);
    }
}
