namespace PricingGrid.Core;

/// <summary>The exponent −ln(discount) at each of a curve's terms, and the straight lines between them. Shifted curves share it.</summary>
internal sealed class FittedCurve
{
    // Forward rates that differ by more than this from one point to the next suggest a slipped digit.
    private const double SuspectJump = 0.05;

    private readonly string? note;
    private FittedCurve?[]? keyRateShifts;

    /// <param name="terms">In rising order.</param>
    /// <param name="exponents">One for each term.</param>
    /// <param name="note">What a user should know about how they were found.</param>
    public FittedCurve(double[] terms, double[] exponents, string? note = null)
    {
        this.note = note;
        Terms = terms;
        Exponents = exponents;
        Lines = new Line[terms.Length];
        for (int i = 0; i < terms.Length; i++)
        {
            double start = i == 0 ? 0 : terms[i - 1];
            double atStart = i == 0 ? 0 : exponents[i - 1];
            Lines[i] = new Line(start, atStart, (exponents[i] - atStart) / (terms[i] - start));
        }

        Forwards = ForwardRange.Of(Lines[^1].Start, Array.ConvertAll(Lines, line => line.Slope));
    }

    public double[] Terms { get; }

    public double[] Exponents { get; }

    /// <summary>One line up to each term. The last has no end.</summary>
    public Line[] Lines { get; }

    public ForwardRange Forwards { get; }

    public string[] Warnings => field ??= [.. new[] { note, ForwardJumpWarning() }.OfType<string>()];

    /// <summary>The index of the line that holds just after a time.</summary>
    public int LineAt(double time) => Math.Min(Bisection.CountAtMost(Terms, time), Lines.Length - 1);

    /// <summary>The change in the exponents for a rise of 1 in the zero force at one point alone.</summary>
    public FittedCurve KeyRateShift(int point)
    {
        FittedCurve?[] known = keyRateShifts ??= new FittedCurve?[Terms.Length];
        if (known[point] is { } shift)
            return shift;

        // It is 0 up to the point before, and from the point after if the curve goes on past that.
        int first = Math.Max(0, point - 1);
        double[] terms = Terms[first..Math.Min(Terms.Length, point + 3)];
        double[] exponents = new double[terms.Length];
        exponents[point - first] = Terms[point];
        return known[point] = new FittedCurve(terms, exponents);
    }

    private string? ForwardJumpWarning()
    {
        double JumpInto(int line) => Math.Abs(Lines[line].Slope - Lines[line - 1].Slope);

        int[] jumps = [.. Enumerable.Range(1, Lines.Length - 1).Where(line => JumpInto(line) > SuspectJump)];
        if (jumps.Length == 0)
            return null;

        int largest = jumps.MaxBy(JumpInto);
        string warning =
            $"The curve's forward rate jumps from {Lines[largest - 1].Slope * 100:0.##}% to {Lines[largest].Slope * 100:0.##}% "
            + $"at {Lines[largest].Start:G6} years; check the rates around that term.";
        return jumps[^1] == Lines.Length - 1
            ? $"{warning} The last forward rate goes on for ever, so a slip there moves every price."
            : warning;
    }
}
