namespace PricingGrid.Cli;

/// <summary>The flags for a basis's mortality. They write the names of files and sources where the ids of tables will stand.</summary>
internal sealed class MortalityFlags(Flags flags)
{
    public const double ModalAgeByDefault = 90;
    public const double DispersionByDefault = 10;

    private readonly Option<double?> modalAge = flags.Number(
        "--modal-age",
        "modalAge",
        $"Of Gompertz mortality. Default: {ModalAgeByDefault}."
    );
    private readonly Option<double?> dispersion = flags.Number(
        "--dispersion",
        "dispersion",
        $"Of Gompertz mortality. Default: {DispersionByDefault}."
    );
    private readonly TableFlags common = new(flags, Sex.Unspecified);
    private readonly TableFlags male = new(flags, Sex.Male);
    private readonly TableFlags female = new(flags, Sex.Female);
    private readonly Option<int?> baseYear = flags.Whole(
        "--base-year",
        "baseYear",
        "The calendar year whose mortality the table shows."
    );
    private readonly Option<bool> noDeathsBeforeStart = flags.Switch(
        "--no-deaths-before-start",
        "noDeathsBeforeStart",
        "Assume that nobody dies before the income starts."
    );
    private readonly Option<double?> multiplier = flags.Fraction(
        "--table-multiplier",
        "multiplier",
        "Scales the table or law for every life on it, as 95%. Default: 1."
    );
    private readonly Option<string?> ageFactors = flags.Word(
        "--age-factors",
        "AGE:FACTORS",
        "ageFactors",
        "A further multiplier for each age from the one given, as 60:1.2,1.1,1. The first and last persist."
    );
    private readonly Option<int?> ageOffset = flags.Whole(
        "--age-offset",
        "ageOffset",
        "Whole years added to the age at which the table or law is read; -2 is a setback. Default: 0."
    );
    private readonly Option<string[]?> classTables = flags.Words(
        "--class-table",
        "NAME=TABLE",
        "mortalityClasses",
        "The table of a class of lives, improved like the main one. Give it once for each class."
    );
    private readonly Option<double?> maleShare = flags.Fraction(
        "--male-share",
        "maleShare",
        "For a life of no stated sex, the weight of the men's table."
    );

    /// <summary>Whether a law or a table is given.</summary>
    public bool AreGiven(ParseResult line) => Flags.AnyGiven(line, modalAge, dispersion) || Tables(line).Any();

    /// <summary>The main tables, as they were typed.</summary>
    public IEnumerable<string> Tables(ParseResult line) =>
        new[] { common, male, female }.Select(each => line.GetValue(each.Table)).OfType<string>();

    /// <summary>Changes the basis as the flags say. One that has no mortality yet, and is given none, gets the default law.</summary>
    public void Apply(Basis basis, ParseResult line, bool needsMortality)
    {
        Flags.Need(line, !Tables(line).Any(), "Gompertz mortality, not with a table", modalAge, dispersion);
        if (Flags.AnyGiven(line, modalAge, dispersion) || (needsMortality && !Tables(line).Any()))
            ApplyLaw(basis, line);
        ApplyTables(basis, line);
        foreach (Mortality mortality in MainMortalities(basis))
            Adjust(mortality, line);
        foreach (string classTable in line.GetValue(classTables) ?? [])
            AddClass(basis, classTable);
        if (line.GetValue(maleShare) is { } share)
            basis.MaleShare = share;
    }

    private static IEnumerable<Mortality> MainMortalities(Basis basis) =>
        new[] { basis.Mortality, basis.MaleMortality, basis.FemaleMortality }.OfType<Mortality>();

    private static Mortality OnTable(string source, Improvement? improvement = null) =>
        new()
        {
            Table = new TableMortality { Id = source, Improvement = improvement?.Clone() },
        };

    private void ApplyLaw(Basis basis, ParseResult line)
    {
        if (basis.Mortality?.Gompertz is null)
        {
            var law = new Gompertz { ModalAge = ModalAgeByDefault, Dispersion = DispersionByDefault };
            basis.Mortality = new Mortality { Gompertz = law };
        }

        basis.MaleMortality = null;
        basis.FemaleMortality = null;
        basis.ClearMaleShare();
        Gompertz gompertz = basis.Mortality.Gompertz;
        gompertz.ModalAge = line.GetValue(modalAge) ?? gompertz.ModalAge;
        gompertz.Dispersion = line.GetValue(dispersion) ?? gompertz.Dispersion;
    }

