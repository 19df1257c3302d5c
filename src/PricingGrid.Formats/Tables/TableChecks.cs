namespace PricingGrid.Formats;

/// <summary>
/// Looks at what was read for the signs of a misreading. Each check refuses with the choice that would settle it,
/// and only warns once the caller has made that choice.
/// </summary>
internal static class TableChecks
{
    // A shorter run of ages is an extract, and has no shape to judge.
    private const int FewestAgesWithShape = 20;

    // Even among disabled lives, and in the tables of the eighteenth century, rates are on the other side of these.
    private const decimal HighestMidlifeRate = 0.2m;
    private const decimal LowestRateAt85 = 0.005m;

    // At 60, men's expectation of life is below women's in every national table.
    private const int AgeOfComparison = 60;
    private const double MaxYearsThatMenOutliveWomen = 1;

    public static void CheckShape(List<Figure> allRates, Quantity quantity, Reading reading)
    {
        List<Figure> rates = AggregateTable.UpToEnd(allRates);
        CheckRising(rates, quantity, reading);
        if (allRates.Count < FewestAgesWithShape || rates.Count == 0)
            return;

        int ratesAfterEnd = allRates.Skip(rates.Count).Count(rate => rate.Value is not (0 or 1));
        if (rates[^1].Age < 80 && ratesAfterEnd >= 10 && !reading.Has("range"))
            throw Refusal.OfContent(
                $"The rate of 1 at {rates[^1].Place} would end the table at age {rates[^1].Age}, though {ratesAfterEnd} rates follow it. Correct it, or end the table there with select.range."
            );
        // A header that names the figures is believed if the table also closes with a rate of 1, which a wrong unit would not give.
        bool isBelieved = quantity != Quantity.Unstated && rates[^1].Value == 1;
        bool isScaled = quantity != Quantity.Unstated && reading.Source.Unit > Unit.Fraction;
        List<Figure> midlife = [.. rates.Where(rate => rate.Age is >= 30 and <= 55).OrderBy(rate => rate.Value)];
        if (midlife.Count >= 10 && midlife[midlife.Count / 2] is { Value: > HighestMidlifeRate } high)
            Doubt(high, "far above", isBelieved || isScaled, reading);
        if (rates.Find(rate => rate.Age == 85) is { Value: > 0 and < LowestRateAt85 } low)
            Doubt(low, "far below", isBelieved, reading);
        if (rates.TakeWhile(rate => rate.Value == 0).LastOrDefault() is { Age: >= 20 } zero)
            reading.Warn(
                $"The rates are 0 up to age {zero.Age}, so a life that young is priced as if it could not die."
            );
    }

    /// <summary>Compares a table with that of the other sex in the same file. Codes that were taken the wrong way round show here.</summary>
    public static void CheckSexes(Rates men, Rates women, bool areCodes, Reading reading)
    {
        int from = Math.Max(AgeOfComparison, Math.Max(men.FirstAge, women.FirstAge));
        int to = Math.Min(men.FirstAge + men.Q.Count, women.FirstAge + women.Q.Count);
        double longer = YearsLived(men, from, to) - YearsLived(women, from, to);
        if (longer <= MaxYearsThatMenOutliveWomen)
            return;
        string sign =
            $"As the file is read, men of {from} outlive women by {longer:0.0} years, so the sexes may be swapped.";
        if (areCodes && reading.Has("sex"))
            throw Refusal.OfSelect(
                "sex",
                $"{sign} Leave the sex out, and name the rates with select.column or select.where."
            );
        reading.Warn(sign);
    }

    private static double YearsLived(Rates rates, int from, int to)
    {
        double survival = 1;
        double years = 0;
        for (int age = from; age < to; age++)
        {
            survival *= 1 - rates.Q[age - rates.FirstAge];
            years += survival;
        }
        return years;
    }

    // Disabled lives' rates may fall until retirement, so rates that a header vouches for are doubted only if they still fall at 80.
    private static void CheckRising(List<Figure> rates, Quantity quantity, Reading reading)
    {
        int oldAge = quantity == Quantity.Unstated ? 60 : 80;
        if (
            rates.Find(rate => rate.Age >= 30) is not { } young
            || rates[^1].Age < oldAge
            || rates[^1].Value >= young.Value
        )
            return;
        if (young.Age >= 80 && quantity != Quantity.Unstated)
            return;
        string sign = $"The figures fall from age {young.Age} to {rates[^1].Age}, as death rates do not.";
        if (!reading.Has("kind"))
            throw StatedKind.Ask(
                $"{sign} Say what they are.",
                SelectedTableKind.ImprovementScale,
                SelectedTableKind.SurvivalRates,
                SelectedTableKind.Aggregate
            );
        reading.Warn(sign);
    }

    private static void Doubt(Figure rate, string side, bool isBelieved, Reading reading)
    {
        string sign =
            $"The death rate for age {rate.Age}, at {rate.Place}, comes to {rate.Rate:G4}, which is {side} any real one.";
        if (isBelieved || reading.Has("unit") || reading.Has("kind"))
            reading.Warn(sign);
        else if (reading.Source.Unit is null)
            throw StatedKind.Ask(
                $"{sign} Check select.column, or confirm what the figures are.",
                SelectedTableKind.Survivors
            );
        else
            throw Reading.Ask<Unit>("unit", $"{sign} Check select.column, and say what the figures are written in.");
    }
}
