namespace PricingGrid.Formats;

/// <summary>Reads the annuitant or the partner of a row.</summary>
internal sealed class LifeColumns(BookCells cells, SexCodes sexes)
{
    private const double DaysInYear = 365.25;

    // An age last birthday or next birthday is within a year of the exact one.
    private const double AgeTolerance = 1.01;

    private static readonly Fields Annuitant = new(
        BookField.Age,
        BookField.BirthDate,
        BookFields.Sexes,
        BookField.MortalityMultiplier,
        BookField.MortalityClass,
        BookField.SelectYears
    );

    private static readonly Fields Partner = new(
        BookField.PartnerAge,
        BookField.PartnerBirthDate,
        [BookField.PartnerSex, BookField.PartnerSexCode],
        BookField.PartnerMortalityMultiplier,
        BookField.PartnerMortalityClass,
        BookField.PartnerSelectYears
    );

    private readonly WordColumn<MemberStatus> statuses = new(BookWords.StatusOf);

    /// <summary>The exact age on the valuation date; null if the row does not tell it.</summary>
    public static double? AgeOf(Life life, BookPurpose purpose)
    {
        if (life.HasAge)
            return life.Age;
        return purpose.ValuationDate is { } today && IsoDate.Read(life.BirthDate) is { } born
            ? (today.DayNumber - born.DayNumber) / DaysInYear
            : null;
    }

    public Life ReadAnnuitant()
    {
        Life life = ReadAge(Annuitant) ?? Missing(Annuitant, "It is required.");
        ReadDetails(life, Annuitant, annuitantSex: null);
        return life;
    }

    /// <summary>Whether the row, or a default, gives the partner's own age or birth date.</summary>
    public bool HasPartner() =>
        cells.Text(BookField.PartnerAge) is not null
        || (cells.Text(BookField.PartnerBirthDate) is { } date && !DateCell.IsPlaceholder(date));

    /// <summary>The partner that the row names, or else the one that an age difference assumes.</summary>
    public Life ReadPartner(Life annuitant, string whyNeeded)
    {
        Life life = ReadAge(Partner) ?? AssumedPartner(annuitant) ?? Missing(Partner, whyNeeded);
        ReadDetails(life, Partner, annuitant.Sex);
        return life;
    }

    /// <summary>Refuses the row of a member who has died, or whose contract has ended.</summary>
    public MemberStatus ReadStatus()
    {
        if (cells.Text(BookField.DeathDate) is { } died && !BookWords.SaysNothingOrNoDate(died))
            cells.Refuse(
                BookField.DeathDate,
                "The annuitant has died. Remove the row, or give it the survivor's details and income."
            );
        if (cells.Text(BookField.MemberStatus) is not { } cell)
            return MemberStatus.Unknown;

        MemberStatus status = statuses.Read(cell);
        if (status is MemberStatus.Dead or MemberStatus.Ended)
            cells.Unreadable(BookField.MemberStatus, "means that nothing more is paid to this person. Remove the row.");
        return status;
    }

    private Life? ReadAge(Fields fields)
    {
        bool hasBirthDate = cells.IsFilled(fields.BirthDate) && !IsPlaceholderPartner(fields);
        if (hasBirthDate && cells.IsFilled(fields.Age))
            return ReadBoth(fields);

        // An age of 0 stands in for one that cannot be read, so that the engine does not report it again.
        if (hasBirthDate || (cells.Text(fields.Age) is null && cells.Columns.DefaultOf(fields.BirthDate) is not null))
            return cells.Date(fields.BirthDate) is { } born ? new Life { BirthDate = born } : new Life { Age = 0 };
        return cells.Text(fields.Age) is null ? null : new Life { Age = cells.Years(fields.Age) ?? 0 };
    }

    private bool IsPlaceholderPartner(Fields fields) =>
        ReferenceEquals(fields, Partner) && DateCell.IsPlaceholder(cells.Text(fields.BirthDate)!);

    /// <summary>A census often has both. The birth date is the more exact, but the two must agree.</summary>
    private Life ReadBoth(Fields fields)
    {
        var byAge = new Life { Age = cells.Years(fields.Age) ?? 0 };
        if (cells.Purpose.ValuationDate is null)
        {
            cells.Note("the age is used and not the birth date, since the basis states no valuationDate.");
            return byAge;
        }

        if (cells.Date(fields.BirthDate) is not { } born)
            return byAge;

        var byDate = new Life { BirthDate = born };
        if (AgeOf(byDate, cells.Purpose) is not { } exact)
            return byDate;
        if (Math.Abs(exact - byAge.Age) > AgeTolerance)
            cells.Refuse(
                fields.BirthDate,
                $"It gives an age of {exact:0.0} on the valuation date, where {fields.Age.Name()} is {byAge.Age}. Give one of them, not both, or use --ignore."
            );

        if (cells.Columns[fields.Age]!.Naming <= cells.Columns[fields.BirthDate]!.Naming)
            return byDate;
        cells.Note("the age is used, and the birth date only checks it. To use the birth date, --ignore the age.");
        return byAge;
    }

