using System.Text.RegularExpressions;

namespace PricingGrid.Formats;

/// <summary>What a file shows of the kind and the unit of a curve's figures.</summary>
internal sealed partial record Conventions
{
    /// <summary>The kind that a publisher's headers stand for.</summary>
    public SelectedCurveKind? Kind { get; private init; }

    /// <summary>What the figures' own header calls them.</summary>
    public CurveFamily? Family { get; private init; }

    /// <summary>What the title calls them, which is weaker evidence.</summary>
    public CurveFamily? TitledFamily { get; private init; }

    /// <summary>The unit of the figures' own header, or their publisher's.</summary>
    public Unit? Unit { get; private init; }

    /// <summary>The unit that a title or a parameter names, which the figures must bear out.</summary>
    public Unit? TitledUnit { get; private init; }

    /// <summary>Whether there is reason to doubt that small figures are fractions.</summary>
    public bool MayBePercent { get; private init; }

    /// <summary>Whether the file's other days have yields that can only be percentages.</summary>
    public bool OtherDaysArePercent { get; private init; }

    /// <summary>The US Treasury heads its par yields "1 Mo" to "30 Yr", and the Federal Reserve codes its own. Both give percentages.</summary>
    public static Conventions OfDays(Block block, TermSeries series)
    {
        Conventions shown = Shown(block, series.Columns, CurveFamilies.NamedIn(series.Name));
        if (KindOf(block, series) is not { } kind)
            return shown;
        // A copy whose yields were all divided by 100 keeps the headers.
        bool looksDivided = !Sizes(block, series.Columns).Any(size => size > CurveUnits.LargestUsualRate);
        return shown with
        {
            Kind = kind,
            Unit = shown.Unit ?? (looksDivided || shown.TitledUnit is not null ? null : Formats.Unit.Percent),
            MayBePercent = true,
        };
    }

    /// <summary>EIOPA gives effective zero rates as fractions, under its parameters or under "Country, Euro, Austria, …".</summary>
    public static Conventions OfColumn(Block block, int column)
    {
        Conventions shown = Shown(block, [column], FamilyOf(block, column));
        string key = block.Headers.Key;
        bool hasParameters =
            key.Contains("LLP", StringComparison.OrdinalIgnoreCase)
            && key.Contains("UFR", StringComparison.OrdinalIgnoreCase);
        bool hasCountries =
            key.EndsWith("Country", StringComparison.OrdinalIgnoreCase)
            && block.FigureColumns.Any(each => Reading.Fold(block.Headers.Name(each)) == "euro");
        if (hasParameters || hasCountries)
            return shown with { Kind = SelectedCurveKind.ZeroEffective, Unit = shown.Unit ?? Formats.Unit.Fraction };
        return shown;
    }

    public static CurveFamily? FamilyOf(Block block, int column) =>
        block.Headers.Own(column).Select(CurveFamilies.NamedIn).FirstOrDefault(family => family is not null);

    private static Conventions Shown(Block block, List<int> columns, CurveFamily? family)
    {
        List<decimal> sizes = [.. Sizes(block, columns)];
        bool hasLargeFigures = sizes.Exists(size => size > CurveUnits.LargestUsualRate);
        return new Conventions
        {
            Family = family,
            TitledFamily = CurveFamilies.NamedIn(block.Headers.Title ?? ""),
            Unit = Units.StatedIn(block.Headers.Own(columns[0]).Append(block.Headers.Property("Unit") ?? "")),
            TitledUnit = block
                .Headers.Remarks.Select(Units.StatedIn)
                .FirstOrDefault(unit => unit is Formats.Unit.Percent or Formats.Unit.BasisPoints),
            MayBePercent = hasLargeFigures,
            OtherDaysArePercent =
                block.Band.Key == RowKey.Date
                && 4 * sizes.Count(size => size > 1) >= sizes.Count
                && sizes.TrueForAll(size => size <= 100 * CurveUnits.LargestUsualRate),
        };
    }

    private static IEnumerable<decimal> Sizes(Block block, List<int> columns) =>
        from row in block.Rows
        from column in columns
        let number = NumberCell.Read(row[column], DecimalMark.Point)
        where number is { Unit: null }
        select Math.Abs(number.Value.Value);

    private static SelectedCurveKind? KindOf(Block block, TermSeries series)
    {
        if (ZeroForceSeries().IsMatch(series.Name))
            return SelectedCurveKind.ZeroForce;
        if (ParSeries().IsMatch(series.Name))
            return SelectedCurveKind.ParSemiannual;
        List<string> names = [.. series.Columns.Select(column => series.Header[column])];
        bool isTreasury =
            names.TrueForAll(TreasuryTerm().IsMatch)
            && names.Exists(name => name.EndsWith("yr", StringComparison.OrdinalIgnoreCase))
            && !OtherRates().IsMatch(block.Headers.Text);
        return isTreasury ? SelectedCurveKind.ParSemiannual : null;
    }

    [GeneratedRegex(@"^[0-9.,]+\s*(mo|month|yr)$", RegexOptions.IgnoreCase)]
    private static partial Regex TreasuryTerm();

    [GeneratedRegex(
        "^([DW]?GS|[DW]?FII|CMT|RIFLGFC|SVENPY|TIPSPY)$|Treasury.*constant maturity",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex ParSeries();

    [GeneratedRegex("^(SVENY|TIPSY)$", RegexOptions.IgnoreCase)]
    private static partial Regex ZeroForceSeries();

    [GeneratedRegex(@"\b(zero|spot|forward|swap)\b", RegexOptions.IgnoreCase)]
    private static partial Regex OtherRates();
}
