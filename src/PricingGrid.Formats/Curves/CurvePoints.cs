namespace PricingGrid.Formats;

/// <summary>Makes a curve from figures by term, within the limits of a curve given in a request.</summary>
internal static class CurvePoints
{
    public const int LongestTerm = 200;

    private const int MaxPoints = 2_000;
    private const double LowestRate = -0.2;

    // Under negative yields a discount factor passes 1, but not by this much.
    private const decimal LargestDiscountFactor = 2;

    /// <summary>Reads some cells of a block, each of which has a term in years.</summary>
    public static YieldCurve Read(
        Block block,
        IReadOnlyList<GridRow> rows,
        IReadOnlyList<int> columns,
        Func<GridRow, int, double> yearsOf,
        Conventions stated,
        Reading reading
    )
    {
        List<Figure> figures = block
            .Numbers(rows, columns, reading)
            .ConvertAll(cell => cell.ToFigure(yearsOf(cell.Row, cell.Column)));
        if (!figures.Exists(figure => figure.Key > 0))
            throw Refusal.OfContent(
                $"The curve at {rows[0].Place(columns[0])} has no rates. If the market was closed, choose another day with select.date, such as latest."
            );
        List<string> blank =
        [
            .. from row in rows
            from column in columns
            where NumberCell.IsMissing(row[column])
            select $"{yearsOf(row, column):0.####}",
        ];
        if (blank.Count > 0)
            reading.Warn(
                $"These terms, in years, have no rate and are left out: {Refusal.Shorten(string.Join(", ", blank), 200)}."
            );
        return Of(Figure.InOrder(figures, "term"), stated, reading);
    }

    private static YieldCurve Of(List<Figure> figures, Conventions stated, Reading reading)
    {
        SelectedCurveKind kind = KindOf(stated, reading);
        reading.Source = reading.Source with { FiguresAre = InWords(kind) };
        if (figures.Count(figure => figure.Key > 0) > MaxPoints)
            throw Refusal.OfContent(
                $"The curve has {figures.Count:N0} points, and at most {MaxPoints:N0} are taken. Keep fewer with select.range."
            );
        if (figures.Find(figure => figure.Key > LongestTerm) is { } far)
            throw Refusal.OfContent(
                $"The rate at {far.Place} is for {far.Key} years, and the longest term is {LongestTerm}. If the terms are months or days, set select.termUnit."
            );

        List<(Figure Figure, double Rate)> rates = kind switch
        {
            SelectedCurveKind.DiscountFactor => FromDiscountFactors(figures, stated, reading),
            SelectedCurveKind.ForwardEffective => FromForwardRates(figures, stated, reading),
            _ => Fractions(WithoutTermZero(figures, reading), stated, reading).ConvertAll(each => (each, each.Rate)),
        };
        rates.ForEach(each => Check(each.Figure, each.Rate, kind));
        return new YieldCurve
        {
            Kind = Enum.TryParse($"{kind}", out CurveKind stored) ? stored : CurveKind.ZeroEffective,
            Points = { rates.Select(each => new CurvePoint { Years = each.Figure.Key, Rate = each.Rate }) },
        };
    }

    private static SelectedCurveKind KindOf(Conventions stated, Reading reading)
    {
        SelectedCurveKind? shown =
            stated.Family == CurveFamily.DiscountFactor ? SelectedCurveKind.DiscountFactor : stated.Kind;
        SelectedCurveKind kind = reading.Selected<SelectedCurveKind>("kind")
            ?? shown
            ?? throw Reading.Ask<SelectedCurveKind>("kind", "The file does not say what its rates are.");
        if (
            stated.Family is CurveFamily.DiscountFactor or CurveFamily.Forward
            && stated.Family != kind.Family()
            && !reading.Has("column")
        )
            throw Reading.Ask<SelectedCurveKind>(
                "kind",
                $"The header speaks of {InWords(stated.Family.Value)}. To read them as {InWords(kind)} all the same, name them with select.column."
            );

        if (shown is not null && shown != kind)
            reading.Warn(
                $"The headers are those of {Reading.Spell(shown.Value)}, but the rates are read as {Reading.Spell(kind)}, as selected."
            );
        else if ((stated.Family ?? stated.TitledFamily) is { } named && named != kind.Family() && shown is null)
            reading.Warn(
                $"The file speaks of {InWords(named)}, but its figures are read as {InWords(kind)}, as selected."
            );
        return kind;
    }

