using System.Runtime.CompilerServices;
using static System.Runtime.Intrinsics.Vector512;

namespace PricingGrid.Core;

// A refund ends when the income has paid its amount, which is within some panel and moves with the price.
// So its integral over the whole panels is kept as running sums, and only the last part of a panel is taken afresh.
internal sealed partial class ContinuousValuation
{
    // The part of a panel that was taken last, which the bumps of the same price use again.
    private readonly BasisGrid part = new();
    private double partEnd;
    private double partWidth;

    /// <summary>Finds the panel in which a cash refund is used up, and solves within it on the polynomial through its nodes.</summary>
    public override double GuessPrice(double least, double slope)
    {
        ref readonly DeathCover cover = ref Terms.Contract.OnDeath;
        double share = cover.PerPrice;
        if (!cover.DeductsIncome || share == 0)
            return least;

        ReadOnlySpan<Panel> all = panels.All;
        ReadOnlySpan<Nodes> sums = AllNodes;
        double leastAmount = share * least;
        double slopeByAmount = slope / share;
        int i = 0;
        while (i + 1 < all.Length && all[i + 1].Paid <= leastAmount)
            i++;

        double previousGap = 0;
        for (int first = i; i < all.Length && all[i].Start <= Terms.CoverEnd; i++)
        {
            // By how much the refund's value is above the line, if its amount is used up at the panel's start.
            double amount = all[i].Paid;
            double gap =
                amount
                - slopeByAmount * (amount - leastAmount)
                + (sums[i].ApartFromAmount - amount * sums[i].PerAmount).Total();
            if (i > first && gap <= 0)
                return RootIn(i - 1, previousGap, gap, 1 - slopeByAmount - sums[i - 1].PerAmount.Total()) * (1 / share);
            if (i > first && gap >= previousGap)
                break;
            previousGap = gap;
        }

        return Math.Max(least, all[Math.Max(0, i - 2)].Paid / share);
    }

    protected override ValueAndSlope LumpSumLessIncome(double amount)
    {
        double usedUp = Terms.Schedule.TimeToPay(amount);
        double end = usedUp < Terms.CoverEnd ? usedUp : Terms.CoverEnd;
        if (end <= 0)
            return default;

        double receivedByEnd = end == usedUp ? amount : Terms.Schedule.PaidBy(end);
        int index = TakePart(end, receivedByEnd, atFixedAge: Terms.CoverEnd <= usedUp && Terms.CoverEndsAtAge);
        ref readonly Panel panel = ref panels.All[index];
        ReadOnlySpan<Lanes> alive = part.Anyone.Vectors;
        ReadOnlySpan<Lanes> discount = part.Discount.Vectors;
        Lanes decline = Decline(ForwardIn(panel), discount, part.FurtherDecline(Terms.Bump), 0);
        Lanes living = partWidth * GaussLegendre.Weights * alive[0];
        Lanes received = Create(panel.Paid) + panel.Rate * partWidth * GaussLegendre.Nodes;

        double pureEndowment = (alive[1] * discount[1]).ToScalar();
        double oneOnDeath = 1 - pureEndowment - (AllNodes[index].PerAmount + living * decline).Total();
        double apartFromAmount = (
            AllNodes[index].ApartFromAmount + living * (decline * received - discount[0] * panel.Rate)
        ).Total();
        double receivedOnDeath = panels.All[0].Paid - (receivedByEnd * pureEndowment + apartFromAmount);
        return new ValueAndSlope(amount * oneOnDeath - receivedOnDeath, oneOnDeath);
    }

    protected override ValueAndSlope InstalmentsToHorizon(double amount)
    {
        double end = Math.Min(Terms.Schedule.TimeToPay(amount), Terms.Horizon);
        if (end < 0)
            return default;

        int index = TakePart(end, amount, atFixedAge: false);
        Lanes inPart = InstalmentsOver(
            partWidth * panels.All[index].Rate,
            part.Anyone.Vectors[0],
            part.Discount.Vectors[0]
        );
        double lastInstalment = part.Discount.Values[^1] * (1 - part.Anyone.Values[^1]);
        return new ValueAndSlope((AllNodes[index].ApartFromAmount + inPart).Total(), lastInstalment);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Lanes InstalmentsOver(double income, Lanes alive, Lanes discount) =>
        income * GaussLegendre.Weights * discount * (Lanes.One - alive);

    private void SumIncomeAndRefund(ReadOnlySpan<Lanes> further)
    {
        ReadOnlySpan<Panel> all = panels.All;
        ReadOnlySpan<Lanes> discount = Grid.Discount.Vectors;
        double finalForward = Terms.Interest.FinalForward;
        Lanes income = Lanes.Zero;
        Lanes perAmount = Lanes.Zero;
        Lanes apartFromAmount = Lanes.Zero;
        int i = 0;
        foreach (ref Nodes each in AllNodes)
        {
            each.PerAmount = perAmount;
            each.ApartFromAmount = apartFromAmount;
            Lanes decline = Decline(finalForward + all[i].ExcessForward, discount, further, i);
            income += each.Earned * discount[i];
            perAmount += each.Living * decline;
            apartFromAmount += each.Living * (decline * each.Paid - discount[i] * all[i].Rate);
            i++;
        }

        Income = income.Total();
    }

    private void SumInstalments()
    {
        ReadOnlySpan<Panel> all = panels.All;
        ReadOnlySpan<Lanes> alive = Grid.Anyone.Vectors;
        ReadOnlySpan<Lanes> discount = Grid.Discount.Vectors;
        Span<Nodes> each = AllNodes;
        Lanes sum = Lanes.Zero;
        for (int i = 0; i < all.Length; i++)
        {
            each[i].ApartFromAmount = sum;
            sum += InstalmentsOver(all[i].Width * all[i].Rate, alive[i], discount[i]);
        }
    }

    /// <summary>
    /// Takes the basis over the part of a panel before a time, by which the income has paid so much, and then at the time itself.
    /// Returns the panel's index.
    /// </summary>
    private int TakePart(double end, double received, bool atFixedAge)
    {
        int index = panels.Find(end);
        ref readonly Panel panel = ref panels.All[index];

        // A tiny price is lost in a time long after 0, but not in the income paid.
        double width = received < 1e-3 && panel.Rate > 0 ? (received - panel.Paid) / panel.Rate : end - panel.Start;
        if (end != partEnd || width != partWidth)
        {
            partEnd = end;
            partWidth = width;
            Span<Lanes> times = part.NewTimes(2);
            times[0] = Create(panel.Start) + width * GaussLegendre.Nodes;
            times[1] = Create(end);
            part.TakeSurvival(Terms.Contract);
            part.TakeDiscount(Terms.Interest);
        }

        part.BumpSurvival(Terms, atFixedAge);
        part.BumpDiscount(Terms.Bump);
        return index;
    }

    /// <summary>The amount at which a gap closes within a panel. Its slope is a constant, less survival × discount and that product's interest.</summary>
    private double RootIn(int index, double gapAtStart, double gapAtEnd, double constant)
    {
        ref readonly Panel panel = ref panels.All[index];
        double income = panel.Rate * panel.Width;
        Lanes pureEndowments = Grid.Anyone.Vectors[index] * Grid.Discount.Vectors[index];
        Lanes slope = Interpolant.Through(pureEndowments, integralWeight: ForwardIn(panel) * panel.Width);
        return panel.Paid
            + income
                * Interpolant.Root(gapAtStart / income, constant, slope, start: gapAtStart / (gapAtStart - gapAtEnd));
    }
}
