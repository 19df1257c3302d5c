namespace PricingGrid.Cli;

/// <summary>The flags that say who one person is: the annuitant, or the partner.</summary>
internal sealed class LifeFlags
{
    private readonly Option<double?> age;
    private readonly Option<string?> birthDate;
    private readonly Option<Sex> sex;

    /// <param name="flags">The command's flags.</param>
    /// <param name="person"><c>annuitant</c> or <c>partner</c>, as in a request.</param>
    public LifeFlags(Flags flags, string person)
    {
        string prefix = Prefix(person);
        age = flags.Number($"{prefix}age", $"{person}.age", $"The {person}'s age in years.");
        birthDate = flags.Word(
            $"{prefix}birth-date",
            "DATE",
            $"{person}.birthDate",
            $"Instead of {prefix}age, as 1961-03-15; needs --valuation-date."
        );
        sex = flags.Choice<Sex>($"{prefix}sex", $"{person}.sex", $"The {person}'s sex.");
    }

    /// <summary>How the names of a person's flags begin.</summary>
    public static string Prefix(string person) => person == "partner" ? "--partner-" : "--";

    /// <summary>Null if neither an age nor a birth date is given.</summary>
    public Life? Read(ParseResult line)
    {
        Flags.AtMostOne(line, age, birthDate);
        if (line.GetValue(age) is { } years)
            return new Life { Age = years, Sex = line.GetValue(sex) };
        if (line.GetValue(birthDate) is { } born)
            return new Life { BirthDate = born, Sex = line.GetValue(sex) };
        Flags.Need(line, isMet: false, $"{age.Name} or {birthDate.Name}", sex);
        return null;
    }
}

/// <summary>The flags that say how one person's mortality differs from the basis's.</summary>
internal sealed class UnderwritingFlags
{
    private readonly Option<double?> multiplier;
    private readonly Option<string?> mortalityClass;
    private readonly Option<int?> selectYears;

    public UnderwritingFlags(Flags flags, string person)
    {
        string prefix = LifeFlags.Prefix(person);
        multiplier = flags.Fraction(
            $"{prefix}mortality-multiplier",
            $"{person}.mortalityMultiplier",
            $"Scales the {person}'s mortality. Default: 1."
        );
        multiplier.Aliases.Add($"{prefix}multiplier");
        mortalityClass = flags.Word(
            $"{prefix}mortality-class",
            "NAME",
            $"{person}.mortalityClass",
            $"The basis's class of lives to which the {person} belongs. Default: none."
        );
        selectYears = flags.Whole(
            $"{prefix}select-years",
            $"{person}.selectYears",
            $"Whole years since the {person} was selected, for a select table. Default: 0."
        );
    }

    public IEnumerable<Option> Options => [multiplier, mortalityClass, selectYears];

    public void Apply(Life life, ParseResult line)
    {
        if (line.GetValue(multiplier) is { } factor)
            life.MortalityMultiplier = factor;
        life.MortalityClass = line.GetValue(mortalityClass) ?? "";
        life.SelectYears = line.GetValue(selectYears) ?? 0;
    }
}
