namespace PricingGrid.Formats;

/// <summary>Reads when a row's income is paid, and for how long.</summary>
internal sealed class ScheduleColumns(BookCells cells)
{
    // 41 months are written as 3.4167 years, or 3.417.
    private const double YearsOfRounding = 0.001;

    private static readonly Payments Default = new();

    private readonly WordColumn<Schedule?> schedules = new(BookWords.ScheduleOf);
    private readonly StartColumns starts = new(cells);
    private readonly EscalationColumns escalations = new(cells);

    private readonly bool hasScheduleFields = cells.Columns.GivesAny([
        BookField.PremiumYears,
        .. BookFields.All.Where(field => field is >= BookField.DeferralYears and <= BookField.EscalationSteps),
    ]);

    /// <summary>0 for a continuous income.</summary>
    public static int PaymentsPerYear(Payments? payments) =>
        payments?.Frequency switch
        {
            Frequency.Annual => 1,
            Frequency.Semiannual => 2,
            Frequency.Quarterly => 4,
            Frequency.Continuous => 0,
            _ => 12,
        };

    /// <summary>Null for the default: monthly in arrears, level, from now, for life.</summary>
    public Payments? Read(Contract contract, PaymentForm form, MemberStatus status)
    {
        if (!hasScheduleFields && !form.StatesSchedule && status == MemberStatus.Unknown)
            return null;

        var payments = new Payments();
        ReadFrequencyAndTiming(payments, form);
        ReadPeriods(payments, form);
        payments.Escalation = escalations.Read();
        payments.Proportion = cells.Flag(BookField.Proportion) ?? false;
        starts.Read(payments, contract, form, status);
        if (cells.Years(BookField.PremiumYears) is { } premiumYears and not 0)
            contract.PremiumYears = premiumYears;

        return payments.Equals(Default) ? null : payments;
    }

    private void ReadFrequencyAndTiming(Payments payments, PaymentForm form)
    {
        if (form.IsInAdvance)
            payments.Timing = Timing.Advance;
        if (cells.Text(BookField.Frequency) is { } frequency)
        {
            if (schedules.Read(frequency) is { Frequency: not Frequency.Unspecified } schedule)
            {
                payments.Frequency = schedule.Frequency;
                SetTiming(payments, BookField.Frequency, schedule.Timing);
            }
            else
            {
                cells.Unreadable(
                    BookField.Frequency,
                    "is not known; it must be monthly, quarterly, semiannual, annual or continuous."
                );
            }
        }

        if (cells.Text(BookField.Timing) is not { } timing)
            return;
        if (schedules.Read(timing) is { Frequency: Frequency.Unspecified } alone)
            SetTiming(payments, BookField.Timing, alone.Timing);
        else
            cells.Unreadable(BookField.Timing, "is not known; it must be arrears or advance.");
    }

    private void SetTiming(Payments payments, BookField field, Timing timing)
    {
        if (payments.Timing == Timing.Unspecified)
            payments.Timing = timing;
        else if (timing != Timing.Unspecified && timing != payments.Timing && cells.IsFilled(field))
            cells.Unreadable(field, "disagrees with the timing that another column gives.");
    }

    private void ReadPeriods(Payments payments, PaymentForm form)
    {
        double? certain = ReadPeriod(BookField.CertainYears, BookField.CertainMonths, form.CertainYears);
        double? term = ReadPeriod(BookField.TermYears, BookField.TermMonths, form.TermYears);
        if (form.NeedsCertainPeriod && certain is null or 0)
            cells.Refuse(BookField.CertainYears, "The form has a certain period, but its length is not given.");
        if (form.NeedsTerm && term is null or 0)
            cells.Refuse(BookField.TermYears, "The form is temporary, but its term is not given.");

        int perYear = PaymentsPerYear(payments);
        if (certain is { } certainYears)
            payments.CertainYears = Rounded(certainYears, perYear);

        // Files have 0 where there is no term.
        if (term is { } termYears and not 0)
            payments.TermYears = Rounded(termYears, perYear);
    }

    private double? ReadPeriod(BookField inYears, BookField inMonths, double? byForm)
    {
        if (cells.FirstGiven(inYears, inMonths) is not { } field || (byForm is not null && !cells.IsFilled(field)))
            return byForm;

        double? years = cells.Years(field);
        if (field == inYears && cells.IsFilled(inMonths) && Differ(cells.Years(inMonths), years))
            cells.Unreadable(inMonths, $"disagrees with {inYears.Name()}.");
        if (years is not 0 && Differ(years, byForm))
            cells.Unreadable(field, $"disagrees with the form of payment, which gives {byForm:0.##} years.");
        return byForm ?? years;
    }

    private static bool Differ(double? one, double? other) =>
        one is not null && other is not null && Math.Abs(one.Value - other.Value) > YearsOfRounding;

    private static double Rounded(double years, int perYear)
    {
        if (perYear == 0)
            return years;
        double whole = Math.Round(years * perYear) / perYear;
        return Math.Abs(whole - years) <= YearsOfRounding ? whole : years;
    }
}
