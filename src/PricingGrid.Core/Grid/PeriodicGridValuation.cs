using System.Runtime.CompilerServices;
using static System.Runtime.Intrinsics.Vector512;

namespace PricingGrid.Core;

/// <summary>
/// Values payments on due dates at eight interests. The dates are evenly spaced, so each lane's discount follows from
/// that over one period and over half of one of the <see cref="DateBlocks"/>, and no date needs an exponential.
/// </summary>
internal sealed class PeriodicGridValuation : GridValuation
{
    private readonly PeriodicValuation atLowest = new();
    private readonly DateBlocks blocks = new();

    // The expected payments at each due date, discounted at the lowest interest. A claim is a lump sum of 1.
    private readonly Column income = new();
    private readonly Column claims = new();
    private readonly Column claimsTimesReceived = new();

    // The same by block. A refund's blocks are gathered only as far as some lane has needed them.
    private readonly Column incomeBlocks = new();
    private readonly Column claimBlocks = new();
    private readonly Column claimsTimesReceivedBlocks = new();
    private int refundBlocksGathered;

    private Lanes scaledRises;

    // Each lane's further discount.
    private Lanes toFirstDate;
    private Lanes overOnePeriod;
    private Lanes overHalfBlock;

    public override bool TryPrepare(ResolvedContract contract, Interest lowest)
    {
        if (contract.Benefits.RefundDependsOnFirstDeath)
            return false;

        atLowest.Prepare(contract, lowest, bump: null);
        blocks.SetFrequency(contract.Schedule.PerYear);
        Column discount = atLowest.Grid.Discount;
        income.SetToProduct(atLowest.ExpectedIncome(), discount);
        GatherAll(income, incomeBlocks);
        if (!contract.OnDeath.IsLumpSum)
            return true;

        claims.SetToProduct(atLowest.ExpectedClaims(), discount);
        if (!contract.OnDeath.DeductsIncome)
        {
            GatherAll(claims, claimBlocks);
            return true;
        }

        claimsTimesReceived.SetToProduct(claims.Vectors, atLowest.Received);
        claimBlocks.Resize(blocks.CountFor(claims.Values.Length));
        claimsTimesReceivedBlocks.Resize(claimBlocks.Vectors.Length);
        refundBlocksGathered = 0;
        return true;
    }

    [MethodImpl(Exponent.Kernel)]
    public override void TakeRises(in Lanes rises)
    {
        scaledRises = DateBlocks.Scaled(rises);
        double period = atLowest.Terms.Schedule.Period;
        double firstDate = atLowest.Grid.Times.Values[0];
        Span<Lanes> discounts = [rises * -period, rises * (-period * (blocks.Length / 2)), rises * -firstDate];
        foreach (ref Lanes each in firstDate == 0 ? discounts[..2] : discounts)
            each = Exponent.Exp(each);
        overOnePeriod = discounts[0];
        overHalfBlock = discounts[1];
        toFirstDate = firstDate == 0 ? Lanes.One : discounts[2];
    }

    public override Lanes Income() => ValueOf(incomeBlocks);

    public override Lanes LumpSumOfOne() => ValueOf(claimBlocks);

    /// <summary>
    /// The refund is Σ claim × (amount − received), over the periods that leave it positive. So the gap is a straight line
    /// from one period's income received to the next. The lanes go up through the blocks together, and each stops at the
    /// block in which its own gap closes or ceases to fall.
    /// </summary>
    [MethodImpl(Exponent.Kernel)]
    public override void SolveRefund(in RefundEquation equation, ref GridRoots roots)
    {
        ReadOnlySpan<Lanes> plain = claimBlocks.Vectors;
        ReadOnlySpan<Lanes> weighted = claimsTimesReceivedBlocks.Vectors;
        ReadOnlySpan<double> received = atLowest.Received.Values;
        var before = new RefundSums { Discount = toFirstDate };
        Lanes isOpen = Lanes.AllBitsSet;
        for (int block = 0; isOpen.Any(); block++)
        {
            if (block == refundBlocksGathered)
                GatherNextRefundBlock();

            Lanes toMiddle = before.Discount * overHalfBlock;
            Lanes claimsSum = FusedMultiplyAdd(toMiddle, LanePolynomial.At(plain[block], scaledRises), before.Claims);
            Lanes receivedSum = FusedMultiplyAdd(
                toMiddle,
                LanePolynomial.At(weighted[block], scaledRises),
                before.ClaimsTimesReceived
            );
            Lanes stops = isOpen;
            if (block + 1 < plain.Length)
            {
                Lanes fall = equation.Slope - claimsSum;
                Lanes gap = equation.Level - receivedSum - fall * received[(block + 1) * blocks.Length];
                stops &= LessThanOrEqual(MinNative(gap, fall), Lanes.Zero);
            }

            if (stops.Any())
                SolveWithin(block, equation, before, stops, ref roots);
            isOpen = AndNot(isOpen, stops);
            before.Discount = toMiddle * overHalfBlock;
            before.Claims = claimsSum;
            before.ClaimsTimesReceived = receivedSum;
        }
    }

