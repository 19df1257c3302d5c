using Grpc.Core;
using PricingGrid.Engine;

namespace PricingGrid.Cli;

/// <summary>The flags that say what is assumed: <c>--basis</c>, and the flags that replace its fields or stand in its place.</summary>
internal sealed class BasisFlags
{
    private const string ForIllustration = " (a default, for illustration)";

    private readonly Flags flags;
    private readonly bool isForBook;
    private readonly Option<string?> source;
    private readonly MortalityFlags mortality;
    private readonly SelectionFlags tableSelection;
    private readonly InterestFlags interest;
    private readonly SelectionFlags curveSelection;
    private readonly MarginFlags margins;
    private readonly Option<string?> valuationDate;
    private readonly Option<AgeRule> ageRule;
    private readonly Option<Approximation> approximation;

    /// <param name="command">The command to add the flags to.</param>
    /// <param name="isForBook">
    /// A book is never priced on the illustrative defaults. Flags such as <c>--sheet</c> are then the book's own,
    /// so the choices for a table or a curve go after its name.
    /// </param>
    public BasisFlags(Command command, bool isForBook = false)
    {
        this.isForBook = isForBook;
        flags = new Flags(command);
        source = flags.Word(
            "--basis",
            "BASIS",
            "-",
            $"A saved basis's name, a JSON file, or a recipe: {string.Join(" or ", Recipes.Names)}. The flags below replace its fields."
        );
        mortality = new MortalityFlags(flags);
        tableSelection = new SelectionFlags(command, field => isForBook ? null : TableChoiceFlag(field));
        interest = new InterestFlags(flags);
        curveSelection = new SelectionFlags(command, field =>
            isForBook && field != "date" ? null : CurveChoiceFlag(field)
        );
        margins = new MarginFlags(flags);
        valuationDate = flags.Word(
            "--valuation-date",
            "DATE",
            "valuationDate",
            "The date of the prices, as 2026-12-31. Default: that of a Treasury curve, or else none."
        );
        ageRule = flags.Choice<AgeRule>("--age-rule", "ageRule", "How a birth date becomes an age. Default: exact.");
        approximation = flags.Choice<Approximation>(
            "--approximation",
            "approximation",
            "Value payments within a year as regulations and textbooks do. Default: exactly."
        );
    }

    /// <summary>Reads the basis, and stores the tables and curves that it names as files or sources.</summary>
    /// <param name="line">The command line.</param>
    /// <param name="channel">The service.</param>
    /// <param name="cancellation">Stops it.</param>
    /// <param name="sexes">The sexes of all the lives to be priced, if they are known. Tables that none of them needs are left out.</param>
    public async Task<ChosenBasis> ReadAsync(
        ParseResult line,
        CallInvoker channel,
        CancellationToken cancellation,
        Sex[]? sexes = null
    )
    {
        var loader = new BasisLoader(channel, cancellation);
        Basis basis = line.GetValue(source) is { } name ? await loader.LoadAsync(name, source.Name) : new Basis();
        Apply(basis, line);
        await loader.LoadReserveBasisAsync(basis, margins.ReserveBasis.Name);

        bool hasCurveFile = basis.Interest is { HasCurveId: true } && !DataSource.IsStoredId(basis.Interest.CurveId);
        Flags.Need(line, mortality.Tables(line).Any(), "a table", tableSelection.Options);
        Flags.Need(
            line,
            hasCurveFile || interest.HasCurve(line),
            "a curve from a file or from the Treasury",
            curveSelection.Options
        );
        var importer = new BasisImporter(line, channel, cancellation)
        {
            TableChoices = mortality.Tables(line).Distinct().ToDictionary(table => table, _ => tableSelection),
            CurveChoices = curveSelection,
            Sexes = sexes,
        };
        ChosenBasis chosen = await importer.ImportAsync(basis);
        MarkDefault(chosen, BasisStatement.MortalityLabel, UsesDefaultMortality(line));
        MarkDefault(chosen, BasisStatement.InterestLabel, UsesDefaultInterest(line));
        return chosen;
    }

    /// <summary>Changes a basis as the flags say, without reading any file.</summary>
    public void Apply(Basis basis, ParseResult line)
    {
        if (isForBook && IsIllustrative(line))
            throw new BadRequestException(
                source.Name,
                "It is required, unless other flags give both the mortality and the interest."
            );

        bool isNew = !Flags.AnyGiven(line, source);
        mortality.Apply(basis, line, needsMortality: isNew);
        interest.Apply(basis, line, needsInterest: isNew);
        margins.Apply(basis, line);
        basis.ValuationDate = line.GetValue(valuationDate) ?? basis.ValuationDate;
        if (Flags.AnyGiven(line, ageRule))
            basis.AgeRule = line.GetValue(ageRule);
        if (Flags.AnyGiven(line, approximation))
            basis.Approximation = line.GetValue(approximation);
    }

    /// <summary>Whether the mortality or the interest is a default that nobody chose.</summary>
    public bool IsIllustrative(ParseResult line) => UsesDefaultMortality(line) || UsesDefaultInterest(line);

    /// <summary>A fault in a request's basis, under the name of the flag or the file that it came from. Any other is unchanged.</summary>
    public Violation Rename(Violation fault, ParseResult line)
    {
        if ($".{fault.Field}".Split(".basis.", 2) is not [_, var path])
            return fault;

        if (path.Split("profit.reserveBasis.") is ["", var inner])
            return line.GetValue(margins.ReserveBasis) is { } reserveBasis
                ? fault with
                {
                    Field = $"{reserveBasis}: {inner}",
                }
                : fault with
                {
                    Field = $"{line.GetValue(source)}: {path}",
                };

        Option? flag = flags.FlagOf(path, line);
        bool asksForDate = flag == valuationDate && !fault.Description.Contains("is not a date");
        bool isFromFlag = flag is not null && (asksForDate || Flags.AnyGiven(line, flag));
        if (!isFromFlag && line.GetValue(source) is { } name)
            return fault with { Field = $"{name}: {path}" };
        return fault with { Field = flag?.Name ?? fault.Field };
    }

    private static string? TableChoiceFlag(string field) =>
        field switch
        {
            "sex" or "date" or "date-order" or "term-unit" => null,
            "kind" => "--table-kind",
            _ => $"--{field}",
        };

    private static string? CurveChoiceFlag(string field) =>
        field switch
        {
            "date" or "date-order" or "kind" or "term-unit" => $"--{field}",
            "part" or "sheet" or "column" or "unit" or "decimal-mark" or "range" or "key-column" or "where" =>
                $"--curve-{field}",
            _ => null,
        };

    private static void MarkDefault(ChosenBasis chosen, string label, bool isDefault)
    {
        if (isDefault)
            chosen.Facts.First(fact => fact.Label == label).Text += ForIllustration;
    }

    private bool UsesDefaultMortality(ParseResult line) => !Flags.AnyGiven(line, source) && !mortality.AreGiven(line);

    private bool UsesDefaultInterest(ParseResult line) => !Flags.AnyGiven(line, source) && !interest.AreGiven(line);
}
