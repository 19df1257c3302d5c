namespace PricingGrid.Formats;

/// <summary>Makes a table of death rates by age for each calendar year, or each year of birth.</summary>
internal static class YearTable
{
    /// <summary>Each figure's step is its year.</summary>
    public static TableContent Of(
        List<Figure> figures,
        TableKind kind,
        Quantity quantity,
        Unit? stated,
        Reading reading
    )
    {
        List<(int Year, List<Figure> Rates)> years = RatesOfEachYear(figures, quantity, stated, reading);
        // A generation that the table does not cover at an age often has a rate of 0 there.
        if (kind == TableKind.ByBirthYear)
            years = years.ConvertAll(year => (year.Year, year.Rates.SkipWhile(rate => rate.Value == 0).ToList()));
        TableChecks.CheckShape(years.MaxBy(year => year.Rates.Count).Rates, quantity, reading);

        var table = new RatesByYear();
        foreach ((int year, List<Figure> rates) in years)
        {
            List<Figure> kept = AggregateTable.UpToEnd(rates).FindAll(rate => rate.Age <= AggregateTable.OldestAge);
            if (kept.Count == 0)
                continue;
            if (table.Years.Count == 0)
                table.FirstYear = year;
            if (year != table.FirstYear + table.Years.Count)
                throw Refusal.OfContent(
                    $"The table has no rates for {table.FirstYear + table.Years.Count}, and every year is needed. Name a run of years with select.range, or one with select.year."
                );
            table.Years.Add(new Rates { FirstAge = kept[0].Age, Q = { kept.Select(rate => rate.Rate) } });
        }
        if (table.Years.Count == 0)
            throw Refusal.OfContent("The table has no death rate above 0. Check select.column.");
        if (table.Years.Count(rates => rates.Q[^1] != 1) is > 0 and var open)
            reading.Warn(
                $"In {open:N0} of the {table.Years.Count:N0} years the last rate is below 1. Prices take the rate at the next age to be 1."
            );
        return kind == TableKind.ByYear
            ? new TableContent { ByYear = table }
            : new TableContent { ByBirthYear = table };
    }

    private static List<(int Year, List<Figure> Rates)> RatesOfEachYear(
        List<Figure> figures,
        Quantity quantity,
        Unit? stated,
        Reading reading
    )
    {
        List<(int Year, List<Figure> Figures)> ByYear(List<Figure> all) =>
            [
                .. from figure in all
                group figure by figure.Step into year
                orderby year.Key
                let covered = quantity == Quantity.CentralRate ? AggregateTable.UpToFirstOldGap([.. year]) : [.. year]
                select (year.Key, AggregateTable.ByAge(covered)),
            ];

        if (figures.Count == 0)
            throw Refusal.OfContent("The table has no figures. Check select.column and select.range.");
        List<(int Year, List<Figure> Figures)> years = ByYear(figures);
        List<Figure> fullest = years.MaxBy(year => year.Figures.Count(figure => figure.Value != 0)).Figures;
        if (AggregateTable.Recognise(fullest, quantity, stated, reading) == Quantity.Survivors)
            return years.ConvertAll(year => (year.Year, DeathRates.FromSurvivors(year.Figures, reading)));
        // The years are scaled together, so that all have one unit.
        return ByYear(DeathRates.From(figures, quantity, stated, reading));
    }
}
