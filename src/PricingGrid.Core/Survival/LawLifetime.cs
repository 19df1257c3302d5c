using System.Runtime.CompilerServices;
using static System.Runtime.Intrinsics.Vector512;

namespace PricingGrid.Core;

/// <summary>
/// A life whose force of mortality is a constant plus an exponential in age. Over t years its cumulative hazard is
/// <code>constant × t + scale × (exp(growth × t) − 1)</code>
/// </summary>
internal sealed class LawLifetime : Lifetime
{
    // A larger scale is certain death within any time that matters, and could overflow.
    private const double LargestScale = 1e100;

    // Ageing that starts from a smaller scale is centuries away, and exp(growth × t) overflows before it arrives.
    // It is then worked out from its logarithm.
    private const double RemoteScale = 1e-200;

    // After this hazard nothing is left to integrate, even of an income that few live to start.
    private const double SpentHazard = 70;

    private static readonly double LogOfUsualDepth = Math.Log(Horizon.Depth);

    private double constant;
    private double growth;
    private double scale;
    private double logScale;

    // Survival is from this time on, and the scale is as at this time.
    private double origin;

    /// <summary>A life that cannot die.</summary>
    public static LawLifetime Immortal { get; } = new() { logScale = double.NegativeInfinity };

    /// <summary>The force at time t is this + <see cref="Growth"/> × exp(<see cref="LogScaleAtTimeZero"/> + growth × t).</summary>
    public double ConstantForce => constant;

    public double Growth => growth;

    public double LogScaleAtTimeZero => logScale - growth * origin;

    public override double? UniformAgeing => constant == 0 ? growth : null;

    public override AgeDerivative AgeDerivative => AgeDerivative.Exact;

    private bool IsRemote => scale < RemoteScale && growth > 0;

    /// <summary>Takes a life on a law whose force at age x is constantForce + growth × exp(growth × (x − modalAge)).</summary>
    public LawLifetime Set(in InsuredLife life, double constantForce, double growth, double modalAge)
    {
        double multiplier = life.Multiplier;
        double exponent = growth * (life.Age + life.From - modalAge);
        this.growth = growth;
        origin = life.From;
        constant = multiplier * constantForce;
        scale = growth == 0 ? 0 : Math.Min(LargestScale, multiplier * Math.Exp(exponent));
        logScale =
            growth == 0 ? double.NegativeInfinity
            : multiplier == 1 ? exponent
            : exponent + Math.Log(multiplier);
        return this;
    }

    public override Lifetime Shocked(double factor) =>
        new LawLifetime
        {
            constant = constant * factor,
            growth = growth,
            scale = scale * factor,
            logScale = logScale + Math.Log(factor),
            origin = origin,
        };

    public override double CumulativeHazard(double time) => HazardBetween(origin, time);

    public override double NegligibleAfter(double from, double decay, double depth)
    {
        double steadyDecay = constant + decay;
        if (growth == 0)
            return steadyDecay > 0 ? from + depth / steadyDecay : double.PositiveInfinity;

        // Ageing alone takes ln(1 + depth / scale) / growth years. At most ages the 1 adds less than 0.02 to that logarithm.
        double logDepth = depth == Horizon.Depth ? LogOfUsualDepth : Math.Log(depth);
        double log = logDepth - logScale - growth * (from - origin);
        double years = (log > 4 ? log + 0.02 : NearOne.Log1P(Math.Exp(log))) / growth;
        if (steadyDecay > 0)
            return from + Math.Min(years, depth / steadyDecay);

        while (years is > 0 and < double.PositiveInfinity && AgeingOver(from, years) + steadyDecay * years < depth)
            years *= 1.05;
        return from + years;
    }

    // Survival is analytic only within π/2 dispersions of the real axis, which bounds a panel even where the force is low.
    public override double PanelsPerYear(double from) => 1.2 * growth + ForceAt(from) / GaussLegendre.ExponentPerPanel;

    public override double PanelsPerYearUnderShocks(double from, double time, double leastFactor, double mostFactor)
    {
        double scaleThen = ScaleAt(time);
        double hazard = time == from ? 0 : constant * (time - from) - scaleThen * NearOne.ExpM1(growth * (from - time));
        if (hazard * leastFactor > SpentHazard)
            return 0;

        double highestFactorAlive = hazard * mostFactor > SpentHazard ? SpentHazard / hazard : mostFactor;
        return 1.2 * growth + highestFactorAlive * (constant + growth * scaleThen) / GaussLegendre.ExponentPerPanel;
    }

