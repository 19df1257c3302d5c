using System.Runtime.CompilerServices;

namespace PricingGrid.Core;

/// <summary>
/// Values what is paid as a steady flow or at the moment of death, by Gauss-Legendre quadrature.
/// A lump sum B(t) is integrated by parts, so that only survival S is needed and never a density. With discount v,
/// its value up to T is B(0) − B(T) v(T) S(T) + ∫ S (B v)′ dt.
/// </summary>
internal sealed class ContinuousValuation : Valuation
{
    private readonly Panels panels = new(MostVectors);

    // A refund's integrals over all the panels before each one: the part in proportion to its amount, and the rest.
    private readonly Column perAmount = new(), apartFromAmount = new();

    public override bool IsSmooth => true;

    protected override void Prepare()
    {
        panels.Cut(Terms);
        ReadOnlySpan<Panel> all = panels.All;
        Span<Lanes> times = Grid.Times.Resize(all.Length);
        for (int i = 0; i < times.Length; i++)
            times[i] = all[i].Times();
        if (times.IsEmpty)
        {
            Income = 0;
            return;
        }

        Grid.Take(Terms, panels.Stride);
        Grid.TakeDecline(Terms);
        Income = SumIncome();
        if (Terms.Annuity.DeathBenefit is Core.CashRefund)
            SumCashRefund();
        else if (Terms.Annuity.DeathBenefit is InstalmentRefund)
            SumInstalments();
    }

    protected override Worth CashRefund(double amount)
    {
        double usedUp = Terms.Schedule.TimeToPay(amount), end = Math.Min(usedUp, Terms.CoverEnd);
        if (end == 0)
            return default;

        double paid = end == usedUp ? amount : Terms.Schedule.PaidBy(end);
        (int index, Panel part) = TakePart(end, paid, Terms.CoverEndsAtAge && Terms.CoverEnd <= usedUp);
        Extra.TakeDecline(Terms);
        (Lanes weight, Lanes rest) = CashRefundOver(part, Extra.Anyone.Vectors[0], Extra.Discount.Vectors[0], Extra.Decline.Vectors[0]);
        double outlives = Extra.Anyone.Values[^1] * Extra.Discount.Values[^1];
        double onDeath = 1 - outlives - Vector512.Sum(perAmount.Vectors[index] + weight);
        return new Worth(amount * onDeath + paid * outlives + Vector512.Sum(apartFromAmount.Vectors[index] + rest), onDeath);
    }

    protected override Worth Instalments(double amount)
    {
        (int index, Panel part) = TakePart(Math.Min(Terms.Schedule.TimeToPay(amount), Terms.Horizon), amount, atFixedAge: false);
        Lanes toHeirs = apartFromAmount.Vectors[index] + InstalmentsOver(part, Extra.Anyone.Vectors[0], Extra.Discount.Vectors[0]);
        return new Worth(Vector512.Sum(toHeirs), Extra.Discount.Values[^1] * (1 - Extra.Anyone.Values[^1]));
    }

    protected override double Bequest(double years)
    {
        ReadOnlySpan<Panel> all = panels.All;
        ReadOnlySpan<Lanes> times = Grid.Times.Vectors, alive = Grid.Anyone.Vectors, discount = Grid.Discount.Vectors, decline = Grid.Decline.Vectors;
        Lanes kept = Lanes.Zero;
        for (int i = 0; i < all.Length && all[i].Middle < years; i++)
            kept += all[i].Weights() * alive[i] * (decline[i] * (Lanes.One - times[i] / years) + discount[i] / years);
        return 1 - Vector512.Sum(kept);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (Lanes PerAmount, Lanes ApartFromAmount) CashRefundOver(in Panel panel, Lanes alive, Lanes discount, Lanes decline)
    {
        Lanes weights = panel.Weights() * alive;
        return (weights * decline, weights * (decline * panel.PaidByNodes() - discount * panel.Rate));
    }

    private static Lanes InstalmentsOver(in Panel panel, Lanes alive, Lanes discount) => panel.Weights() * panel.Rate * discount * (Lanes.One - alive);

    private double SumIncome()
    {
        ref readonly Schedule schedule = ref Terms.Schedule;
        Lanes aliveAtStart = Lanes.One, sum = Lanes.Zero;
        if (schedule.CertainEnd > schedule.Start)
        {
            Extra.TakeAt(Terms, schedule.Start);
            aliveAtStart = Extra.Anyone.Vectors[0];
        }

        ReadOnlySpan<Panel> all = panels.All;
        ReadOnlySpan<Lanes> times = Grid.Times.Vectors, share = Grid.Paying.Vectors, discount = Grid.Discount.Vectors, decline = Grid.Decline.Vectors;
        for (int i = 0; i < all.Length; i++)
        {
            // A complete annuity pays all that accrues, like a continuous one, but later: it loses the interest on what has accrued.
            Lanes value = discount[i];
            if (schedule.PerYear > 0)
                value -= decline[i] * (times[i] - Vector512.Create(schedule.Start + Math.Floor((all[i].Middle - schedule.Start) * schedule.PerYear) / schedule.PerYear));
            sum += all[i].Weights() * all[i].Rate * value * (all[i].Middle < schedule.CertainEnd ? aliveAtStart : share[i]);
        }

        return Vector512.Sum(sum);
    }

    private void SumCashRefund()
    {
        ReadOnlySpan<Panel> all = panels.All;
        ReadOnlySpan<Lanes> alive = Grid.Anyone.Vectors, discount = Grid.Discount.Vectors, decline = Grid.Decline.Vectors;
        Span<Lanes> weights = perAmount.Resize(all.Length), rests = apartFromAmount.Resize(all.Length);
        Lanes weight = Lanes.Zero, rest = Lanes.Zero;
        for (int i = 0; i < all.Length; i++)
        {
            (weights[i], rests[i]) = (weight, rest);
            (Lanes moreWeight, Lanes moreRest) = CashRefundOver(all[i], alive[i], discount[i], decline[i]);
            (weight, rest) = (weight + moreWeight, rest + moreRest);
        }
    }

    private void SumInstalments()
    {
        ReadOnlySpan<Panel> all = panels.All;
        Span<Lanes> sums = apartFromAmount.Resize(all.Length);
        sums[0] = Lanes.Zero;
        for (int i = 1; i < all.Length; i++)
            sums[i] = sums[i - 1] + InstalmentsOver(all[i - 1], Grid.Anyone.Vectors[i - 1], Grid.Discount.Vectors[i - 1]);
    }

    /// <summary>Samples the part of a panel before the time, by which the income has paid so much, and then the time itself.</summary>
    private (int Index, Panel Part) TakePart(double end, double paid, bool atFixedAge)
    {
        int index = panels.Find(end);
        Panel part = panels.All[index];

        // A tiny price is lost in a time long after 0, but not in the income paid.
        part = part with { Width = paid < 1e-3 && part.Rate > 0 ? (paid - part.Paid) / part.Rate : end - part.Start };
        Span<Lanes> times = Extra.Times.Resize(2);
        (times[0], times[1]) = (part.Times(), Vector512.Create(end));
        Extra.Take(Terms, stride: 0, atFixedAge);
        return (index, part);
    }
}
