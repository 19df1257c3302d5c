using System.Runtime.CompilerServices;

namespace PricingGrid.Core;

/// <summary>
/// The parallel shifts at which a contract is valued outright, and how the values at the wanted shifts follow from those.
/// With c the middle of the time that the cash flows span, a shift s gives
/// <code>value(s) × exp(s c) = Σ present value × exp(−s (t − c))</code>
/// which is so smooth in s that a polynomial through about ten Chebyshev nodes gives it for any number of shifts.
/// Where that would save nothing, the nodes are the wanted shifts themselves.
/// </summary>
internal sealed class ShiftNodes
{
    /// <summary>Nodes are valued this many at a time.</summary>
    public const int Batch = 5;

    // The most by which the polynomial may miss the value of any one payment, as a fraction of it.
    private const double Tolerance = 1e-10;

    // Past this, the values at the two ends differ so much that rounding at one would spoil the other.
    private const double WidestExponent = 8;

    private readonly double[] nodes;

    // By batch, by vector of wanted shifts, and by node in the batch; null if the nodes are the shifts.
    private readonly Lanes[]? weights;

    private readonly EvenSteps?[] stepsByFrequency = new EvenSteps?[13];

    /// <param name="shifts">The wanted shifts.</param>
    /// <param name="years">The time that the cash flows span.</param>
    public ShiftNodes(double[] shifts, double years)
    {
        double middle = (shifts.Min() + shifts.Max()) / 2;
        double halfRange = shifts.Max() - middle;
        int needed = NodesNeeded(halfRange * years / 2);
        bool interpolates = needed < shifts.Length && halfRange > 1e-9;
        Count = interpolates ? needed : (shifts.Length + Batch - 1) / Batch * Batch;
        nodes = new double[Column.VectorsFor(Count) * Column.Width];
        if (!interpolates)
        {
            shifts.CopyTo(nodes, 0);
            return;
        }

        for (int node = 0; node < Count; node++)
            nodes[node] = middle + halfRange * Math.Cos(Math.PI * (node + 0.5) / Count);

        int vectors = Column.VectorsFor(shifts.Length);
        weights = new Lanes[vectors * Count];
        for (int i = 0; i < shifts.Length; i++)
        {
            for (int node = 0; node < Count; node++)
            {
                ref Lanes vector = ref weights[(node / Batch * vectors + i / Column.Width) * Batch + node % Batch];
                double weight = LagrangeWeight(node, shifts[i]) * Math.Exp((nodes[node] - shifts[i]) * years / 2);
                vector = vector.WithElement(i % Column.Width, weight);
            }
        }
    }

    /// <summary>A multiple of <see cref="Batch"/>.</summary>
    public int Count { get; }

    /// <summary>With zeros up to a whole vector.</summary>
    public ReadOnlySpan<double> Shifts => nodes;

    /// <summary>They are kept for payments that are monthly or less frequent.</summary>
    public EvenSteps StepsOf(int perYear) =>
        perYear < stepsByFrequency.Length
            ? stepsByFrequency[perYear] ??= new EvenSteps(nodes, perYear)
            : new EvenSteps(nodes, perYear);

    /// <summary>Writes the values at the wanted shifts.</summary>
    [MethodImpl(Exponent.Kernel)]
    public void Interpolate(ReadOnlySpan<double> atNodes, Span<Lanes> values)
    {
        if (weights is null)
        {
            atNodes[..Math.Min(Count, values.Length * Column.Width)].CopyTo(values.AsValues());
            return;
        }

        for (int node = 0; node < Count; node += Batch)
        {
            ReadOnlySpan<Lanes> ofBatch = weights.AsSpan(node * values.Length, Batch * values.Length);
            Lanes value0 = Vector512.Create(atNodes[node]);
            Lanes value1 = Vector512.Create(atNodes[node + 1]);
            Lanes value2 = Vector512.Create(atNodes[node + 2]);
            Lanes value3 = Vector512.Create(atNodes[node + 3]);
            Lanes value4 = Vector512.Create(atNodes[node + 4]);
            for (int i = 0; i < values.Length; i++)
            {
                ReadOnlySpan<Lanes> weight = ofBatch.Slice(i * Batch, Batch);
                Lanes sum = node == 0 ? value0 * weight[0] : Vector512.FusedMultiplyAdd(value0, weight[0], values[i]);
                sum = Vector512.FusedMultiplyAdd(value1, weight[1], sum);
                sum = Vector512.FusedMultiplyAdd(value2, weight[2], sum);
                sum = Vector512.FusedMultiplyAdd(value3, weight[3], sum);
                values[i] = Vector512.FusedMultiplyAdd(value4, weight[4], sum);
            }
        }
    }

    /// <summary>Through n Chebyshev nodes, exp(x u) for u from −1 to 1 is missed by at most 2 × (x/2)^n / n! × exp(2x) of itself.</summary>
    private static int NodesNeeded(double x)
    {
        if (2 * x > WidestExponent)
            return int.MaxValue;

        int count = 0;
        for (double error = 2 * Math.Exp(2 * x); error > Tolerance || count % Batch != 0; )
        {
            count++;
            error *= x / 2 / count;
        }

        return count;
    }

    private double LagrangeWeight(int node, double shift)
    {
        double weight = 1;
        for (int other = 0; other < Count; other++)
        {
            if (other != node)
                weight *= (shift - nodes[other]) / (nodes[node] - nodes[other]);
        }

        return weight;
    }

    /// <summary>What each node's shift does to evenly spaced payments.</summary>
    internal sealed class EvenSteps(double[] nodes, int perYear)
    {
        /// <summary>Its discount over the periods of one vector.</summary>
        public double[] PerVector { get; } =
            Array.ConvertAll(nodes, shift => Math.Exp(-shift * Column.Width / perYear));

        /// <summary>Its discount from a vector's first payment to each of the eight.</summary>
        public Lanes[] WithinVector { get; } =
            Array.ConvertAll(nodes, shift => Exponent.Exp(Lanes.Indices * (-shift / perYear)));
    }
}
