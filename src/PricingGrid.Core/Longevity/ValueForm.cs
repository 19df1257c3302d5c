using System.Runtime.CompilerServices;

namespace PricingGrid.Core;

/// <summary>
/// A contract's present value on any path. Given the path the two lives are independent, so with A and B their survival at their knots,
/// <code>value = constant + Σ a(i) × A(i) + Σ b(j) × B(j) + Σ Σ c(i, j) × A(i) × B(j)</code>
/// The coefficients hold all the payments and all the discounting, and are found once. Most of the c are 0.
/// </summary>
/// <param name="constant">What is paid whoever lives.</param>
/// <param name="annuitantAlone">The a.</param>
/// <param name="partnerAlone">The b.</param>
/// <param name="bands">For each i, the run of j for which c may not be 0. It has none if there is no partner.</param>
/// <param name="joint">The c of each band in turn.</param>
internal sealed class ValueForm(
    double constant,
    double[] annuitantAlone,
    double[] partnerAlone,
    ValueForm.Band[] bands,
    double[] joint
)
{
    // At any one time, two lives' numbers of birthdays differ by at most 1, and each survival lies between two knots.
    private const int Reach = 2;
    private const int DiagonalWidth = 2 * Reach + 1;

    public double Constant => constant;

    public double[] AnnuitantAlone => annuitantAlone;

    public double[] PartnerAlone => partnerAlone;

    public int Coefficients => annuitantAlone.Length + partnerAlone.Length + joint.Length;

    /// <summary>The form that has only these a.</summary>
    public static ValueForm OfOneLife(double[] weights) => new(constant: 0, weights, [], [], []);

    /// <summary>The form that has only the c that <see cref="NearDiagonal"/> lists.</summary>
    public static ValueForm OfNearDiagonal(ReadOnlySpan<double> weights)
    {
        var bands = new Band[weights.Length / DiagonalWidth];
        List<double> joint = new(weights.Length);
        for (int i = 0; i < bands.Length; i++)
        {
            ReadOnlySpan<double> row = weights.Slice(i * DiagonalWidth, DiagonalWidth).TrimEnd(0.0);
            ReadOnlySpan<double> band = row.TrimStart(0.0);
            bands[i] = band.IsEmpty
                ? default
                : new Band((short)(i - Reach + row.Length - band.Length), (short)band.Length);
            joint.AddRange(band);
        }

        return new ValueForm(constant: 0, [], [], bands, [.. joint]);
    }

    /// <summary>For each i in turn, the c from j = i − 2 to i + 2. Null if there are others.</summary>
    /// <param name="swapsLives">Whether i is to count the partner's knots, and j the annuitant's.</param>
    public double[]? NearDiagonal(bool swapsLives)
    {
        double[] weights = new double[(bands.Length + Reach) * DiagonalWidth];
        int next = 0;
        int rows = 0;
        for (int i = 0; i < bands.Length; i++)
        {
            for (int j = bands[i].First; j < bands[i].First + bands[i].Count; j++)
            {
                if (Math.Abs(j - i) > Reach)
                    return null;

                (int row, int column) = swapsLives ? (j, i) : (i, j);
                weights[row * DiagonalWidth + column - row + Reach] = joint[next++];
                rows = Math.Max(rows, row + 1);
            }
        }

        return weights[..(rows * DiagonalWidth)];
    }

    public PathLanes ValueOn(in SurvivalAtKnots annuitant) =>
        PathLanes.All(constant).PlusProduct(annuitant.Scale, WeightedSum(annuitantAlone, annuitant.Values));

    public PathLanes ValueOn(in SurvivalAtKnots annuitant, in SurvivalAtKnots partner) =>
        ValueOn(annuitant)
            .PlusProduct(partner.Scale, WeightedSum(partnerAlone, partner.Values))
            .PlusProduct(annuitant.Scale * partner.Scale, JointSum(annuitant.Values, partner.Values));

    [MethodImpl(Exponent.Kernel)]
    private static PathLanes WeightedSum(ReadOnlySpan<double> weights, ReadOnlySpan<PathLanes> values)
    {
        PathLanes even = default;
        PathLanes odd = default;
        int i = 0;
        for (; i + 1 < weights.Length; i += 2)
        {
            even = even.PlusProduct(PathLanes.All(weights[i]), values[i]);
            odd = odd.PlusProduct(PathLanes.All(weights[i + 1]), values[i + 1]);
        }

        if (i < weights.Length)
            even = even.PlusProduct(PathLanes.All(weights[i]), values[i]);
        return even + odd;
    }

    [MethodImpl(Exponent.Kernel)]
    private PathLanes JointSum(ReadOnlySpan<PathLanes> annuitant, ReadOnlySpan<PathLanes> partner)
    {
        PathLanes sum = default;
        ReadOnlySpan<double> remaining = joint;
        for (int i = 0; i < bands.Length; i++)
        {
            ReadOnlySpan<PathLanes> values = partner.Slice(bands[i].First, bands[i].Count);
            ReadOnlySpan<double> weights = remaining[..values.Length];
            PathLanes row = default;
            for (int j = 0; j < values.Length; j++)
                row = row.PlusProduct(PathLanes.All(weights[j]), values[j]);
            sum = sum.PlusProduct(annuitant[i], row);
            remaining = remaining[values.Length..];
        }

        return sum;
    }

    internal readonly record struct Band(short First, short Count);
}
