namespace PricingGrid.Core;

/// <summary>
/// The eight right Radau points of [0, 1], and the calculus of the polynomial through values at them. Collocation at
/// these points is the Radau IIA method: it is of order 15, and it damps a force however large, which an explicit
/// method or the Gauss points would not.
/// </summary>
internal static class RadauRule
{
    private const int Size = Column.Width;

    /// <summary>In rising order; the last is 1.</summary>
    public static readonly Lanes Nodes = FindNodes();

    /// <summary>Gives the integral from 0 to each node.</summary>
    public static readonly NodeMatrix Integration = IntegrationMatrix();

    /// <summary>Gives the derivative at each node, of a function that is 0 at 0.</summary>
    public static readonly NodeMatrix Differentiation = Integration.Inverse();

    private static readonly Lanes WeightsAtZero = LagrangeWeights(0);
    private static readonly Lanes WeightsAtZeroWithoutLast = LagrangeWeights(0, nodeCount: Size - 1);

    // Powers of 2x − 1 keep far more digits than powers of x.
    private static readonly NodeMatrix ToCoefficients = NodeMatrix
        .Of((k, power) => Math.Pow(2 * Nodes[k] - 1, power))
        .Inverse();

    /// <summary>The polynomial's value at 0, which is not a node.</summary>
    public static double ExtrapolateToZero(Lanes values) => Vector512.Dot(WeightsAtZero, values);

    /// <summary>
    /// Estimates how far a function is from the polynomial through its values at the nodes, by how far that misses its
    /// value at 0. One miss can be small by chance, so the larger one of the degree below counts too, in part.
    /// </summary>
    public static double InterpolationError(double atZero, Lanes values)
    {
        double miss = Math.Abs(ExtrapolateToZero(values) - atZero);
        double missOfDegreeBelow = Math.Abs(Vector512.Dot(WeightsAtZeroWithoutLast, values) - atZero);
        return Math.Max(miss, missOfDegreeBelow / 16);
    }

    /// <summary>The polynomial's coefficients, for <see cref="Evaluate(in Lanes, Lanes)"/>.</summary>
    public static Lanes Coefficients(Lanes values) => ToCoefficients.Times(values);

    public static Lanes Evaluate(in Lanes coefficients, Lanes x)
    {
        Lanes centred = 2 * x - Lanes.One;
        Lanes sum = default;
        for (int power = Size - 1; power >= 0; power--)
            sum = sum * centred + Vector512.Create(coefficients[power]);
        return sum;
    }

    public static double Evaluate(in Lanes coefficients, double x)
    {
        double centred = 2 * x - 1;
        double sum = 0;
        for (int power = Size - 1; power >= 0; power--)
            sum = sum * centred + coefficients[power];
        return sum;
    }

    /// <summary>The roots of P₈ − P₇ in Legendre's polynomials. One lies between each two roots of P₈, and the last is 1.</summary>
    private static Lanes FindNodes()
    {
        double[] nodes = new double[Size];
        nodes[^1] = 1;
        for (int k = 0; k + 1 < Size; k++)
        {
            double lower = GaussLegendre.Nodes[k];
            int signAtLower = Math.Sign(RadauPolynomial(lower));
            bool IsBelowRoot(double x) => Math.Sign(RadauPolynomial(x)) == signAtLower;
            nodes[k] = Bisection.Edge(IsBelowRoot, lower, GaussLegendre.Nodes[k + 1])!.Value;
        }

        return Vector512.Create(nodes);
    }

    private static double RadauPolynomial(double x)
    {
        double centred = 2 * x - 1;
        double previous = 1;
        double current = centred;
        for (int degree = 2; degree <= Size; degree++)
        {
            double next = ((2 * degree - 1) * centred * current - (degree - 1) * previous) / degree;
            previous = current;
            current = next;
        }

        return current - previous;
    }

    /// <summary>The weight of each node's value in the value at x of the polynomial through the first nodes.</summary>
    private static Lanes LagrangeWeights(double x, int nodeCount = Size)
    {
        double[] weights = new double[Size];
        for (int k = 0; k < nodeCount; k++)
        {
            weights[k] = 1;
            for (int other = 0; other < nodeCount; other++)
                weights[k] *= other == k ? 1 : (x - Nodes[other]) / (Nodes[k] - Nodes[other]);
        }

        return Vector512.Create(weights);
    }

    private static NodeMatrix IntegrationMatrix()
    {
        Lanes[] rows = [.. Enumerable.Range(0, Size).Select(k => IntegrationWeights(Nodes[k]))];
        return NodeMatrix.Of((row, column) => rows[row][column]);
    }

    private static Lanes IntegrationWeights(double end)
    {
        Lanes weights = default;
        for (int i = 0; i < Size; i++)
            weights += end * GaussLegendre.Weights[i] * LagrangeWeights(end * GaussLegendre.Nodes[i]);
        return weights;
    }
}
