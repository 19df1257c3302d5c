namespace PricingGrid.Core;

/// <summary>The times between which a force acts or an income is paid.</summary>
/// <param name="From">Years from now, at least 0.</param>
/// <param name="Until">Years from now; infinite if there is no end.</param>
internal readonly record struct TimeWindow(double From, double Until)
{
    public bool IsEmpty => Until <= From;

    public static TimeWindow OfAges(double? fromAge, double? untilAge, Life life) =>
        new(Math.Max(0, fromAge - life.Age ?? 0), Math.Max(0, untilAge - life.Age ?? double.PositiveInfinity));

    public bool Holds(double time) => time >= From && time < Until;

    /// <summary>The nearest times within the window.</summary>
    public Lanes Clamp(Lanes times) => Vector512.ClampNative(times, Vector512.Create(From), Vector512.Create(Until));
}