    private Life? AssumedPartner(Life annuitant)
    {
        if (cells.Text(BookField.PartnerAgeDifference) is null)
            return null;
        double difference = cells.Years(BookField.PartnerAgeDifference) ?? 0;
        if (Math.Abs(difference) > 100)
            difference = cells.Unreadable(BookField.PartnerAgeDifference, "is more than 100 years.") ?? 0;
        if (annuitant.HasAge)
            return new Life { Age = annuitant.Age + difference };
        return IsoDate.Read(annuitant.BirthDate) is { Year: > 1000 and < 9000 } born
            ? new Life { BirthDate = $"{born.AddMonths(-(int)Math.Round(12 * difference)):O}" }
            : new Life { Age = 0 };
    }

    private Life Missing(Fields fields, string cause)
    {
        bool hasOnlyDates = cells.Columns[fields.BirthDate] is not null && cells.Columns[fields.Age] is null;
        cells.Refuse(hasOnlyDates ? fields.BirthDate : fields.Age, cause);
        return new Life { Age = 0 };
    }

    private void ReadDetails(Life life, Fields fields, Sex? annuitantSex)
    {
        if (cells.FirstGiven(fields.Sexes) is { } sexField)
            life.Sex = ReadSex(sexField, annuitantSex);
        if (cells.Rate(fields.Multiplier) is { } multiplier)
            life.MortalityMultiplier = multiplier;
        if (cells.Text(fields.Class) is { } mortalityClass)
            life.MortalityClass = mortalityClass;
        if (cells.Years(fields.SelectYears) is not { } selectYears)
            return;
        if (double.IsInteger(selectYears) && selectYears is >= 0 and <= 130)
            life.SelectYears = (int)selectYears;
        else
            cells.Unreadable(fields.SelectYears, "is not a whole number of years from 0 to 130.");
    }

    private Sex ReadSex(BookField field, Sex? annuitantSex)
    {
        if (cells.Text(field) is not { } cell)
            return Sex.Unspecified;

        Sex? sex = field switch
        {
            BookField.IsFemale or BookField.IsMale => FromFlag(field),
            BookField.SexCode or BookField.PartnerSexCode => FromStandardCode(cell),
            _ when cells.IsFilled(field) => sexes.Read(cell),
            _ => BookWords.SexOf(cell),
        };
        if (sex is null && annuitantSex is not null && BookWords.Word(cell) == "opposite")
            sex = annuitantSex switch
            {
                Sex.Male => Sex.Female,
                Sex.Female => Sex.Male,
                _ => Sex.Unspecified,
            };
        if (sex is null)
            cells.Unreadable(field, WhyNotSex(field, cell));
        return sex ?? Sex.Unspecified;
    }

    private Sex FromFlag(BookField field) =>
        cells.Flag(field) switch
        {
            null => Sex.Unspecified,
            var flag => flag == (field == BookField.IsFemale) ? Sex.Female : Sex.Male,
        };

    // ISO/IEC 5218.
    private static Sex? FromStandardCode(string cell) =>
        NumberCell.ReadWhole(cell, most: 9) switch
        {
            1 => Sex.Male,
            2 => Sex.Female,
            0 or 9 => Sex.Unspecified,
            _ => null,
        };

    private static string WhyNotSex(BookField field, string cell)
    {
        if (field is BookField.SexCode or BookField.PartnerSexCode)
            return "is not known; it must be 1 for a man or 2 for a woman.";
        if (BookWords.Word(cell) == "m")
            return "could be a man or a woman (mujer), and the other codes do not show which. Write it in full, or --ignore the column and --set sex.";
        if (!NumberCell.IsNumber(cell))
            return "is not known; it must be male or female.";
        return field == BookField.Sex
            ? "is not known; it must be male or female. For codes, --map the column to sex_code (1 is a man and 2 a woman), is_male or is_female."
            : "is not known; it must be male or female. If 1 is a man and 2 a woman, --map the column to partner_sex_code.";
    }

    private sealed record Fields(
        BookField Age,
        BookField BirthDate,
        BookField[] Sexes,
        BookField Multiplier,
        BookField Class,
        BookField SelectYears
    );
}
