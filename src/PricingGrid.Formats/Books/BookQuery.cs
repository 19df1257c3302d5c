using System.Text;

namespace PricingGrid.Formats;

/// <summary>
/// One contract from the parameters of a URL, which are read as a book of one row. A book carries a column that it
/// does not know through to its results. Nobody would see that here, so a parameter that plays no part is refused.
/// </summary>
internal sealed class BookQuery
{
    private const string MarkInDoubt =
        "Its mark could be a decimal one or part thousands. Write it as 100000 or 100000.50.";

    private static readonly BookField[] Private =
    [
        BookField.Id,
        BookField.BirthDate,
        BookField.PartnerBirthDate,
        BookField.DeathDate,
    ];

    private readonly (string Name, string Value)[] parameters;
    private readonly BookField[] fields;

    /// <param name="parameters">Those that describe the contract, in their order.</param>
    /// <param name="otherNames">The route's own parameters, which a misspelt one may have meant.</param>
    public BookQuery((string Name, string Value)[] parameters, string[] otherNames)
    {
        this.parameters = parameters;
        var choices = new ColumnChoices(select: null);
        fields = Array.ConvertAll(parameters, each =>
            choices.FieldOf(each.Name) ?? throw Unknown(each.Name, otherNames)
        );
        foreach ((int place, BookField field) in fields.Index())
            Check(field, place);
        RefuseMixedCommas();

        if (!IsGiven(BookField.Age))
            throw new BadRequestException(BookField.Age.Name(), "It is required.");

        // A book without an amount is priced for an income of 1, whose payment would pass for an answer.
        if (!BookFields.Amounts.Any(IsGiven))
            throw new BadRequestException(BookField.Premium.Name(), "It is required, or else an income.");
    }

    /// <summary>The fields that a URL may give.</summary>
    public static IEnumerable<BookField> Fields => BookFields.All.Except(Private).Where(each => !each.IsForValuation());

    /// <summary>The quote, and what a book's reader would warn of.</summary>
    public (QuoteRequest Request, string[] Warnings) Read(Basis basis)
    {
        Book book = ReadAsBook(basis);
        BulkQuote row = book.Quotes.Single();
        if (row.Faults.Count > 0)
            throw new BadRequestException([
                .. row.Faults.Select(fault => new Violation(fault.Field, fault.Description)),
            ]);

        foreach ((int place, BookColumn column) in book.Columns.Index())
        {
            if (column.ReadAs.Length == 0 && !BookWords.IsBlank(parameters[place].Value))
                throw new BadRequestException(
                    parameters[place].Name,
                    "It would play no part beside the other parameters. Leave it out."
                );
        }

        var request = new QuoteRequest { Contract = row.Contract, Basis = basis };
        if (row.HasPremium)
            request.Premium = row.Premium;
        if (row.HasIncome)
            request.Income = row.Income;
        return (request, [.. book.Warnings]);
    }

    /// <summary>The parameter that gave a field of the quote, or else the one that could have.</summary>
    public string NameOf(string path)
    {
        bool Gives(BookField field) =>
            field.Path() == path || (path == "income" && field is BookField.MonthlyIncome or BookField.Payment);

        int place = Array.FindIndex(fields, Gives);
        if (place >= 0)
            return parameters[place].Name;
        return Fields.Where(Gives).Select(BookFields.Name).FirstOrDefault(path);
    }

    private static BadRequestException Unknown(string name, string[] otherNames)
    {
        string[] known = [.. otherNames, .. Fields.Select(BookFields.Name)];
        return new BadRequestException(
            Text.Quoted(name)[1..^1],
            $"There is no such parameter. {Spelling.Suggest(name, known)}"
        );
    }

    private static string Line(IEnumerable<string> cells) =>
        string.Join(',', cells.Select(cell => $"\"{PlainText.ForTerminal(cell).Replace("\"", "\"\"")}\""));

    private void Check(BookField field, int place)
    {
        string name = parameters[place].Name;
        int first = Array.IndexOf(fields, field);
        if (first < place)
            throw new BadRequestException(name, $"It is given twice: {parameters[first].Name} comes before it.");
        if (Private.Contains(field))
            throw new BadRequestException(
                name,
                "URLs are often logged, so none may identify a person. Give an age in place of a birth date, and no id."
            );
        if (field.IsForValuation())
            throw new BadRequestException(name, "It applies only to a valuation. Leave it out.");
    }

    /// <summary>
    /// In a book, an age of 65,5 shows that a premium of 100,000 is a hundred. A URL is often partly typed and partly
    /// filled in by a spreadsheet, so one of its values says nothing of how another is written.
    /// </summary>
    private void RefuseMixedCommas()
    {
        static DecimalMark? MarkOf(string value) => NumberCell.MarkShownBy(MoneyCell.WithoutCurrency(value.Trim()));

        if (!parameters.Any(each => MarkOf(each.Value) == DecimalMark.Comma))
            return;

        foreach ((int place, (string name, string value)) in parameters.Index())
        {
            bool isMoney = BookFields.Amounts.Contains(fields[place]) || fields[place] == BookField.LumpSum;
            if (isMoney && value.Contains(',') && MarkOf(value) is null)
                throw new BadRequestException(name, MarkInDoubt);
        }
    }

    private bool IsGiven(BookField field) =>
        Array.IndexOf(fields, field) is >= 0 and var place && !BookWords.IsBlank(parameters[place].Value.Trim());

    /// <summary>Every row is read here, so that a doubt about any cell is raised here.</summary>
    private Book ReadAsBook(Basis basis)
    {
        string header = Line(parameters.Select(each => each.Name));
        string cells = Line(parameters.Select(each => each.Value));
        byte[] file = Encoding.UTF8.GetBytes($"sep=,\n{header}\n{cells}\n");
        try
        {
            var purpose = BookPurpose.Pricing(new Bulk { Basis = basis });
            Book book = BookReader.Read(() => new MemoryStream(file), purpose, select: null, maxUnpackedBytes: 0);
            return book with { Quotes = [.. book.Quotes] };
        }
        catch (BadRequestException refusal)
        {
            throw new BadRequestException([.. refusal.Violations.Select(InOwnTerms)]);
        }
    }

    /// <summary>A book's reader ends a doubt by asking for a choice, which a URL cannot make.</summary>
    private Violation InOwnTerms(Violation fault)
    {
        string? doubtful = parameters
            .Where(each => fault.Description.StartsWith(Text.Quoted(each.Value.Trim()), StringComparison.Ordinal))
            .Select(each => each.Name)
            .FirstOrDefault();
        return fault.Field switch
        {
            "select.dateOrder" => new(
                doubtful ?? "",
                "It could have the day or the month first. Write it as 2031-02-01."
            ),
            "select.decimalMark" => new(doubtful ?? "", MarkInDoubt),
            _ => new("", fault.Description.Replace(ColumnChoices.Advice, "").TrimEnd()),
        };
    }
}
