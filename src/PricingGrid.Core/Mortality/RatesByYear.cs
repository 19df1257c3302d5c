namespace PricingGrid.Core;

/// <summary>One year's death rates, for consecutive whole ages.</summary>
/// <param name="FirstAge">The age of the first rate.</param>
/// <param name="Q">The chance of dying within a year. The first 1 ends the rates; without one, the rate after the last age is 1.</param>
public sealed record RatesOfYear(int FirstAge, IReadOnlyList<double> Q);

/// <summary>Rates by age and calendar year. A life follows its diagonal, and the last year persists.</summary>
/// <param name="years">The rates of each year, from that of the valuation date on.</param>
internal sealed class RatesByCalendarYear(RatesByAge[] years) : PublishedRates
{
    public override RatesAhead? From(TableEntry entry)
    {
        if (entry.Age > years[0].LastAge)
            return null;

        List<double> rates = [];
        int yearsWithoutRates = 0;
        for (int age = entry.Age; ; age++)
        {
            RatesByAge year = years[Math.Min(rates.Count, years.Length - 1)];
            rates.Add(age < year.FirstAge ? 0 : year.RateAt(age));
            if (age < year.FirstAge)
                yearsWithoutRates = rates.Count;
            if (rates[^1] == 1)
                return new RatesAhead([.. rates])
                {
                    YearsWithoutRates = yearsWithoutRates,
                    ClosedAtAge = year.WasClosed ? age : null,
                };
        }
    }

    public override PublishedRates Extended() =>
        new RatesByCalendarYear(Array.ConvertAll(years, year => year.Extended()));
}

/// <summary>Rates by age and year of birth. A life has those of its own generation.</summary>
internal sealed class RatesByBirthYear(int firstBirthYear, RatesByAge[] generations, DateOnly valuationDate)
    : PublishedRates
{
    public override TableEntry EntryOf(in InsuredLife life)
    {
        int birthYear = life.Life.BirthYear ?? BirthYearAt(life.Life.Age);
        int lastBirthYear = firstBirthYear + generations.Length - 1;
        if (birthYear < firstBirthYear || birthYear > lastBirthYear)
            throw life.Refusal(
                nameof(Life.Age),
                $"The table has no rates for a life born in {birthYear}; its years of birth are {firstBirthYear} to {lastBirthYear}."
            );
        return base.EntryOf(life) with { BirthYear = birthYear };
    }

    public override RatesAhead? From(TableEntry entry) => generations[entry.BirthYear - firstBirthYear].From(entry);

    public override PublishedRates Extended() =>
        new RatesByBirthYear(
            firstBirthYear,
            Array.ConvertAll(generations, generation => generation.Extended()),
            valuationDate
        );

    private int BirthYearAt(double age)
    {
        int wholeYears = (int)age;
        int daysInLastYear = valuationDate.DayNumber - valuationDate.AddYears(-1).DayNumber;
        int daysSinceBirthday = (int)Math.Round((age - wholeYears) * daysInLastYear);
        return valuationDate.AddDays(-daysSinceBirthday).Year - wholeYears;
    }
}
