namespace PricingGrid.Formats;

/// <summary>Turns the figures of a table, in whatever unit and of whatever quantity, into death rates q.</summary>
internal static class DeathRates
{
    // Central rates and forces pass 1 only at the oldest ages, where a handful of lives can make them several times that.
    private const int OldAge = 85;
    private const decimal LargestCentralRate = 12;

    /// <summary>Each figure gives the rate of its own age, so they may be of several columns. Survivors need <see cref="FromSurvivors"/>.</summary>
    public static List<Figure> From(List<Figure> figures, Quantity quantity, Unit? stated, Reading reading)
    {
        reading.Source = reading.Source with { FiguresAre = InWords(quantity) };
        List<Figure> rates = Units.ToFractions(figures, reading, bare => stated ?? InferUnit(bare, quantity, reading));
        if (quantity is Quantity.CentralRate or Quantity.Force && rates.Find(rate => rate.Value < 0) is { } negative)
            throw OutOfRange(negative);
        if (quantity == Quantity.CentralRate)
            reading.Warn(
                "The figures are read as central rates m, and the death rates are m / (1 + m / 2), at most 1."
            );
        if (quantity == Quantity.Force)
            reading.Warn("The figures are read as forces of mortality μ, and the death rates are 1 − exp(−μ).");
        return rates.ConvertAll(rate => rate with { Value = ToDeathRate(rate, quantity) });
    }

    /// <summary>q(x) = 1 − l(x + 1) / l(x), for survivors in order. Zeros before the first stand for ages that the table does not cover.</summary>
    public static List<Figure> FromSurvivors(List<Figure> survivors, Reading reading)
    {
        List<Figure> covered = [.. survivors.SkipWhile(figure => figure.Value == 0)];
        List<(Figure Now, Figure Next)> years = [.. covered.Zip(covered.Skip(1))];
        foreach (
            (Figure now, Figure next) in years.Where(year => year.Next.Value > year.Now.Value || year.Next.Value < 0)
        )
            throw Refusal.OfContent(
                $"The figures are survivors, but go from {now.Value} to {next.Value} at {next.Place}. Survivors cannot rise or be negative. Check select.column and select.range."
            );
        reading.Source = reading.Source with { FiguresAre = InWords(Quantity.Survivors) };
        reading.Warn("The figures are read as survivors l(x), and the rates are 1 − l(x + 1) / l(x).");
        return
        [
            .. years
                .TakeWhile(year => year.Now.Value > 0)
                .Select(year => year.Now with { Value = (year.Now.Value - year.Next.Value) / year.Now.Value }),
        ];
    }

    /// <summary>Survivors start from a whole number, unlike expectations of life, which also fall.</summary>
    public static bool LookLikeSurvivors(List<Figure> byAge) =>
        byAge.SkipWhile(figure => figure.Value == 0).ToList() is [{ Value: >= 1, Unit: null } first, _, .., var last]
        && decimal.IsInteger(first.Value)
        && last.Value < first.Value
        && byAge.TrueForAll(figure => figure.Value <= first.Value);

    /// <summary>Whether figures pass 1 as central rates do: only a little, and only at the oldest ages.</summary>
    public static bool LookLikeCentralRates(List<Figure> figures) =>
        figures.Exists(figure => figure.Value > 1) && FitCentralRates(figures);

    public static BadRequestException OutOfRange(Figure rate) =>
        Refusal.OfContent(
            $"The death rate at {rate.Place} comes to {rate.Rate}, and must be 0 to 1. Check select.unit and select.kind."
        );

    private static bool FitCentralRates(List<Figure> figures) =>
        figures.TrueForAll(figure => figure.Value <= (figure.Age < OldAge ? 1 : LargestCentralRate));

    private static decimal ToDeathRate(Figure rate, Quantity quantity) =>
        quantity switch
        {
            Quantity.SurvivalRate => 1 - rate.Value,
            Quantity.CentralRate => Math.Min(1, rate.Value / (1 + (rate.Value / 2))),
            Quantity.Force => (decimal)-double.ExpM1(-rate.Rate),
            _ => rate.Value,
        };

    // Percentages cannot pass 100, and only a table's closing rate is exactly 100.
    private static Unit InferUnit(List<Figure> figures, Quantity quantity, Reading reading)
    {
        Figure largest = figures.MaxBy(figure => figure.Value)!;
        bool isIntensity = quantity is Quantity.CentralRate or Quantity.Force;
        if (largest.Value <= 1 || (isIntensity && FitCentralRates(figures)))
            return Unit.Fraction;
        Unit? unit = largest.Value switch
        {
            _ when isIntensity => null,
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

    private static string InWords(Quantity quantity) =>
        quantity switch
        {
            Quantity.SurvivalRate => "survival rates",
            Quantity.Survivors => "survivors",
            Quantity.CentralRate => "central death rates",
            Quantity.Force => "forces of mortality",
            _ => "death rates",
        };
}
