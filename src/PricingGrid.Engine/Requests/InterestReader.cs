using BitFaster.Caching.Lru;

namespace PricingGrid.Engine;

/// <summary>Checks an interest message and maps it to the core's. Curves are kept once fitted.</summary>
internal sealed class InterestReader(Catalog catalog)
{
    private const int MaxPoints = 2000;

    private readonly ConcurrentLru<(string Owner, Interest Message), Core.Interest> fitted = new(capacity: 256);

    public static Core.Interest StandIn { get; } = Core.Interest.Force(0);

    /// <summary>Null, and a fault, if the points make no curve.</summary>
    public static Core.YieldCurve? Fit(CurveKind kind, IReadOnlyList<CurvePoint> points, Field at)
    {
        int faults = at.FaultCount;
        if (kind == CurveKind.Unspecified)
            at["kind"]
                .Refuse(
                    "It is required: CURVE_KIND_ZERO_EFFECTIVE, CURVE_KIND_ZERO_FORCE, CURVE_KIND_PAR_SEMIANNUAL or CURVE_KIND_PAR_ANNUAL."
                );
        if (points.Count > MaxPoints)
            at["points"].Refuse($"It has {points.Count} points; a curve may have {MaxPoints}.");

        Core.CurveKind meaning = at.Choice("kind", kind) switch
        {
            CurveKind.ZeroEffective => Core.CurveKind.ZeroEffective,
            CurveKind.ZeroForce => Core.CurveKind.ZeroForce,
            CurveKind.ParAnnual => Core.CurveKind.ParAnnual,
            _ => Core.CurveKind.ParSemiannual,
        };
        Core.CurvePoint[] read = [.. points.Take(MaxPoints).Select((point, i) => ReadPoint(point, at["points"][i]))];
        return at.FaultCount > faults ? null : OrFault(at["points"], () => new Core.YieldCurve(meaning, read));
    }

    public async ValueTask<Core.Interest> ReadAsync(Interest? message, Field basis, CancellationToken cancellation)
    {
        Field at = basis["interest"];
        if (message is null or { KindCase: Interest.KindOneofCase.None })
        {
            at.Refuse("It is required, with one of force, effective, curve, curveId, segments and svensson.");
            return StandIn;
        }

        int faults = at.FaultCount;
        double spread = at.Number("spread", message.Spread, Limits.Spread);
        if (message is { SmithWilson: not null, Curve: null, HasCurveId: false })
            at["smithWilson"].Refuse("It extends a curve or a curveId, and the interest has neither.");
        if (message.HasForce)
            return Core.Interest.Force(at.Number("force", message.Force, Limits.Rate)).WithSpread(spread);
        if (message.HasEffective)
            return Core.Interest.Effective(at.Number("effective", message.Effective, Limits.Rate)).WithSpread(spread);
        if (message.Segments is { } segments)
            return ReadSegments(segments, at["segments"]).WithSpread(spread);

        if (fitted.TryGet((catalog.Owner(), message), out Core.Interest? known))
            return known;
        if (await ReadCurveAsync(message, spread, at, cancellation) is not { } curve || at.FaultCount > faults)
            return StandIn;
        fitted.AddOrUpdate((catalog.Owner(), message.Clone()), curve);
        return curve;
    }

    private static Core.YieldCurve? OrFault(Field at, Func<Core.YieldCurve> make)
    {
        try
        {
            return make();
        }
        catch (RefusalException refusal)
        {
            at.Refuse(refusal.Message);
            return null;
        }
    }

    private static Core.CurvePoint ReadPoint(CurvePoint point, Field at) =>
        new(
            at.Required("years", point.HasYears, point.Years, Limits.CurveYears),
            at.Required("rate", point.HasRate, point.Rate, Limits.Rate)
        );

    private static Core.Interest ReadSegments(SegmentRates segments, Field at)
    {
        if (segments.Rates.Count != 3)
        {
            at["rates"]
                .Refuse(
                    $"It has {segments.Rates.Count} rates; there are three segments: before 5 years, before 20, and later."
                );
            return StandIn;
        }

        double[] rates = at.Numbers("rates", segments.Rates, Limits.Rate, maxCount: 3);
        return Core.Interest.Segments(rates[0], rates[1], rates[2]);
    }

    private static Core.YieldCurve? ReadSvensson(Svensson formula, Field at)
    {
        int faults = at.FaultCount;
        double beta0 = at.Required("beta0", formula.HasBeta0, formula.Beta0, Limits.SvenssonBeta);
        double beta1 = at.Required("beta1", formula.HasBeta1, formula.Beta1, Limits.SvenssonBeta);
        double beta2 = at.Required("beta2", formula.HasBeta2, formula.Beta2, Limits.SvenssonBeta);
        double beta3 = at.Number("beta3", formula.Beta3, Limits.SvenssonBeta);
        double tau1 = at.Required("tau1", formula.HasTau1, formula.Tau1, Limits.SvenssonTau);
        double tau2 =
            beta3 == 0 && !formula.HasTau2 ? 1 : at.Required("tau2", formula.HasTau2, formula.Tau2, Limits.SvenssonTau);
        return at.FaultCount > faults
            ? null
            : OrFault(at, () => Core.YieldCurve.Svensson(beta0, beta1, beta2, tau1, beta3, tau2));
    }

    private static Core.YieldCurve? Extended(Core.YieldCurve? curve, SmithWilson message, Field at)
    {
        int faults = at.FaultCount;
        double ultimateForward = at.Required(
            "ultimateForward",
            message.HasUltimateForward,
            message.UltimateForward,
            Limits.Rate
        );
        double? alpha = at.Optional("alpha", message.HasAlpha, message.Alpha, Limits.SmithWilsonAlpha);
        double? lastLiquidYears = at.Optional(
            "lastLiquidYears",
            message.HasLastLiquidYears,
            message.LastLiquidYears,
            Limits.CurveYears
        );
        if (curve is null || at.FaultCount > faults)
            return null;

        try
        {
            return curve.WithSmithWilson(ultimateForward, alpha, lastLiquidYears);
        }
        catch (RefusalException refusal)
        {
            at[refusal.ParameterName].Refuse(refusal.Message);
            return null;
        }
    }

    private async Task<Core.YieldCurve?> ReadCurveAsync(
        Interest message,
        double spread,
        Field at,
        CancellationToken cancellation
    )
    {
        Core.YieldCurve? curve = null;
        if (message.Svensson is { } formula)
            curve = ReadSvensson(formula, at["svensson"]);
        else if (message.Curve is { } given)
            curve = Fit(given.Kind, given.Points, at["curve"]);
        else if (await catalog.FindCurveAsync(message.CurveId, cancellation) is { } stored)
            curve = Fit(stored.Kind, stored.Points, at["curveId"]);
        else
            at["curveId"]
                .Refuse($"There is no stored curve with the id {Text.Quoted(message.CurveId)}; import its file first.");

        Core.YieldCurve? withSpread = curve is null
            ? null
            : OrFault(at["spread"], () => (Core.YieldCurve)curve.WithSpread(spread));
        return message.SmithWilson is { } extrapolation
            ? Extended(withSpread, extrapolation, at["smithWilson"])
            : withSpread;
    }
}