    private void ApplyTables(Basis basis, ParseResult line)
    {
        if (line.GetValue(common.Table) is { } commonTable)
        {
            basis.Mortality = OnTable(commonTable);
            basis.MaleMortality = null;
            basis.FemaleMortality = null;
        }

        if (line.GetValue(male.Table) is { } maleTable)
            basis.MaleMortality = OnTable(maleTable);
        if (line.GetValue(female.Table) is { } femaleTable)
            basis.FemaleMortality = OnTable(femaleTable);

        // A scale or an earlier table for one sex leaves no mortality that suits both.
        if (Flags.AnyGiven(line, male.Scale, female.Scale, male.BeforeStart, female.BeforeStart))
        {
            basis.MaleMortality ??= basis.Mortality?.Clone();
            basis.FemaleMortality ??= basis.Mortality?.Clone();
            basis.Mortality = null;
        }

        ApplyScaleAndEarlierTable(basis.Mortality, common, line);
        ApplyScaleAndEarlierTable(basis.MaleMortality, male, line);
        ApplyScaleAndEarlierTable(basis.FemaleMortality, female, line);
        bool hasTable = MainMortalities(basis).Any(each => each.Table is not null);
        bool hasScale = MainMortalities(basis).Any(each => each.Table?.Improvement is not null);
        Flags.Need(line, hasTable, "a table", common.Scale, male.Scale, female.Scale);
        Flags.Need(line, hasScale, "a scale", baseYear);
    }

    private void ApplyScaleAndEarlierTable(Mortality? mortality, TableFlags own, ParseResult line)
    {
        if (mortality is null)
            return;

        if ((line.GetValue(own.BeforeStart) ?? line.GetValue(common.BeforeStart)) is { } earlierTable)
        {
            Flags.AtMostOne(line, own.BeforeStart, noDeathsBeforeStart);
            Flags.AtMostOne(line, common.BeforeStart, noDeathsBeforeStart);
            mortality.BeforeStart = OnTable(earlierTable, mortality.Table?.Improvement);
            mortality.NoDeathsBeforeStart = false;
        }

        string? scale = line.GetValue(own.Scale) ?? line.GetValue(common.Scale);
        foreach (
            TableMortality table in new[] { mortality.Table, mortality.BeforeStart?.Table }.OfType<TableMortality>()
        )
        {
            if (scale is not null)
                (table.Improvement ??= new Improvement()).ScaleId = scale;
            if (table.Improvement is not null && line.GetValue(baseYear) is { } year)
                table.Improvement.BaseYear = year;
        }
    }

    private void Adjust(Mortality mortality, ParseResult line)
    {
        if (line.GetValue(multiplier) is { } factor)
            mortality.Multiplier = factor;
        if (line.GetValue(ageFactors) is { } factors)
            mortality.AgeFactors = ReadAgeFactors(factors);
        if (line.GetValue(ageOffset) is { } years)
            mortality.AgeOffset = years;
        if (Flags.AnyGiven(line, noDeathsBeforeStart))
            mortality.NoDeathsBeforeStart = line.GetValue(noDeathsBeforeStart);
        if (line.GetValue(noDeathsBeforeStart))
            mortality.BeforeStart = null;
    }

    private AgeFactors ReadAgeFactors(string text) =>
        text.Split(':') is [var age, var list]
        && TypedNumber.Whole(age) is { } firstAge
        && TypedNumber.Fractions(list) is { } values
            ? new AgeFactors { FirstAge = firstAge, Values = { values } }
            : throw new BadRequestException(
                ageFactors.Name,
                $"{Text.Quoted(text)} is not a first age and a factor for each age from it, like 60:1.2,1.1,1."
            );

    private void AddClass(Basis basis, string text)
    {
        if (text.Split('=', 2) is not [{ Length: > 0 } name, { Length: > 0 } source])
            throw new BadRequestException(
                classTables.Name,
                $"{Text.Quoted(text)} is not a class and its table, like disabled=disabled.csv."
            );

        Mortality? Like(Mortality? main) => main is null ? null : OnTable(source, main.Table?.Improvement);
        basis.MortalityClasses[name] = new MortalityClass
        {
            Mortality = Like(basis.Mortality),
            MaleMortality = Like(basis.MaleMortality),
            FemaleMortality = Like(basis.FemaleMortality),
        };
    }

    /// <summary>The table, the scale and the table before the start, for one sex or for both.</summary>
    private sealed class TableFlags
    {
        public TableFlags(Flags flags, Sex sex)
        {
            (string prefix, string field, string whose) = sex switch
            {
                Sex.Male => ("--male-", "maleMortality", " for men"),
                Sex.Female => ("--female-", "femaleMortality", " for women"),
                _ => ("--", "mortality", ""),
            };
            bool isCommon = sex == Sex.Unspecified;
            Table = flags.Word(
                $"{prefix}table",
                "TABLE",
                $"{field}.table.id",
                isCommon
                    ? "A mortality table: a file, an id or soa:NUMBER. From a file of both sexes, each life gets its own."
                    : $"The table{whose}."
            );
            Scale = flags.Word(
                $"{prefix}scale",
                "TABLE",
                isCommon ? "scaleId" : $"{field}.table.improvement.scaleId",
                isCommon ? "An improvement scale; needs --base-year and --valuation-date." : $"The scale{whose}."
            );
            BeforeStart = flags.Word(
                $"{prefix}table-before-start",
                "TABLE",
                isCommon ? "beforeStart" : $"{field}.beforeStart",
                $"The table{whose} until the income starts, such as one of employees. It is improved like the main one."
            );
        }

        public Option<string?> Table { get; }

        public Option<string?> Scale { get; }

        public Option<string?> BeforeStart { get; }
    }
}
