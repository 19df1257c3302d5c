namespace PricingGrid.Formats;

/// <summary>Makes death rates for consecutive ages from a column of rates or survivors.</summary>
internal static class AggregateTable
{
    public const int OldestAge = 130;

    public static TableContent Of(List<Figure> figures, Quantity quantity, Unit? stated, Reading reading)
    {
        figures = ByAge(figures);
        if (
            quantity == Quantity.Unstated
            && stated is null
            && reading.Selected("unit") is null
            && LookLikeSurvivors(figures)
        )
            quantity = Quantity.Survivors;
        var rates = quantity switch
        {
            Quantity.Survivors => FromSurvivors(figures, reading),
            Quantity.SurvivalRate => Fractions(figures, stated, reading)
                .ConvertAll(figure => figure with { Value = 1 - figure.Value }),
            _ => Fractions(figures, stated, reading),
        };
        if (quantity == Quantity.Unstated && reading.Selected("kind") is null)
            CheckRising(UpToEnd(rates));
        return new TableContent { Rates = Close(rates, reading) };
    }

    /// <summary>In order of age, with none missing.</summary>
    public static List<Figure> ByAge(List<Figure> figures)
    {
        var ordered = Figure.InOrder(figures.Select(figure => figure with { Step = 0 }), "age");
        if (ordered.Count == 0)
            throw Refusal.OfContent("The table has no figures.");
        if (ordered[0].Age > OldestAge)
            throw Refusal.OfContent($"The table starts at age {ordered[0].Age}, past the oldest age, {OldestAge}.");
        foreach (
            var (figure, next) in ordered.Zip(ordered.Skip(1)).Where(pair => pair.Second.Age != pair.First.Age + 1)
        )
            throw Refusal.OfContent(
                $"The table skips from age {figure.Age} to {next.Age}, after {figure.Place}. Every single age is needed: an abridged table, by age groups, is not read."
            );
        return ordered;
    }

    public static List<Figure> Fractions(List<Figure> figures, Unit? stated, Reading reading) =>
        Units.ToFractions(figures, reading, bare => stated ?? Infer(bare, reading));

    /// <summary>The rates up to the first 1. Without one, the zeros that pad a table to a fixed length are dropped.</summary>
    public static List<Figure> UpToEnd(List<Figure> rates)
    {
        var end = rates.FindIndex(rate => rate.Rate == 1);
        var kept = rates[..(1 + (end >= 0 ? end : rates.FindLastIndex(rate => rate.Value != 0)))];
        return kept.Find(rate => rate.Value is < 0 or > 1) is { } wrong
            ? throw Refusal.OfContent($"The death rate at {wrong.Place} comes to {wrong.Rate}, and must be 0 to 1.")
            : kept;
    }

    /// <summary>Ends the table, and warns where no rate of 1 does.</summary>
    public static Rates Close(List<Figure> rates, Reading reading)
    {
        var whole = UpToEnd(rates);
        var kept = whole.FindAll(rate => rate.Age <= OldestAge);
        if (kept.Count == 0)
            throw Refusal.OfContent($"The table has no death rate above 0 at any age up to {OldestAge}.");
        if (kept.Count < whole.Count)
            reading.Warn($"Rates after age {OldestAge} are left out.");
        else if (rates.Skip(kept.Count).Any(rate => rate.Value is not (0 or 1)))
            reading.Warn($"The rate of 1 at age {kept[^1].Age} ends the table, so the rates after it are left out.");
        if (kept[^1].Rate != 1)
            reading.Warn(
                $"The table ends at age {kept[^1].Age} with a rate below 1. Prices take the rate at age {kept[^1].Age + 1} to be 1."
            );
        return new Rates { FirstAge = kept[0].Age, Q = { kept.Select(rate => rate.Rate) } };
    }

    // Percentages cannot pass 100, and only a table's closing rate is exactly 100.
    private static Unit Infer(List<Figure> figures, Reading reading)
    {
        var largest = figures.MaxBy(figure => figure.Value)!;
        if (largest.Value <= 1)
            return Unit.Fraction;
        Unit? unit = largest.Value switch
        {
            100 => Unit.Percent,
            > 100 and <= 1000 => Unit.PerMille,
            100_000 => Unit.PerHundredThousand,
            _ => null,
        };
        if (unit is null || !Units.ManyExceed(figures, 1))
            throw Reading.Ask<Unit>(
                "unit",
                $"The figure {largest.Value} at {largest.Place} is above 1. If it is no slip, the rates have a unit that the file does not state."
            );
        reading.Warn(
            $"The file states no unit. Its rates reach {largest.Rate}, so they are read as {Reading.Spell(unit.Value)}."
        );
        return unit.Value;
    }

    // Survivors start from a whole number, unlike expectations of life, which also fall.
    private static bool LookLikeSurvivors(List<Figure> figures) =>
        figures is [{ Value: >= 1, Unit: null } first, _, .., var last]
        && decimal.IsInteger(first.Value)
        && last.Value < first.Value
        && figures.TrueForAll(figure => figure.Value <= first.Value);

    private static List<Figure> FromSurvivors(List<Figure> survivors, Reading reading)
    {
        foreach (
            var (figure, next) in survivors
                .Zip(survivors.Skip(1))
                .Where(pair => pair.Second.Value > pair.First.Value || pair.Second.Value < 0)
        )
            throw Refusal.OfContent(
                $"The figures are survivors, but go from {figure.Value} to {next.Value} at {next.Place}. Survivors cannot rise or be negative."
            );
        reading.Warn("The figures are read as survivors l(x), and the rates are 1 − l(x + 1) / l(x).");
        return
        [
            .. survivors
                .Zip(survivors.Skip(1))
                .TakeWhile(pair => pair.First.Value > 0)
                .Select(pair => pair.First with { Value = (pair.First.Value - pair.Second.Value) / pair.First.Value }),
        ];
    }

    private static void CheckRising(List<Figure> rates)
    {
        if (
            rates.Find(rate => rate.Age >= 30) is { } young
            && rates[^1] is { Age: >= 60 } old
            && old.Value < young.Value
        )
            throw Refusal.OfSelect(
                "kind",
                $"The figures fall from age {young.Age} to {old.Age}, as death rates do not, and no header says what they are. Choose one of: TABLE_KIND_IMPROVEMENT_SCALE, TABLE_KIND_AGGREGATE."
            );
    }
}