    public override void Write(Times times, Span<Lanes> survival)
    {
        // The power has a loop of its own, since without AVX-512 it needs every register.
        WriteLog2(times, survival);
        PowerOfTwo.OfEach(survival);
    }

    public override void Add(double weight, Times times, Span<Lanes> sums)
    {
        Span<Lanes> buffer = stackalloc Lanes[Math.Min(sums.Length, Times.LongestRun)];
        for (int first = 0; first < sums.Length; first += buffer.Length)
        {
            Span<Lanes> survival = buffer[..Math.Min(buffer.Length, sums.Length - first)];
            Write(times.Slice(first, survival.Length), survival);
            for (int i = 0; i < survival.Length; i++)
                sums[first + i] += weight * survival[i];
        }
    }

    public override void AddSlope(Variable variable, double weight, Times times, Span<Lanes> sums)
    {
        Span<Lanes> buffer = stackalloc Lanes[Math.Min(sums.Length, Times.LongestRun)];
        for (int first = 0; first < sums.Length; first += buffer.Length)
        {
            int length = Math.Min(buffer.Length, sums.Length - first);
            Times run = times.Slice(first, length);
            Write(run, buffer[..length]);
            foreach (ref Lanes survival in buffer[..length])
                survival *= weight;
            Differentiate(variable, run, buffer[..length], sums.Slice(first, length), sums.Slice(first, length));
        }
    }

    public override void WriteBumped(
        Variable variable,
        Times times,
        ReadOnlySpan<Lanes> survival,
        Span<Lanes> bumped
    ) => Differentiate(variable, times, survival, survival, bumped);

    [MethodImpl(Exponent.Kernel)]
    public override void WriteYear(int year, ReadOnlySpan<Lanes> parts, Span<Lanes> survival)
    {
        double scaleThen = ScaleAt(year);
        for (int i = 0; i < survival.Length; i++)
            survival[i] = Exponent.Exp(-(constant * parts[i] + scaleThen * Exponent.ExpM1(growth * parts[i])));
    }

    /// <summary>A shock only scales the hazard, so that is worked out once for all of them.</summary>
    [MethodImpl(Exponent.Kernel)]
    public override void WriteYears(
        ReadOnlySpan<int> yearStarts,
        ReadOnlySpan<Lanes> parts,
        ReadOnlySpan<double> factors,
        Lanes[][] survival
    )
    {
        Span<Lanes> hazards = survival[0].AsSpan(0, parts.Length);
        double scaleThen = ScaleAt(0);
        double yearlyGrowth = Math.Exp(growth);
        for (int year = 0; year + 1 < yearStarts.Length; year++)
        {
            for (int i = yearStarts[year]; i < yearStarts[year + 1]; i++)
                hazards[i] = constant * parts[i] + scaleThen * Exponent.ExpM1(growth * parts[i]);
            scaleThen = scaleThen < RemoteScale ? ScaleAt(year + 1) : Math.Min(LargestScale, scaleThen * yearlyGrowth);
        }

        // The first column holds the hazards, so it is overwritten last.
        for (int shock = factors.Length - 1; shock >= 0; shock--)
        {
            Span<Lanes> column = survival[shock];
            for (int i = 0; i < hazards.Length; i++)
                column[i] = Exponent.Exp(hazards[i] * -factors[shock]);
        }
    }

    private double ScaleAt(double time) =>
        time == origin || growth == 0 ? scale : Math.Min(LargestScale, Math.Exp(logScale + growth * (time - origin)));

    private double ForceAt(double time) => constant + growth * ScaleAt(time);

    private double HazardBetween(double from, double to) => constant * (to - from) + AgeingOver(from, to - from);

    /// <summary>The part of the hazard over some years that comes from ageing, in a form that cannot overflow.</summary>
    private double AgeingOver(double from, double years) => -ScaleAt(from + years) * NearOne.ExpM1(-growth * years);

