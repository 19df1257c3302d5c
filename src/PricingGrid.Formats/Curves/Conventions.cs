using System.Text.RegularExpressions;

namespace PricingGrid.Formats;

/// <summary>The kind and the unit of a curve's rates, as far as its headers show them.</summary>
internal sealed partial record Conventions(CurveKind? Kind, Unit? Unit)
{
    /// <summary>The US Treasury heads its par yields, nominal and real, "1 Mo" to "30 Yr", and gives them in percent.</summary>
    public static Conventions OfDays(Block block, int[] columns)
    {
        var names = columns.Select(block.Headers.Name).ToList();
        var stated = UnitOf(block, columns[0]);
        if (
            !names.TrueForAll(TreasuryTerm().IsMatch)
            || !names.Exists(name => name.EndsWith("yr", StringComparison.OrdinalIgnoreCase))
            || ZeroWords().IsMatch(block.Headers.Text)
        )
            return new Conventions(null, stated);
        // A copy whose yields were all divided by 100 keeps the headers.
        var looksDivided = block.Rows.All(row =>
            columns.All(column =>
                NumberCell.Read(row[column], DecimalMark.Point) is not { } number
                || Math.Abs(number.Value) <= CurvePoints.LargestUsualRate
            )
        );
        return new Conventions(CurveKind.ParSemiannual, stated ?? (looksDivided ? null : Formats.Unit.Percent))
        {
            MayBePercent = true,
        };
    }

    /// <summary>EIOPA gives effective zero rates as fractions, under its parameters or under "Country, Euro, Austria, …".</summary>
    public static Conventions OfColumn(Block block, int column)
    {
        var key = block.Headers.Key;
        var isEiopa =
            (
                key.Contains("LLP", StringComparison.OrdinalIgnoreCase)
                && key.Contains("UFR", StringComparison.OrdinalIgnoreCase)
            )
            || (
                key.EndsWith("Country", StringComparison.OrdinalIgnoreCase)
                && block.FigureColumns.Any(each => Reading.Fold(block.Headers.Name(each)) == "euro")
            );
        var stated = UnitOf(block, column);
        return isEiopa
            ? new Conventions(CurveKind.ZeroEffective, stated ?? Formats.Unit.Fraction)
            : new Conventions(null, stated);
    }

    /// <summary>Whether there is reason to doubt that small figures are fractions.</summary>
    public bool MayBePercent { get; private init; }

    private static Unit? UnitOf(Block block, int column) =>
        Units.StatedIn(block.Headers.Over(column).Concat(block.Headers.Titles.Reverse()));

    [GeneratedRegex(@"^[0-9.,]+\s*(mo|month|yr)$", RegexOptions.IgnoreCase)]
    private static partial Regex TreasuryTerm();

    [GeneratedRegex(@"\b(zero|spot|forward|swap)\b", RegexOptions.IgnoreCase)]
    private static partial Regex ZeroWords();
}
