using System.Numerics;
using System.Runtime.CompilerServices;

namespace PricingGrid.Core;

/// <summary>
/// Gathers evenly spaced payments into blocks of less than three years. Over so short a time, the value of a block at its
/// middle date is a polynomial of eight coefficients in the rise, to 1e-13. A lane then pays for eight terms, not for 32 months.
/// </summary>
internal sealed class DateBlocks
{
    // For each date of a block, the polynomial of a payment of 1 on that date alone.
    private Lanes[] units = [];
    private int perYear;

    /// <summary>The dates in a block: a power of two, and at least 2.</summary>
    public int Length => units.Length;

    /// <summary>What the polynomials are in: the rise, scaled to run from −1 to 1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes Scaled(Lanes rises) => rises * (2 / GridValuation.HighestRise) - Lanes.One;

    public void SetFrequency(int datesPerYear)
    {
        if (datesPerYear == perYear)
            return;

        perYear = datesPerYear;
        units = new Lanes[1 << BitOperations.Log2((uint)(perYear * 8 / 3))];
        Lanes rises = GridValuation.HighestRise * GaussLegendre.Nodes;
        for (int date = 0; date < units.Length; date++)
        {
            double yearsFromMiddle = (double)(date - units.Length / 2) / perYear;
            units[date] = PanelSeries.Polynomial(Exponent.Exp(rises * -yearsFromMiddle));
        }
    }

    public int CountFor(int dates) => (dates + Length - 1) / Length;

    /// <summary>The dates of one block. The last may have fewer than the others.</summary>
    public ReadOnlySpan<double> DatesOf(int block, ReadOnlySpan<double> payments) =>
        payments.Slice(block * Length, Math.Min(Length, payments.Length - block * Length));

    /// <summary>The polynomial of one block of the payments.</summary>
    [MethodImpl(Exponent.Kernel)]
    public void Gather(int block, ReadOnlySpan<double> payments, out Lanes polynomial)
    {
        ReadOnlySpan<double> inBlock = DatesOf(block, payments);
        ReadOnlySpan<Lanes> ofOne = units.AsSpan(0, inBlock.Length);
        Lanes even = Lanes.Zero;
        Lanes odd = Lanes.Zero;
        for (int date = 0; date + 1 < inBlock.Length; date += 2)
        {
            even = Vector512.FusedMultiplyAdd(Vector512.Create(inBlock[date]), ofOne[date], even);
            odd = Vector512.FusedMultiplyAdd(Vector512.Create(inBlock[date + 1]), ofOne[date + 1], odd);
        }

        polynomial = even + odd;
    }
}