    /// <summary>Writes the logarithm of survival, in base 2.</summary>
    private void WriteLog2(Times times, Span<Lanes> logs)
    {
        ReadOnlySpan<Lanes> years = times.Vectors[..logs.Length];
        if (IsRemote)
        {
            for (int i = 0; i < logs.Length; i++)
                logs[i] = -PowerOfTwo.Log2OfE * RemoteAgeing(years[i]);
        }
        else
        {
            WriteAgeing(-PowerOfTwo.Log2OfE * scale, times, logs);
        }

        if (constant == 0)
            return;

        double perYear = -PowerOfTwo.Log2OfE * constant;
        for (int i = 0; i < logs.Length; i++)
            logs[i] += perYear * (years[i] - Create(origin));
    }

    /// <summary>Writes a multiple of exp(growth × t) − 1. Along even strides, each vector is the one before × factor + step.</summary>
    [MethodImpl(Exponent.Kernel)]
    private void WriteAgeing(double multiple, Times times, Span<Lanes> ageing)
    {
        ReadOnlySpan<Lanes> years = times.Vectors[..ageing.Length];
        double rise = RiseOverStride(times).ToScalar();
        double riseOverTwo = rise * (2 + rise);
        for (int i = 0; i < ageing.Length; )
        {
            // Two vectors at a time, so that neither waits for the other.
            int end = Math.Min(i + times.Run, ageing.Length);
            Lanes even = multiple * Exponent.ExpM1((years[i] - Create(origin)) * growth);
            Lanes odd = FusedMultiplyAdd(even, Create(1 + rise), Create(multiple * rise));
            Lanes factor = Create(1 + riseOverTwo);
            Lanes step = Create(multiple * riseOverTwo);
            for (; i + 1 < end; i += 2)
            {
                ageing[i] = even;
                ageing[i + 1] = odd;
                even = FusedMultiplyAdd(even, factor, step);
                odd = FusedMultiplyAdd(odd, factor, step);
            }

            if (i < end)
                ageing[i++] = even;
        }
    }

    /// <summary>Writes what was there before, plus the derivative of a multiple of survival.</summary>
    [MethodImpl(Exponent.Kernel)]
    private void Differentiate(
        Variable variable,
        Times times,
        ReadOnlySpan<Lanes> survival,
        ReadOnlySpan<Lanes> before,
        Span<Lanes> sums
    )
    {
        // Each derivative is −survival × (a constant + a multiple of t + a multiple of the hazard from ageing).
        (double fixedPart, double perYear, double perAgeing) = variable switch
        {
            Variable.Multiplier => (-constant * origin, constant, 1),
            Variable.Age => (0, 0, growth),
            _ => (constant + growth * scale, 0.0, growth),
        };
        ReadOnlySpan<Lanes> years = times.Vectors;
        bool isRemote = IsRemote;
        int run = isRemote ? 1 : times.Run;
        Lanes rise = RiseOverStride(times);
        Lanes factor = rise + Lanes.One;
        Lanes step = perAgeing * scale * rise;
        Lanes atZero = Create(fixedPart);
        Lanes slope = Create(perYear);
        for (int i = 0; i < sums.Length; )
        {
            Lanes ageing = isRemote
                ? perAgeing * RemoteAgeing(years[i])
                : perAgeing * scale * Exponent.ExpM1((years[i] - Create(origin)) * growth);
            for (int end = Math.Min(i + run, sums.Length); i < end; i++)
            {
                // Where nobody is alive the hazard may be infinite, and 0 × infinity is not a number.
                Lanes fall = survival[i] * (FusedMultiplyAdd(slope, years[i], atZero) + ageing);
                sums[i] = before[i] - ConditionalSelect(Vector512.Equals(survival[i], Lanes.Zero), Lanes.Zero, fall);
                ageing = FusedMultiplyAdd(ageing, factor, step);
            }
        }
    }

    [MethodImpl(Exponent.Kernel)]
    private Lanes RemoteAgeing(in Lanes times) => Exponent.Exp(Create(logScale) + (times - Create(origin)) * growth);

    /// <summary>exp(growth × t) − 1 over one stride, from which its value at each vector follows from that at the one before.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Lanes RiseOverStride(in Times times) =>
        times.Stride > 0 ? Exponent.ExpM1(Create(growth * times.Stride)) : default;
}
