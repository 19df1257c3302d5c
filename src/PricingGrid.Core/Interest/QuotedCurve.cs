namespace PricingGrid.Core;

/// <summary>A curve's rates as they were written, with any extrapolation: what a spread is added to.</summary>
internal sealed record QuotedCurve(CurveKind Kind, CurvePoint[] Points, SmithWilson? Extrapolation = null)
{
    public static QuotedCurve Checked(CurveKind kind, IEnumerable<CurvePoint> points)
    {
        CurvePoint[] all = [.. points];
        if (all.Length == 0)
            throw Refusal("A curve needs at least one point.");

        double previous = 0;
        foreach ((double years, double rate) in all)
        {
            Limits.CurveYears.Check(years, nameof(points));
            Limits.Rate.Check(rate, nameof(points));
            if (years <= previous)
                throw Refusal($"The points must be in rising order of years, but {years} follows {previous}.");
            previous = years;
        }

        return new QuotedCurve(Limits.CheckDefined(kind, nameof(kind)), all);
    }

    /// <summary>The discount factors that the rates give, once a spread is added to each.</summary>
    public FittedCurve Fit(double spread)
    {
        var bonds = new ParBonds(couponsPerYear: Kind == CurveKind.ParAnnual ? 1 : 2);
        double ExponentAt(double years, double rate) =>
            Kind switch
            {
                CurveKind.ZeroForce => rate * years,
                CurveKind.ZeroEffective => NearOne.Log1P(rate) * years,
                _ => bonds.Add(years, rate) ?? throw Refusal(bonds.Fault(years, rate)),
            };

        double[] terms = Array.ConvertAll(Points, point => point.Years);
        double[] exponents = Array.ConvertAll(Points, point => ExponentAt(point.Years, point.Rate + spread));
        var curve = new FittedCurve(terms, exponents);
        return Extrapolation?.Extend(curve) ?? curve;
    }

    private static RefusalException Refusal(string message) =>
        new("points", message, requestField: "basis.interest.curve.points");
}
