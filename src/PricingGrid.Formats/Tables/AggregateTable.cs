namespace PricingGrid.Formats;

/// <summary>Makes death rates for consecutive ages from one column of figures.</summary>
internal static class AggregateTable
{
    public const int OldestAge = 130;

    /// <summary>Below this age the end of a table is more often a misreading than the table's own.</summary>
    public const int UsualLastAge = 60;

    // Observed central rates have gaps where nobody of an age was alive, which is seldom before this age.
    private const int AgeOfFirstGaps = 95;

    public static TableContent Of(List<Figure> figures, Quantity quantity, Unit? stated, Reading reading)
    {
        figures = ByAge(quantity == Quantity.CentralRate ? UpToFirstOldGap(figures) : figures);
        quantity = Recognise(figures, quantity, stated, reading);
        List<Figure> rates =
            quantity == Quantity.Survivors
                ? DeathRates.FromSurvivors(figures, reading)
                : DeathRates.From(figures, quantity, stated, reading);
        TableChecks.CheckShape(rates, quantity, reading);
        return new TableContent { Rates = Close(rates, reading) };
    }

    /// <summary>Figures that nothing names are survivors if they can be nothing else.</summary>
    public static Quantity Recognise(List<Figure> byAge, Quantity quantity, Unit? stated, Reading reading) =>
        quantity == Quantity.Unstated && stated is null && !reading.Has("unit") && DeathRates.LookLikeSurvivors(byAge)
            ? Quantity.Survivors
            : quantity;

    /// <summary>In order of age, with none missing.</summary>
    public static List<Figure> ByAge(List<Figure> figures)
    {
        List<Figure> ordered = Figure.InOrder(figures.Select(figure => figure with { Step = 0 }), "age");
        if (ordered.Count == 0)
            throw Refusal.OfContent("The table has no figures. Check select.column and select.range.");
        if (ordered[0].Age > OldestAge)
            throw Refusal.OfContent(
                $"The table starts at age {ordered[0].Age}, past the oldest age, {OldestAge}. Check select.keyColumn."
            );
        foreach ((Figure figure, Figure next) in ordered.Zip(ordered.Skip(1)))
        {
            if (next.Age != figure.Age + 1)
                throw Refusal.OfContent(
                    $"The table skips from age {figure.Age} to {next.Age}, after {figure.Place}. Every single age is needed: an abridged table, by age groups, is not read. If the single ages are a part of it, name them with select.range."
                );
        }
        return ordered;
    }

    public static List<Figure> UpToFirstOldGap(List<Figure> figures)
    {
        HashSet<int> ages = [.. figures.Select(figure => figure.Age)];
        int last = ages.Where(age => age >= AgeOfFirstGaps && !ages.Contains(age + 1))
            .DefaultIfEmpty(int.MaxValue)
            .Min();
        return figures.FindAll(figure => figure.Age <= last);
    }

    /// <summary>The rates up to the first 1. Without one, the zeros that pad a table to a fixed length are dropped.</summary>
    public static List<Figure> UpToEnd(List<Figure> rates)
    {
        int end = rates.FindIndex(rate => rate.Rate == 1);
        List<Figure> kept = rates[..(1 + (end >= 0 ? end : rates.FindLastIndex(rate => rate.Value != 0)))];
        return kept.Find(rate => rate.Value is < 0 or > 1) is { } wrong ? throw DeathRates.OutOfRange(wrong) : kept;
    }

    /// <summary>Ends the table, and warns where no rate of 1 does.</summary>
    public static Rates Close(List<Figure> rates, Reading reading)
    {
        List<Figure> whole = UpToEnd(rates);
        List<Figure> kept = whole.FindAll(rate => rate.Age <= OldestAge);
        if (kept.Count == 0)
            throw Refusal.OfContent(
                $"The table has no death rate above 0 at any age up to {OldestAge}. Check select.column."
            );
        int lastAge = kept[^1].Age;
        if (kept.Count < whole.Count)
            reading.Warn($"Rates after age {OldestAge} are left out.");
        else if (rates.Skip(kept.Count).Any(rate => rate.Value is not (0 or 1)))
            reading.Warn($"The rate of 1 at age {lastAge} ends the table, so the rates after it are left out.");
        if (kept[^1].Rate != 1)
            reading.Warn(
                $"The table ends at age {lastAge} with a rate below 1. Prices take the rate at age {lastAge + 1} to be 1."
            );
        if (lastAge < UsualLastAge)
            reading.Warn(
                $"Few tables end as young as {lastAge}. Check that the whole table was read, and that its keys are ages."
            );
        return new Rates { FirstAge = kept[0].Age, Q = { kept.Select(rate => rate.Rate) } };
    }
}