    private void GatherAll(Column payments, Column gathered)
    {
        Span<Lanes> polynomials = gathered.Resize(blocks.CountFor(payments.Values.Length));
        for (int block = 0; block < polynomials.Length; block++)
            blocks.Gather(block, payments.Values, out polynomials[block]);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void GatherNextRefundBlock()
    {
        int block = refundBlocksGathered++;
        blocks.Gather(block, claims.Values, out claimBlocks.Vectors[block]);
        blocks.Gather(block, claimsTimesReceived.Values, out claimsTimesReceivedBlocks.Vectors[block]);
    }

    /// <summary>Horner's rule over the blocks, from the last one back.</summary>
    [MethodImpl(Exponent.Kernel)]
    private Lanes ValueOf(Column gathered)
    {
        ReadOnlySpan<Lanes> polynomials = gathered.Vectors;
        Lanes rises = scaledRises;
        Lanes overOneBlock = overHalfBlock * overHalfBlock;
        Lanes value = Lanes.Zero;
        for (int block = polynomials.Length - 1; block >= 0; block--)
            value = FusedMultiplyAdd(value, overOneBlock, LanePolynomial.At(polynomials[block], rises));
        return value * overHalfBlock * toFirstDate;
    }

    /// <summary>Adds each of a block's periods that starts with the gap still open. The root is then that of a straight line.</summary>
    [MethodImpl(Exponent.Kernel)]
    private void SolveWithin(
        int block,
        in RefundEquation equation,
        in RefundSums before,
        Lanes stops,
        ref GridRoots roots
    )
    {
        ReadOnlySpan<double> plain = blocks.DatesOf(block, claims.Values);
        ReadOnlySpan<double> received = atLowest.Received.Values.Slice(block * blocks.Length, plain.Length);
        Lanes discount = before.Discount & stops;
        Lanes fall = equation.Slope - before.Claims;
        Lanes level = equation.Level - before.ClaimsTimesReceived;
        Lanes leastGap = equation.Level;
        for (int date = 0; date < plain.Length; date++)
        {
            Lanes lessAmount = Create(-received[date]);
            Lanes gap = FusedMultiplyAdd(fall, lessAmount, level);
            Lanes isOpen = GreaterThan(gap, Lanes.Zero);
            leastGap = MinNative(leastGap, gap);
            if (!(isOpen & stops).Any())
                break;

            Lanes claim = isOpen & (discount * plain[date]);
            fall -= claim;
            level = FusedMultiplyAdd(claim, lessAmount, level);
            discount *= overOnePeriod;
        }

        Lanes doubt = Create(GridRoots.Doubt);
        roots.Root.SetWhere(stops, level / fall);
        roots.HasRoot |= stops & GreaterThan(fall, Create(GridRoots.SlowestFall));
        roots.HasNoRoot |= stops & LessThan(fall, -doubt) & GreaterThan(leastGap, doubt);
    }

    /// <summary>The discounted sums over the blocks so far.</summary>
    private struct RefundSums
    {
        /// <summary>The further discount to the next block's first date.</summary>
        public Lanes Discount;

        public Lanes Claims;

        public Lanes ClaimsTimesReceived;
    }
}
