namespace PricingGrid.Cli;

/// <summary>The flags that say when the income is paid, and how it moves.</summary>
internal sealed class PaymentFlags(Flags flags)
{
    private readonly Option<Frequency> frequency = flags.Choice<Frequency>(
        "--frequency",
        "frequency",
        "Default: monthly."
    );
    private readonly Option<Timing> timing = flags.Choice<Timing>("--timing", "timing", "Default: arrears.");
    private readonly Option<double?> deferral = flags.Number(
        "--deferral-years",
        "deferralYears",
        "Years until the income starts. Default: 0."
    );
    private readonly Option<double?> startAge = flags.Number(
        "--start-age",
        "startAge",
        "Instead of --deferral-years: the annuitant's age when the income starts."
    );
    private readonly Option<string?> startDate = flags.Word(
        "--start-date",
        "DATE",
        "startDate",
        "Instead of --deferral-years: the day on which the income starts; needs --valuation-date."
    );
    private readonly Option<double?> term = flags.Number(
        "--term-years",
        "termYears",
        "At most this many years of payments. Default: for life."
    );
    private readonly Option<double?> escalation = flags.Fraction(
        "--escalation",
        "escalation.compound",
        "The income's compound yearly growth, as 2%. Default: 0."
    );
    private readonly Option<double[]?> steps = flags.Fractions(
        "--steps",
        "FACTORS",
        "escalation.steps",
        "Instead of --escalation: the income of each year after the first, as multiples of the first's: 1,1,0.6. The last persists."
    );

    /// <summary>The flags that say when the income starts.</summary>
    public Option[] StartOptions => [deferral, startAge, startDate];

    public Payments Read(ParseResult line)
    {
        Flags.AtMostOne(line, StartOptions);
        Flags.AtMostOne(line, escalation, steps);
        var payments = new Payments
        {
            Frequency = line.GetValue(frequency),
            Timing = line.GetValue(timing),
            DeferralYears = line.GetValue(deferral) ?? 0,
            StartDate = line.GetValue(startDate) ?? "",
        };
        if (line.GetValue(startAge) is { } age)
            payments.StartAge = age;
        if (line.GetValue(term) is { } years)
            payments.TermYears = years;
        if (line.GetValue(escalation) is { } growth)
            payments.Escalation = new Escalation { Compound = growth };
        if (line.GetValue(steps) is [_, ..] factors)
            payments.Escalation = new Escalation { Steps = new IncomeSteps { Factors = { factors } } };
        return payments;
    }
}
