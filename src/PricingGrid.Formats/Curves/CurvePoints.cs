namespace PricingGrid.Formats;

/// <summary>Makes a curve from figures by term, within the limits of a curve given in a request.</summary>
internal static class CurvePoints
{
    /// <summary>Up to this, a figure of no stated unit is a fraction: a whole curve within 0.2% of zero is rarer than one within 20%.</summary>
    public const decimal LargestUsualRate = 0.2m;

    private const int MostPoints = 2_000;
    private const int LongestTerm = 200;

    public static YieldCurve Of(List<Figure> figures, Conventions stated, Reading reading)
    {
        var kind = reading.Selected<CurveKind>("kind")
            ?? stated.Kind
            ?? throw Reading.Ask<CurveKind>("kind", "The file does not say what its rates are.");
        if (stated.Kind is { } shown && shown != kind)
            reading.Warn(
                $"The headers are those of {Reading.Spell(shown)}, but the rates are read as {Reading.Spell(kind)}, as selected."
            );
        if (figures.Exists(figure => figure.Key == 0))
            reading.Warn("The rate at term 0 is left out, since it discounts nothing.");

        var ordered = Figure.InOrder(figures.Where(figure => figure.Key > 0), "term");
        var rates = Units.ToFractions(ordered, reading, bare => stated.Unit ?? Infer(bare, stated, reading));
        if (rates.Count > MostPoints)
            throw Refusal.OfContent($"The curve has {rates.Count:N0} points, and at most {MostPoints:N0} are taken.");
        rates.ForEach(rate => Check(rate, kind));
        return new YieldCurve
        {
            Kind = kind,
            Points = { rates.Select(rate => new CurvePoint { Years = rate.Key, Rate = rate.Rate }) },
        };
    }

    private static void Check(Figure rate, CurveKind kind)
    {
        if (rate.Key > LongestTerm)
            throw Refusal.OfContent(
                $"The rate at {rate.Place} is for {rate.Key} years, and the longest term is {LongestTerm}. If the terms are months, say so in their header."
            );
        if (rate.Value is < -0.2m or > 1)
            throw Refusal.OfContent(
                $"The rate at {rate.Place} comes to {rate.Rate}, and must be −0.2 to 1. If it is a percentage, select the unit."
            );
        if (kind == CurveKind.ParSemiannual && rate.Key > 0.5 && !double.IsInteger(2 * rate.Key))
            throw Refusal.OfContent(
                $"The par yield at {rate.Place} is for {rate.Key:0.####} years. Past six months, a term must be a whole number of half years."
            );
    }

    private static Unit Infer(List<Figure> figures, Conventions stated, Reading reading)
    {
        var largest = figures.MaxBy(figure => Math.Abs(figure.Value))!;
        var unit = Math.Abs(largest.Value) switch
        {
            <= LargestUsualRate when !stated.MayBePercent => Unit.Fraction,
            > 1 and <= 100 * LargestUsualRate when Units.ManyExceed(figures, LargestUsualRate) => Unit.Percent,
            _ => throw Reading.Ask<Unit>(
                "unit",
                $"The file states no unit, and {largest.Value} at {largest.Place} could be a percentage, a fraction or a slip."
            ),
        };
        reading.Warn(
            $"The file states no unit, so {largest.Rate} is read as {NumberCell.ToDouble(largest.Value * 100 / (int)unit)}%."
        );
        return unit;
    }
}
