namespace PricingGrid.Formats;

/// <summary>Looks at a curve that was read for the signs of a misreading: a single point, or an end within the year.</summary>
internal static class CurveChecks
{
    /// <summary>It refuses where there is other cause for doubt, and otherwise warns, since a flat or a short curve may be meant.</summary>
    /// <param name="curve">What was read.</param>
    /// <param name="isInDoubt">Whether figures beside it were left out, or its terms were inferred.</param>
    /// <param name="reading">The caller settles the doubt by naming the range or the terms' unit.</param>
    public static YieldCurve Checked(YieldCurve curve, bool isInDoubt, Reading reading)
    {
        double last = curve.Points[^1].Years;
        if (curve.Points.Count > 1 && last >= 1)
            return curve;
        string sign =
            curve.Points.Count == 1 ? "The curve has only one point" : $"The curve ends at {last:0.####} years";
        if (isInDoubt && !reading.Has("range") && !reading.Has("termUnit"))
            throw Refusal.OfSelect(
                "range",
                $"{sign}, which is a sign of a misreading. Give its cells, as A4:E125, and check select.keyColumn and select.termUnit."
            );
        reading.Warn(
            $"{sign}, and its last forward rate prices every later payment. Check that this is the whole curve."
        );
        return curve;
    }
}
