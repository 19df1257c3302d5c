using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace PricingGrid.Core;

/// <summary>
/// Gathers amounts that depend on survival into a <see cref="ValueForm"/>. It has a coefficient for each pair of the two lives'
/// knots. Survival at knot 0 is 1, so that knot stands for a life that does not matter to an amount.
/// </summary>
internal sealed class ValueFormBuilder
{
    private readonly List<double> jointCoefficients = [];
    private double[] coefficients = [];
    private int rows;
    private int columns;
    private KnotWeights annuitantWeights;
    private KnotWeights partnerWeights;

    public Knots Annuitant { get; private set; } = null!;

    public Knots? Partner { get; private set; }

    public void Start(Knots annuitant, Knots? partner)
    {
        Annuitant = annuitant;
        Partner = partner;
        rows = annuitant.Times.Length;
        columns = partner?.Times.Length ?? 1;
        if (coefficients.Length < rows * columns)
            coefficients = new double[rows * columns];
        Array.Clear(coefficients, 0, rows * columns);
    }

    /// <summary>Adds an amount that is paid whoever lives.</summary>
    public void AddCertain(double amount) => coefficients[0] += amount;

    /// <summary>Adds amount × the annuitant's survival at one knot × the partner's at another.</summary>
    public void AddAtKnots(int annuitantKnot, int partnerKnot, double amount) =>
        coefficients[annuitantKnot * columns + partnerKnot] += amount;

    /// <summary>Adds amount × the chance that anyone is alive at a time.</summary>
    public void AddIfAnyoneAlive(double time, double amount) => AddAt(time, amount, amount, -amount);

    /// <summary>Adds multiples of the annuitant's survival at a time, of the partner's, and of their product.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddAt(double time, double annuitant, double partner, double both)
    {
        Annuitant.Weigh(time, ref annuitantWeights);
        for (int i = 0; i < annuitantWeights.Count; i++)
            AddAtKnots(annuitantWeights.First + i, partnerKnot: 0, annuitant * annuitantWeights.Values[i]);
        if (Partner is null)
            return;

        Partner.Weigh(time, ref partnerWeights);
        for (int j = 0; j < partnerWeights.Count; j++)
            AddAtKnots(annuitantKnot: 0, partnerWeights.First + j, partner * partnerWeights.Values[j]);
        AddProduct(annuitantWeights, partnerWeights, both);
    }

    /// <summary>Adds amount × the annuitant's survival at one time × the partner's at another.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddProduct(in KnotWeights annuitant, in KnotWeights partner, double amount)
    {
        for (int i = 0; i < annuitant.Count; i++)
        {
            double ofRow = amount * annuitant.Values[i];
            Span<double> row = coefficients.AsSpan((annuitant.First + i) * columns + partner.First, partner.Count);
            for (int j = 0; j < row.Length; j++)
                row[j] += ofRow * partner.Values[j];
        }
    }

    /// <summary>The form for this many like contracts. It leaves out each life's last knot, at which nobody is alive.</summary>
    public ValueForm Finish(double count)
    {
        double[] annuitantAlone = new double[rows - 2];
        var bands = new ValueForm.Band[Partner is null ? 0 : rows - 2];
        jointCoefficients.Clear();
        for (int i = 0; i < annuitantAlone.Length; i++)
            annuitantAlone[i] = coefficients[(i + 1) * columns];
        for (int i = 0; i < bands.Length; i++)
        {
            ReadOnlySpan<double> row = WithoutLastZeros(coefficients.AsSpan((i + 1) * columns + 1, columns - 2));
            int first = Math.Max(0, MemoryMarshal.Cast<double, long>(row).IndexOfAnyExcept(0));
            bands[i] = new ValueForm.Band((short)first, (short)(row.Length - first));
            jointCoefficients.AddRange(row[first..]);
        }

        return new ValueForm(
            count * coefficients[0],
            Scaled(count, WithoutLastZeros(annuitantAlone)),
            Scaled(count, WithoutLastZeros(coefficients.AsSpan(1, Math.Max(0, columns - 2)))),
            bands[..(Array.FindLastIndex(bands, band => band.Count > 0) + 1)],
            Scaled(count, CollectionsMarshal.AsSpan(jointCoefficients))
        );
    }

    private static ReadOnlySpan<double> WithoutLastZeros(ReadOnlySpan<double> values) =>
        values[..(MemoryMarshal.Cast<double, long>(values).LastIndexOfAnyExcept(0) + 1)];

    private static double[] Scaled(double factor, ReadOnlySpan<double> values)
    {
        double[] scaled = new double[values.Length];
        for (int i = 0; i < scaled.Length; i++)
            scaled[i] = factor * values[i];
        return scaled;
    }
}
