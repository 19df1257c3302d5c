namespace PricingGrid.Formats;

/// <summary>Makes an improvement scale, by age or by age and calendar year.</summary>
internal static class ScaleTable
{
    /// <summary>Published scales stay within about 15% a year.</summary>
    public const decimal LargestUsualRate = 0.2m;

    public static TableContent Of(List<Figure> figures, bool isByYear, Unit? stated, Reading reading)
    {
        reading.Source = reading.Source with { FiguresAre = "rates of improvement" };
        var rates = Units.ToFractions(figures, reading, bare => stated ?? Infer(bare));
        if (rates.Find(rate => Math.Abs(rate.Value) >= 0.5m) is { } wrong)
            throw Refusal.OfContent(
                $"The figure at {wrong.Place} comes to {wrong.Rate}, which is a factor, not a yearly rate of improvement. Check select.unit and select.column."
            );
        if (
            rates.TrueForAll(rate => rate.Value <= 0)
            && rates.Exists(rate => rate.Value < 0)
            && reading.Selected("kind") is null
        )
        {
            reading.Warn(
                "No figure is above 0, so the figures are read as changes in mortality: −0.01 is an improvement of 1%. To keep their signs, set select.kind to improvement_scale."
            );
            rates = rates.ConvertAll(rate => rate with { Value = -rate.Value });
        }

        var years = rates
            .GroupBy(rate => isByYear ? rate.Step : 0)
            .OrderBy(year => year.Key)
            .Select(year => (Year: year.Key, Rates: AggregateTable.ByAge([.. year])))
            .ToList();
        if (years is not [var first, ..])
            throw Refusal.OfContent("The scale has no figures. Check select.column.");
        foreach (var (i, year) in years.Index())
        {
            if (
                year.Year != first.Year + i
                || year.Rates[0].Age != first.Rates[0].Age
                || year.Rates.Count != first.Rates.Count
            )
                throw Refusal.OfContent(
                    $"The scale needs the same ages in every year, and those of {first.Year + i} differ from those of {first.Year}. Name a part that has them with select.range."
                );
        }

        var ages = first
            .Rates.TakeWhile(rate => rate.Age <= AggregateTable.OldestAge)
            .Select((_, i) => new ImprovementRates { Rates = { years.Select(year => year.Rates[i].Rate) } });
        var scale = new ImprovementScale { FirstAge = first.Rates[0].Age, Ages = { ages } };
        if (isByYear)
            scale.FirstYear = first.Year;
        return new TableContent { Scale = scale };
    }

    public static BadRequestException ByDuration() =>
        Refusal.OfContent("The scale runs by duration. Only scales by age, or by age and calendar year, are read.");

    private static Unit Infer(List<Figure> figures) =>
        figures.Find(figure => Math.Abs(figure.Value) > LargestUsualRate) is { } large
            ? throw Reading.Ask<Unit>(
                "unit",
                $"The improvement of {large.Value} at {large.Place} is too large for a fraction, and the file states no unit."
            )
            : Unit.Fraction;
}
