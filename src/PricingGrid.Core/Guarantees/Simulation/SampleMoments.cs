namespace PricingGrid.Core;

/// <summary>Independent samples of one figure, summed so that sets of them can be merged.</summary>
/// <param name="Count">Their number.</param>
/// <param name="Sum">Their sum.</param>
/// <param name="Squares">The sum of their squared distances from their mean, which keeps its digits however alike they are.</param>
internal readonly record struct SampleMoments(double Count, double Sum, double Squares)
{
    public static SampleMoments Of(double sample) => new(1, sample, 0);

    public static SampleMoments operator +(SampleMoments a, SampleMoments b)
    {
        if (a.Count == 0 || b.Count == 0)
            return a.Count == 0 ? b : a;

        double count = a.Count + b.Count;
        double scaledGap = a.Sum * b.Count - b.Sum * a.Count;
        double betweenSets = scaledGap * scaledGap / (a.Count * b.Count * count);
        return new SampleMoments(count, a.Sum + b.Sum, a.Squares + b.Squares + betweenSets);
    }

    /// <summary>The mean, added to a part that is known exactly.</summary>
    public Estimate MeanPlus(double exact) =>
        Count == 0 ? new(exact) : new(exact + Sum / Count, Math.Sqrt(Squares / (Count * (Count - 1))));
}
