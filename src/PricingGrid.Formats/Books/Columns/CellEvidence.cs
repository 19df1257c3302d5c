namespace PricingGrid.Formats;

/// <summary>Judges a column by its first cells, where its heading could mean several things or nothing.</summary>
internal static class CellEvidence
{
    // No certain period is longer in years, and many are in months.
    private const int LongestCertainYears = 50;

    /// <summary>The field of a column that has a usual name, now that its cells are seen; null if they show it to be something else.</summary>
    public static BookField? Confirm(SheetColumn column, BookPurpose purpose)
    {
        string[] cells = column.Sample;
        if (cells.Length == 0)
            return column.Field;

        switch (column.Field)
        {
            // Codes that cannot be read do no harm to a basis that is the same for both sexes.
            case BookField.Sex when purpose.IsUnisex && !Most(cells, SexCodes.IsCode):
                return null;

            case BookField.MemberStatus:
                return cells.Any(cell => BookWords.StatusOf(cell) != MemberStatus.Unknown) ? column.Field : null;

            case BookField.IsJoint when HoldsShares(column):
                return BookField.PartnerShare;
            case BookField.IsJoint when !Most(cells, cell => BookWords.JointFlag(cell) is not null):
                return Most(cells, IsForm) ? BookField.Form : null;

            // "Payment Mode" may be a cheque or a transfer, and "Forma de pago" is a frequency.
            case BookField.Frequency
            or BookField.Form when Most(cells, IsTimingAlone):
                return BookField.Timing;
            case BookField.Frequency or BookField.Form when Most(cells, BookWords.IsPaymentMethod):
                return null;
            case BookField.Form when Most(cells, IsFrequencyWord):
                return BookField.Frequency;
            case BookField.Frequency when cells.Any(cell => NumberCell.ReadWhole(cell, most: 12) is 3 or 6):
                throw Refusal.OfContent(
                    $"The column {column.Shown} seems to count the months between payments, so its 1 and 12 are in doubt. Write monthly, quarterly, semiannual or annual. {ColumnChoices.Advice}"
                );

            // "Death Benefit" may name the kind of benefit, and "Term" the day on which employment ended.
            case BookField.LumpSum when Most(cells, IsForm):
                return BookField.Form;
            case BookField.TermYears when Most(cells, IsDate):
                return null;
            case BookField.Payment when Most(cells, cell => !cell.Any(char.IsDigit)):
                return null;

            case BookField.CertainYears when !column.Topics.HasAny(Topic.Years) && cells.Any(IsTooLongForYears):
                throw Refusal.OfContent(
                    $"The column {column.Shown} holds {Text.Quoted(cells.First(IsTooLongForYears))}, so it may be in months. Say whether it is certain_years or certain_months. {ColumnChoices.Advice}"
                );

            // A guarantee that is only marked yes or no has no length, and an increase or a reversion marked 1 has no rate.
            case BookField.CertainYears
            or BookField.Escalation
            or BookField.PartnerShare when IsFlag(column):
                return null;

            default:
                return column.Field;
        }
    }

    /// <summary>The field of a column whose heading names none, if its cells can be nothing else.</summary>
    public static BookField? Identify(SheetColumn column, bool hasProduct)
    {
        string[] cells = column.Sample;
        Topic topics = column.Topics & ~(Topic.Member | Topic.Policy | Topic.Code);
        if (cells.Length == 0 || topics.HasAny(Topic.Clerical | Topic.Married | Topic.Normal))
            return null;

        bool mayBeForm =
            topics.HasAny(Topic.Type | Topic.Option | Topic.Product)
            && (topics & ~(Topic.Type | Topic.Option | Topic.Product | Topic.Benefit)) == Topic.None;
        if (mayBeForm ? cells.Any(StatesTerms) : Most(cells, IsForm) && cells.Any(StatesTerms))
            return BookField.Form;
        if (
            !hasProduct
            && topics == (Topic.Benefit | Topic.Type)
            && Most(cells, cell => IsForm(cell) && !IsKindOfMember(cell))
        )
            return BookField.Form;
        if (Most(cells, IsTimingAlone) && !topics.HasAny(Topic.Premium | Topic.Status))
            return BookField.Timing;
        if (
            topics.HasAny(Topic.Partner)
            && (topics & ~(Topic.Partner | Topic.Joint | Topic.Benefit)) == Topic.None
            && HoldsShares(column)
        )
            return BookField.PartnerShare;
        if (
            topics is Topic.Deferral or Topic.Start
            && Most(cells, topics == Topic.Start ? IsDate : IsFewYears)
            && !IsFlag(column)
        )
            return topics == Topic.Start ? BookField.StartDate : BookField.DeferralYears;
        if (Most(cells, cell => BookWords.StatusOf(cell) != MemberStatus.Unknown) && cells.Any(IsPensionStatus))
            return BookField.MemberStatus;

        // "Immediate" and "Deferred" say when an annuity starts.
        return mayBeForm && Most(cells, IsForm) && cells.Any(IsPensionStatus) ? BookField.Form : null;
    }

