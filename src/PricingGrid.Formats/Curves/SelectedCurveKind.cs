using System.Text.RegularExpressions;

namespace PricingGrid.Formats;

/// <summary>What a curve file's figures are. The last two are stored as effective zero rates.</summary>
internal enum SelectedCurveKind
{
    ZeroEffective,
    ZeroForce,
    ParSemiannual,
    ParAnnual,
    DiscountFactor,
    ForwardEffective,
}

/// <summary>What a header says that a curve's figures are. It seldom says how they are compounded.</summary>
internal enum CurveFamily
{
    Zero,
    Par,
    DiscountFactor,
    Forward,
}

internal static partial class CurveFamilies
{
    public static CurveFamily Family(this SelectedCurveKind kind) =>
        kind switch
        {
            SelectedCurveKind.ParSemiannual or SelectedCurveKind.ParAnnual => CurveFamily.Par,
            SelectedCurveKind.DiscountFactor => CurveFamily.DiscountFactor,
            SelectedCurveKind.ForwardEffective => CurveFamily.Forward,
            _ => CurveFamily.Zero,
        };

    public static CurveFamily? NamedIn(string header)
    {
        if (FactorWords().IsMatch(header))
            return CurveFamily.DiscountFactor;
        if (ForwardWords().IsMatch(header))
            return CurveFamily.Forward;
        if (ZeroWords().IsMatch(header))
            return CurveFamily.Zero;
        return ParWords().IsMatch(header) ? CurveFamily.Par : null;
    }

    /// <summary>Whether a column is of another family than the selected kind. With none selected, yields are wanted.</summary>
    public static bool IsUnwanted(CurveFamily? named, Reading reading) =>
        reading.Selected<SelectedCurveKind>("kind")?.Family() switch
        {
            null => named is CurveFamily.DiscountFactor or CurveFamily.Forward,
            CurveFamily.DiscountFactor => named != CurveFamily.DiscountFactor,
            var wanted => named is not null && named != wanted,
        };

    [GeneratedRegex(
        @"discount.?(factor|function)|^df(?!\p{L})|^discount$|price|(abzinsungs|diskont)faktor",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex FactorWords();

    [GeneratedRegex(@"forward|(?<!\p{L})fwds?(?!\p{L})|^(IF|SVENF|TIPSF)$", RegexOptions.IgnoreCase)]
    private static partial Regex ForwardWords();

    [GeneratedRegex(@"(?<!\p{L})(zero|spot)(?!\p{L})|^(SR|ZC|SVENY|TIPSY)$", RegexOptions.IgnoreCase)]
    private static partial Regex ZeroWords();

    [GeneratedRegex(@"(?<!\p{L})par(?!\p{L})|^(PY|SVENPY|TIPSPY)$", RegexOptions.IgnoreCase)]
    private static partial Regex ParWords();
}
