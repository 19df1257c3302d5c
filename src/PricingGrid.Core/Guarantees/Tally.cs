namespace PricingGrid.Core;

/// <summary>A mean and its standard error, which is 0 for a closed form.</summary>
internal readonly record struct Measured(double Value, double StandardError = 0);

/// <summary>Independent samples of one figure.</summary>
/// <param name="Count">Their number.</param>
/// <param name="Sum">Their sum.</param>
/// <param name="Squares">The sum of their squared distances from their mean, which keeps its digits however alike they are.</param>
internal readonly record struct Tally(double Count, double Sum, double Squares)
{
    public static Tally Of(double sample) => new(1, sample, 0);

    public static Tally operator +(Tally a, Tally b)
    {
        if (a.Count == 0 || b.Count == 0)
            return a.Count == 0 ? b : a;
        double gap = a.Sum * b.Count - b.Sum * a.Count,
            count = a.Count + b.Count;
        return new Tally(count, a.Sum + b.Sum, a.Squares + b.Squares + gap * gap / (a.Count * b.Count * count));
    }

    /// <summary>The mean, on top of a part that is known exactly.</summary>
    public Measured Above(double exact) =>
        Count == 0 ? new(exact) : new(exact + Sum / Count, Math.Sqrt(Squares / (Count * (Count - 1))));
}
