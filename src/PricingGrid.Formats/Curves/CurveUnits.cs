namespace PricingGrid.Formats;

/// <summary>Settles what a curve's figures and its terms are counted in.</summary>
internal static class CurveUnits
{
    /// <summary>Up to this, a figure of no stated unit is a fraction: a whole curve within 0.2% of zero is rarer than one within 20%.</summary>
    public const decimal LargestUsualRate = 0.2m;

    // No market has had yields below −5%, so −0.1 is more likely a percentage.
    private const decimal LowestUsualRate = -0.05m;

    public static Unit OfRates(List<Figure> figures, Conventions stated, Reading reading)
    {
        if (stated.Unit is { } own)
            return own;
        Figure largest = figures.MaxBy(figure => Math.Abs(figure.Value))!;
        if (stated.TitledUnit is Unit.Percent && stated.OtherDaysArePercent)
            return Unit.Percent;
        if (stated.TitledUnit is { } titled)
            return Units.Confirm(titled, largest, usual: (0.002m, LargestUsualRate));

        bool mayBeFractions = !stated.MayBePercent && figures.TrueForAll(figure => figure.Value >= LowestUsualRate);
        Unit unit = Math.Abs(largest.Value) switch
        {
            <= LargestUsualRate when mayBeFractions => Unit.Fraction,
            > 1 and <= 100 * LargestUsualRate when Units.ManyExceed(figures, LargestUsualRate) => Unit.Percent,
            > LargestUsualRate and <= 1 when stated.OtherDaysArePercent => Unit.Percent,
            _ => throw Reading.Ask<Unit>(
                "unit",
                $"The file states no unit, and {largest.Value} at {largest.Place} could be a percentage, a fraction or a slip."
            ),
        };
        double percent = NumberCell.ToDouble(largest.Value * 100 / (int)unit);
        reading.Warn($"The file states no unit, so {largest.Rate} is read as {percent}%.");
        return unit;
    }

    /// <summary>The unit of the terms that are bare numbers: as selected, or as their own header says, or else years if they look like years.</summary>
    public static TermUnit OfTerms(IReadOnlyList<WrittenTerm> terms, TermUnit? headed, Reading reading)
    {
        TermUnit? selected = reading.Selected<TermUnit>("termUnit");
        List<double> counts = [.. terms.Where(term => term.Unit is null).Select(term => term.Count).Distinct()];
        if (counts.Count == 0)
        {
            reading.Source = reading.Source with { KeysAre = "terms" };
            return TermUnit.Years;
        }
        if (selected is not null && headed is not null && selected != headed)
            reading.Warn(
                $"The header of the terms says {Reading.Spell(headed.Value)}, but they are read as {Reading.Spell(selected.Value)}, as selected."
            );
        TermUnit unit = selected ?? headed ?? Unstated(terms, counts, reading);
        reading.Source = reading.Source with { KeysAre = $"terms in {$"{unit}".ToLowerInvariant()}" };
        return unit;
    }

    private static TermUnit Unstated(IReadOnlyList<WrittenTerm> terms, List<double> counts, Reading reading)
    {
        string cause =
            $"Nothing says what the terms are counted in, and they run from {counts.Min()} to {counts.Max()}";
        if (terms.Any(term => term is { Unit: null, Series.Length: > 0 }))
            throw Reading.Ask<TermUnit>("termUnit", $"{cause}, as numbers in a code.");
        if (counts.Max() > CurvePoints.LongestTerm || LookLikeMonths(counts))
            throw Reading.Ask<TermUnit>("termUnit", $"{cause}, as months or days would.");
        if (counts.Count >= 36 && counts.Max() % 12 == 0 && counts.TrueForAll(double.IsInteger))
            reading.Warn($"{cause}. They are read as years; if they are months, set select.termUnit.");
        return TermUnit.Years;
    }

    // Markets quote 1, 3, 6, 12, 24 and 60 months, but 1, 2, 5, 10, 20 and 30 years.
    private static bool LookLikeMonths(List<double> counts) =>
        counts.TrueForAll(count => count >= 12 ? count % 6 == 0 : double.IsInteger(count) && count is not (5 or 10))
        && counts.Exists(count => count >= 12 && count is not (30 or 60));
}
