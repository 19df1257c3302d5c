namespace PricingGrid.Benchmarks;

/// <summary>One line of the comparison: two times from the same run, and the bound on their ratio.</summary>
/// <param name="Work">What is timed, and against what.</param>
/// <param name="Seconds">The product's time.</param>
/// <param name="Against">The time that it is compared with.</param>
/// <param name="Target">The bound on the ratio.</param>
/// <param name="IsSpeedUp">The ratio is of speeds, and should reach the target; otherwise it is of times, and should not pass it.</param>
internal sealed record Row(string Work, double Seconds, double Against, double Target, bool IsSpeedUp)
{
    public const string Heading =
        "| work | time | against | ratio | target | |\n| --- | ---: | ---: | ---: | ---: | --- |";

    public string? ReasonSkipped { get; init; }

    public static Row AtLeast(double target, string work, (double Seconds, double Against) times) =>
        new(work, times.Seconds, times.Against, target, IsSpeedUp: true);

    public static Row AtMost(double target, string work, (double Seconds, double Against) times) =>
        new(work, times.Seconds, times.Against, target, IsSpeedUp: false);

    /// <summary>A bound on times that this machine cannot measure, and why.</summary>
    public static Row Skipped(double target, string work, string reason) =>
        new(work, Seconds: 0, Against: 0, target, IsSpeedUp: false) { ReasonSkipped = reason };

    public override string ToString()
    {
        if (ReasonSkipped is not null)
            return $"| {Work} | | | | ≤ {Target} | skipped: {ReasonSkipped} |";

        double ratio = IsSpeedUp ? Against / Seconds : Seconds / Against;
        bool isMet = IsSpeedUp ? ratio >= Target : ratio <= Target;
        return $"| {Work} | {Duration(Seconds)} | {Duration(Against)} | {ratio:G3}× {(IsSpeedUp ? "as fast" : "as long")} | {(IsSpeedUp ? "≥" : "≤")} {Target} | {(isMet ? "met" : "missed")} |";
    }

    private static string Duration(double seconds) =>
        seconds < 0.9995e-3 ? $"{seconds * 1e6:G3} µs"
        : seconds < 0.9995 ? $"{seconds * 1e3:G3} ms"
        : $"{seconds:G3} s";
}
