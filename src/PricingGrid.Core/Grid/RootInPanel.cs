using System.Runtime.CompilerServices;
using static System.Runtime.Intrinsics.Vector512;

namespace PricingGrid.Core;

/// <summary>
/// Finds eight continuous refunds' roots, each within a panel of its own. The panel runs from x = −1 to x = 1, and there
/// the pure endowment E(x) is a polynomial. With the forward force f and the half width h, so is the gap's fall:
/// <code>fall(x) = (the fall less E, at the start) + E(x) + f h ∫ E dx</code>
/// The gap is its integral, and Newton's method closes it.
/// </summary>
internal sealed class RootInPanel
{
    // The coefficients of E(x). Survival has eight, and the further discount adds a few that matter.
    private const int Terms = 10;

    private const int MaxSteps = 8;

    // Newton's error is about the square of this.
    private const double LastStep = 2e-7;

    // Survival × discount at the lowest interest: each coefficient, for every lane.
    private Coefficients atLowest;
    private Lanes halfWidth;
    private Lanes forward;
    private Lanes halfIncome;
    private Lanes paid;
    private Lanes discountToMiddle;
    private Lanes gapAtStart;
    private Lanes gapAtEnd;
    private Lanes fallLessEndowment;
    private Lanes fallAtEnd;

    // Polynomials in x: a lane's own E, and how far its gap has dropped since the panel's start.
    private Coefficients endowment;
    private Coefficients drop;

    /// <summary>Notes the panel of the masked lanes.</summary>
    [MethodImpl(Exponent.Kernel)]
    public void Take(
        in Lanes mask,
        GridPanels panels,
        int index,
        in Lanes pureEndowment,
        in AtPanelEdge atStart,
        in AtPanelEdge atEnd
    )
    {
        ref readonly GridPanel panel = ref panels.All[index];
        ReadOnlySpan<double> polynomial = new ReadOnlySpan<Lanes>(in pureEndowment).AsValues();
        for (int n = 0; n < polynomial.Length; n++)
            atLowest[n].SetWhere(mask, Create(polynomial[n]));
        halfWidth.SetWhere(mask, Create(panel.HalfWidth));
        forward.SetWhere(mask, Create(panel.Forward));
        halfIncome.SetWhere(mask, Create(panel.Income / 2));
        paid.SetWhere(mask, Create(panel.Paid));
        discountToMiddle.SetWhere(mask, atStart.Discount * panels.HalfWidthDiscounts[panel.WidthIndex]);
        gapAtStart.SetWhere(mask, atStart.Gap);
        gapAtEnd.SetWhere(mask, atEnd.Gap);
        fallLessEndowment.SetWhere(mask, atStart.FallLessEndowment);
        fallAtEnd.SetWhere(mask, atEnd.FallLessEndowment + atEnd.Discount * panel.PureEndowmentAtEnd);
    }

    /// <summary>Solves the lanes that were taken.</summary>
    [MethodImpl(Exponent.Kernel)]
    public void Solve(in Lanes stopped, in Lanes rises, ref GridRoots roots)
    {
        WritePureEndowment(rises);
        Lanes fallAtStart = WriteDrop(rises);

        Lanes closes = stopped & LessThanOrEqual(gapAtEnd, Lanes.Zero);
        Lanes x = Newton(closes, out Lanes isFound);

        // The gap is convex, so it stays above its tangent at the start.
        Lanes doubt = Create(GridRoots.Doubt);
        Lanes leastGap = gapAtStart - MaxNative(fallAtStart, Lanes.Zero) * (halfIncome + halfIncome);
        roots.Root = paid + halfIncome * (x + Lanes.One);
        roots.HasRoot = isFound;
        roots.HasNoRoot = stopped & LessThan(fallAtEnd, -doubt) & GreaterThan(leastGap, doubt);
    }

    /// <summary>Multiplies the polynomial at the lowest interest by the series of the further discount.</summary>
    [MethodImpl(Exponent.Kernel)]
    private void WritePureEndowment(in Lanes rises)
    {
        Lanes exponent = -rises * halfWidth;
        Lanes term = discountToMiddle;
        for (int n = 0; n < Terms; n++)
            endowment[n] = atLowest[n] * term;

        for (int power = 1; power < Column.Width; power++)
        {
            term *= exponent * Reciprocals[power];
            for (int n = power; n < Terms; n++)
                endowment[n] = FusedMultiplyAdd(atLowest[n - power], term, endowment[n]);
        }
    }

    /// <summary>Writes ∫ fall dx from −1, as a polynomial in x, and returns the fall at −1.</summary>
    [MethodImpl(Exponent.Kernel)]
    private Lanes WriteDrop(in Lanes rises)
    {
        Lanes interest = (rises + forward) * halfWidth;

        // Each of these is a polynomial's value at −1, by Horner's rule from the highest power down.
        Lanes endowmentAtStart = Lanes.Zero;
        Lanes integralAtStart = Lanes.Zero;
        Lanes dropAtStart = Lanes.Zero;
        for (int n = Terms - 1; n > 0; n--)
        {
            Lanes integral = endowment[n - 1] * Reciprocals[n];
            drop[n + 1] = FusedMultiplyAdd(interest, integral, endowment[n]) * Reciprocals[n + 1];
            endowmentAtStart = endowment[n] - endowmentAtStart;
            integralAtStart = integral - integralAtStart;
            dropAtStart = drop[n + 1] - dropAtStart;
        }

        drop[1] = FusedMultiplyAdd(interest, integralAtStart, fallLessEndowment + endowment[0]);
        drop[0] = drop[1] - dropAtStart;
        return fallLessEndowment + endowment[0] - endowmentAtStart;
    }

    /// <summary>Each lane stops moving once its own step is small, so that it does not depend on the others.</summary>
    [MethodImpl(Exponent.Kernel)]
    private Lanes Newton(in Lanes closes, out Lanes isFound)
    {
        Lanes dropNeeded = gapAtStart / halfIncome;
        Lanes x = (gapAtStart + gapAtEnd) / (gapAtStart - gapAtEnd);
        Lanes isMoving = closes;
        isFound = Lanes.Zero;
        for (int steps = 0; steps < MaxSteps && isMoving.Any(); steps++)
        {
            Lanes value = drop[Terms];
            Lanes fall = Lanes.Zero;
            for (int n = Terms - 1; n >= 0; n--)
            {
                fall = FusedMultiplyAdd(fall, x, value);
                value = FusedMultiplyAdd(value, x, drop[n]);
            }

            Lanes step = (dropNeeded - value) / fall;
            x += step & isMoving;
            isMoving &= GreaterThan(fall, Create(GridRoots.SlowestFall));
            Lanes hasArrived = isMoving & LessThan(Abs(step), Create(LastStep));
            isFound |= hasArrived;
            isMoving = AndNot(isMoving, hasArrived);
        }

        return x;
    }

    private static ReadOnlySpan<double> Reciprocals =>
        [0, 1, 1.0 / 2, 1.0 / 3, 1.0 / 4, 1.0 / 5, 1.0 / 6, 1.0 / 7, 1.0 / 8, 1.0 / 9, 1.0 / 10];

    [InlineArray(Terms + 1)]
    private struct Coefficients
    {
        private Lanes first;
    }
}