    private static List<Figure> WithoutTermZero(List<Figure> figures, Reading reading)
    {
        if (figures[0].Key == 0)
            reading.Warn("The rate at term 0 is left out, since it discounts nothing.");
        return figures.FindAll(figure => figure.Key > 0);
    }

    private static List<Figure> Fractions(List<Figure> figures, Conventions stated, Reading reading) =>
        Units.ToFractions(figures, reading, bare => CurveUnits.OfRates(bare, stated, reading));

    // The zero rate for t years is v(t)^(−1/t) − 1.
    private static List<(Figure, double)> FromDiscountFactors(List<Figure> figures, Conventions stated, Reading reading)
    {
        List<Figure> factors = Units.ToFractions(figures, reading, _ => stated.Unit ?? Unit.Fraction);
        if (factors.Find(factor => factor.Value is <= 0 or > LargestDiscountFactor) is { } wrong)
            throw Reading.Ask<Unit>(
                "unit",
                $"The discount factor at {wrong.Place} comes to {wrong.Rate}, and must be above 0 and at most {LargestDiscountFactor}. Prices per 100 are in percent."
            );
        return
        [
            .. from factor in factors where factor.Key > 0 select (factor, Math.Pow(factor.Rate, -1 / factor.Key) - 1),
        ];
    }

    // Each rate f runs from the term before it to its own, so v(t) = v(s) (1 + f)^−(t − s).
    private static List<(Figure, double)> FromForwardRates(List<Figure> figures, Conventions stated, Reading reading)
    {
        if (figures[0] is { Key: 0, Value: not 0 })
            figures = ByEndOfPeriod(figures, reading);
        var zeroRates = new List<(Figure, double)>();
        double previousTerm = 0;
        double logGrowth = 0;
        foreach (Figure forward in Fractions(figures.FindAll(figure => figure.Key > 0), stated, reading))
        {
            Check(forward, forward.Rate, SelectedCurveKind.ForwardEffective);
            logGrowth += (forward.Key - previousTerm) * Math.Log(1 + forward.Rate);
            previousTerm = forward.Key;
            zeroRates.Add((forward, Math.Exp(logGrowth / forward.Key) - 1));
        }
        return zeroRates;
    }

    // No period ends at term 0, so a rate there shows that each stands at the start of its period. The last is as long as the one before.
    private static List<Figure> ByEndOfPeriod(List<Figure> forwards, Reading reading)
    {
        reading.Warn(
            "There is a forward rate at term 0, so each rate is read as that of the period which starts at its term."
        );
        double lastEnd = Math.Min((2 * forwards[^1].Key) - forwards[^2].Key, LongestTerm);
        IEnumerable<double> ends = forwards.Skip(1).Select(forward => forward.Key).Append(lastEnd).Distinct();
        return [.. forwards.Zip(ends, (forward, end) => forward with { Key = end })];
    }

    private static void Check(Figure figure, double rate, SelectedCurveKind kind)
    {
        if (rate is not (>= LowestRate and <= 1))
            throw Refusal.OfContent(
                $"The rate at {figure.Place} comes to {rate}, and must be −0.2 to 1. Check select.unit and select.kind."
            );
        if (kind == SelectedCurveKind.ParSemiannual && figure.Key > 0.5 && !double.IsInteger(2 * figure.Key))
            throw Refusal.OfContent(
                $"The par yield at {figure.Place} is for {figure.Key:0.####} years. Past six months, a term must be a whole number of half years. Check select.kind."
            );
        if (kind == SelectedCurveKind.ParAnnual && figure.Key > 1 && !double.IsInteger(figure.Key))
            throw Refusal.OfContent(
                $"The par yield at {figure.Place} is for {figure.Key:0.####} years. Past a year, a term must be a whole number of years. Check select.kind."
            );
    }

    private static string InWords(CurveFamily family) =>
        family switch
        {
            CurveFamily.Zero => "zero rates",
            CurveFamily.Par => "par yields",
            CurveFamily.DiscountFactor => "discount factors",
            _ => "forward rates",
        };

    private static string InWords(SelectedCurveKind kind) =>
        kind switch
        {
            SelectedCurveKind.ZeroForce => "continuously compounded zero rates",
            SelectedCurveKind.ParSemiannual => "half-yearly par yields",
            SelectedCurveKind.DiscountFactor => "discount factors",
            _ => $"yearly {InWords(kind.Family())}",
        };
}
