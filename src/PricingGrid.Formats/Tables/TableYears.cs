namespace PricingGrid.Formats;

/// <summary>Lets one year of a table be chosen, as a calendar year or as a year of birth.</summary>
internal static class TableYears
{
    private static readonly Dictionary<string, string> Hints = new()
    {
        ["year"] =
            "For one generation set select.birthYear, and to keep every year set select.kind to by_year or by_birth_year.",
        ["birthYear"] = "To keep them all, set select.kind to by_birth_year.",
    };

    /// <summary>Where the file does not say which its years are, the caller's choice of field does.</summary>
    public static Candidate<TableContent> Choosable(
        Candidate<TableContent> candidate,
        int year,
        bool areBirthYears,
        Reading reading
    )
    {
        bool isBirthYear = reading.Has("birthYear") || (areBirthYears && !reading.Has("year"));
        if (!isBirthYear)
            return candidate with { Year = Choice.Of(year), Hints = Hints };

        TableContent Read()
        {
            if (!areBirthYears)
                reading.Warn(
                    $"The file does not say that its years are years of birth. If {year} is a calendar year, set select.kind to by_year instead."
                );
            return candidate.Read();
        }
        return candidate with { BirthYear = Choice.Of(year), Hints = Hints, Read = Read };
    }
}
