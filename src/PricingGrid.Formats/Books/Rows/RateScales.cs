namespace PricingGrid.Formats;

/// <summary>What a figure with no % sign means in a column of shares, multipliers or rates of increase.</summary>
internal enum RateScale
{
    /// <summary>Under a field's own name: 0.5 is a half.</summary>
    Fraction,

    /// <summary>Under a field's own name with a % sign: 0.5 is half of one percent.</summary>
    Percent,

    /// <summary>Under another name, where the first rows hold figures too large to be fractions.</summary>
    SeemsPercent,

    /// <summary>Under another name, where the first rows hold only figures that are too small to be percentages.</summary>
    SeemsFraction,

    /// <summary>Under another name, where the first rows show neither.</summary>
    Unseen,
}

/// <summary>Administrators write a half as 0.5 or as 50, whatever the heading says. The size of the figures tells which.</summary>
internal sealed class RateScales
{
    // Below this, 2 or 3 in a column of shares is more likely the number of an option than a percentage.
    private const decimal LeastPercentShare = 10;

    // From here to the largest fraction, an increase is as unlikely as a fraction (10%) as it is as a percentage (0.1%).
    private const decimal LeastDoubtfulIncrease = 0.1m;

    private readonly RateScale[] scales = new RateScale[BookFields.All.Length];

    public RateScales(BookColumns columns)
    {
        foreach (BookField field in BookFields.All.Where(BookFields.IsRate))
        {
            if (columns[field] is { } column)
                scales[(int)field] = Judge(field, column);
        }
    }

    public RateScale this[BookField field] => scales[(int)field];

    /// <summary>Null where the figure is out of keeping with its column.</summary>
    public static Unit? UnitOf(BookField field, RateScale scale, decimal figure)
    {
        if (scale == RateScale.Fraction || figure == 0)
            return Unit.Fraction;
        if (scale == RateScale.Percent)
            return Unit.Percent;

        bool isIncrease = field == BookField.Escalation;
        if (Math.Abs(figure) > LargestFraction(field))
            return scale == RateScale.SeemsFraction || (field.IsShare() && figure < LeastPercentShare)
                ? null
                : Unit.Percent;
        if (isIncrease && figure >= LeastDoubtfulIncrease)
            return scale == RateScale.SeemsPercent ? Unit.Percent : null;
        return scale == RateScale.SeemsPercent ? null : Unit.Fraction;
    }

    /// <summary>A share such as 2/3 or 66 2/3%.</summary>
    public static double? VulgarFraction(string cell) =>
        cell.Replace("⅔", " 2/3").Replace(" %", "%").Replace('-', ' ').Trim() switch
        {
            "1/2" or "½" => 0.5,
            "1/3" or "33 1/3" or "33 1/3%" => 1.0 / 3,
            "2/3" or "66 2/3" or "66 2/3%" => 2.0 / 3,
            "3/4" or "¾" => 0.75,
            _ => null,
        };

    private static decimal LargestFraction(BookField field) =>
        field.IsShare() ? 1
        : field.IsMultiplier() ? 10
        : 0.2m;

    private static RateScale Judge(BookField field, SheetColumn column)
    {
        if (column.Naming == Naming.OwnName)
            return column.Heading.Contains('%') ? RateScale.Percent : RateScale.Fraction;

        decimal[] sizes =
        [
            .. column
                .Sample.Select(NumberCell.ReadSmall)
                .Where(written => written is { Unit: null, Value: not 0 })
                .Select(written => Math.Abs(written!.Value.Value)),
        ];
        if (sizes.Length == 0)
            return RateScale.Unseen;
        return 2 * sizes.Count(size => size > LargestFraction(field)) >= sizes.Length
            ? RateScale.SeemsPercent
            : RateScale.SeemsFraction;
    }
}