    /// <summary>Whether the cells name both sexes and little else.</summary>
    public static bool HoldsSexes(SheetColumn column) =>
        column.Sample.All(SexCodes.IsCode)
        && column.Sample.Select(BookWords.SexOf).Where(sex => sex is Sex.Male or Sex.Female).Distinct().Count() == 2;

    /// <summary>Whether the cells are words such as "quarterly", and not all the default, which is monthly.</summary>
    public static bool HoldsFrequencies(SheetColumn column) =>
        Most(column.Sample, IsFrequencyWord)
        && column.Sample.Any(cell => BookWords.ScheduleOf(cell)?.Frequency != Frequency.Monthly);

    /// <summary>Whether the cells only say why or to whom a pension is paid, which changes none of its terms.</summary>
    public static bool HoldsKindsOfPension(SheetColumn column) =>
        column.Sample.Length > 0
        && column.Sample.All(cell =>
            IsKindOfMember(cell)
            || BookWords.Word(cell)
                is "retirement"
                    or "oldage"
                    or "normal"
                    or "early"
                    or "late"
                    or "disability"
                    or "fixed"
                    or "standard"
                    or "pension"
        );

    /// <summary>Whether a cell holds a form of payment that says more than "for life".</summary>
    public static bool StatesTerms(string cell) =>
        // Two or three letters, as JS or CR, may be anyone's initials.
        (cell.Length > 3 || !cell.All(char.IsLetter) || cell == "SLA")
        && !IsKindOfMember(cell)
        && PaymentForm.Read(cell) is { } form
        && (
            form.NeedsTerm
            || form.NeedsCertainPeriod
            || form.TermYears > 0
            || form.Lives == Lives.Joint
            || form.CertainYears > 0
            || form.DeathBenefit != DeathBenefitKind.None
            || cell == "SLA"
        );

    private static bool Most(string[] cells, Func<string, bool> test) => 2 * cells.Count(test) > cells.Length;

    private static bool IsForm(string cell) => PaymentForm.Read(cell) is not null;

    private static bool IsDate(string cell) =>
        DateCell.Read(cell, DateOrder.DayFirst, 2099) is not null || DateCell.OrderShownBy(cell) is not null;

    // "Survivor" is also a person who already has a pension of their own.
    private static bool IsKindOfMember(string cell) =>
        BookWords.StatusOf(cell) != MemberStatus.Unknown || BookWords.Word(cell) is "spouse" or "member";

    // No sum of money is as small as a fraction, and no column of them is all 50, 75 and 100.
    private static bool HoldsShares(SheetColumn column) =>
        !IsFlag(column)
        && column.Sample.All(cell =>
            NumberCell.Read(cell, DecimalMark.Point)
                is { Unit: Unit.Percent }
                    or { Value: <= 1 or 50 or 75 or 100 or (>= 66 and <= 67) }
        )
        && !column.Sample.All(BookWords.SaysNothing);

    private static bool IsFewYears(string cell) =>
        NumberCell.Read(cell, DecimalMark.Point) is { Value: <= LongestCertainYears };

    private static bool IsTooLongForYears(string cell) =>
        NumberCell.Read(cell, DecimalMark.Point) is { Unit: null, Value: > LongestCertainYears };

    private static bool IsTimingAlone(string cell) =>
        cell.Length > 3 && BookWords.ScheduleOf(cell) is { Frequency: 0, Timing: not 0 };

    private static bool IsFrequencyWord(string cell) =>
        cell.Length > 3 && BookWords.ScheduleOf(cell) is { Frequency: not 0 };

    private static bool IsPensionStatus(string cell) =>
        cell.Length > 3 && BookWords.StatusOf(cell) is MemberStatus.Deferred or MemberStatus.Dead;

    private static bool IsFlag(SheetColumn column) =>
        !column.Topics.HasAny(Topic.Years | Topic.Period | Topic.Percent | Topic.Rate | Topic.Share)
        && column.Sample.All(cell => BookWords.Flag(cell) is not null)
        && column.Sample.Any(cell => BookWords.Flag(cell) == true);
}
