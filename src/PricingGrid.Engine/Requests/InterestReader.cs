using BitFaster.Caching.Lru;

namespace PricingGrid.Engine;

/// <summary>Checks an interest message and maps it to the core's. Curves are kept once fitted.</summary>
internal sealed class InterestReader(Catalog catalog)
{
    private const int MostPoints = 2000;

    private readonly ConcurrentLru<(string Owner, Interest Message), Core.YieldCurve> fitted = new(capacity: 256);

    public static Core.Interest StandIn { get; } = Core.Interest.Force(0);

    /// <summary>Null, and a fault, if the points make no curve.</summary>
    public static Core.YieldCurve? Fit(CurveKind kind, IReadOnlyList<CurvePoint> points, Field at)
    {
        int faults = at.FaultCount;
        if (kind == CurveKind.Unspecified)
            at["kind"]
                .Refuse(
                    "It is required: CURVE_KIND_ZERO_EFFECTIVE, CURVE_KIND_ZERO_FORCE or CURVE_KIND_PAR_SEMIANNUAL."
                );
        if (points.Count > MostPoints)
            at["points"].Refuse($"It has {points.Count} points; a curve may have {MostPoints}.");
        Core.CurveKind meaning = at.Choice("kind", kind) switch
        {
            CurveKind.ZeroEffective => Core.CurveKind.ZeroEffective,
            CurveKind.ZeroForce => Core.CurveKind.ZeroForce,
            _ => Core.CurveKind.ParSemiannual,
        };
        Core.CurvePoint[] read = [.. points.Take(MostPoints).Select((point, i) => ReadPoint(point, at["points"][i]))];
        try
        {
            return at.FaultCount > faults ? null : new Core.YieldCurve(meaning, read);
        }
        catch (RefusalException refusal)
        {
            at["points"].Refuse(refusal.Message);
            return null;
        }
    }

    public async ValueTask<Core.Interest> ReadAsync(Interest? message, Field basis, CancellationToken cancellation)
    {
        Field at = basis["interest"];
        switch (message)
        {
            case { HasForce: true }:
                return Core.Interest.Force(at.Number("force", message.Force, Limits.Rate));
            case { HasEffective: true }:
                return Core.Interest.Effective(at.Number("effective", message.Effective, Limits.Rate));
            case null or { KindCase: Interest.KindOneofCase.None }:
                at.Refuse("It is required, with one of force, effective, curve and curveId.");
                return StandIn;
        }

        if (fitted.TryGet((catalog.Owner(), message), out Core.YieldCurve? curve))
            return curve;
        if (message.Curve is { } given)
            curve = Fit(given.Kind, given.Points, at["curve"]);
        else if (await catalog.FindCurveAsync(message.CurveId, cancellation) is { } stored)
            curve = Fit(stored.Kind, stored.Points, at["curveId"]);
        else
            at["curveId"]
                .Refuse($"There is no stored curve with the id {Text.Quoted(message.CurveId)}; import its file first.");

        if (curve is not null)
            fitted.AddOrUpdate((catalog.Owner(), message.Clone()), curve);
        return curve ?? StandIn;
    }

    private static Core.CurvePoint ReadPoint(CurvePoint point, Field at) =>
        new(
            at.Required("years", point.HasYears, point.Years, Limits.CurveYears),
            at.Required("rate", point.HasRate, point.Rate, Limits.Rate)
        );
}
