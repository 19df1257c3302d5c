namespace PricingGrid.Core;

/// <summary>The one rule for how far ahead a contract matters: what lies beyond is below exp(−32) of its value.</summary>
internal static class Horizon
{
    /// <summary>The exponent of what may be left out.</summary>
    public const double Depth = 32;

    /// <summary>A life that ends within this many years is followed to its end, even where interest would make its last years negligible.</summary>
    public const double LongestLife = 150;

    // Factors beyond exp(650) leave no room in a double for the money that they multiply.
    private const double LargestExponent = 650;

    public static RefusalException TooSlow() =>
        new(
            "basis",
            "On this basis the income's value converges too slowly to be computed: interest and mortality together barely exceed its growth.",
            RefusalCause.TooSlow
        );

    public static RefusalException Divergent() =>
        new(
            "basis",
            "On this basis the income's value does not converge: interest and mortality together must exceed its growth.",
            RefusalCause.Divergent
        );

    public static RefusalException TooLongFor(string calculation) =>
        new(
            "basis",
            $"On this basis the contract runs too long for {calculation}: the lives, or the payments that outlast them, go on for thousands of years.",
            RefusalCause.TooSlow
        );

    /// <summary>When a benefit that is paid while a life lasts has nothing left that matters. It is infinite if its value diverges.</summary>
    /// <param name="life">The life's survival.</param>
    /// <param name="interest">The discount.</param>
    /// <param name="from">The time from which the benefit is valued.</param>
    /// <param name="growth">The force at which the benefit grows.</param>
    /// <param name="moment">2 if the squares of present values matter.</param>
    public static double OfLife(SurvivalCurve life, Interest interest, double from, double growth, int moment = 1)
    {
        double AtForce(double start, double forward)
        {
            double decay = forward - growth;
            return life.NegligibleAfter(start, Math.Min(decay, moment * decay), Depth);
        }

        double atLowestForward = AtForce(from, interest.LowestForward);
        if (interest.LastKink == 0 || atLowestForward <= interest.LastKink)
            return atLowestForward;

        double atFinalForward = AtForce(Math.Max(from, interest.LastKink), interest.FinalForward);
        return Math.Min(atLowestForward, atFinalForward);
    }

    /// <summary>The last time that a contract needs, given the last time at which its lives matter.</summary>
    public static double OfContract(in Benefits benefits, double lastDeath)
    {
        ref readonly Schedule schedule = ref benefits.Schedule;
        double lastPayment = Math.Min(lastDeath, schedule.IncomeEnd);
        double lastClaim = Math.Min(lastDeath + schedule.Period, benefits.OnDeath.End);
        double firstPeriodEnd = Math.Max(0, schedule.Start) + schedule.Period;
        return Math.Max(Math.Max(lastPayment, lastClaim), Math.Max(schedule.CertainEnd, firstPeriodEnd));
    }

    /// <summary>
    /// Instalments may outlast a horizon. This moves it on to where <see cref="LateInstalments"/> can take over:
    /// a whole number of years from the start, after which neither the forward rate nor the escalation changes.
    /// </summary>
    public static double BeforeLateInstalments(in Schedule schedule, Interest interest, double horizon)
    {
        double yearsFromStart = Math.Ceiling(Math.Max(horizon, interest.LastKink) - schedule.Start);
        return schedule.Start + Math.Max(yearsFromStart, schedule.Escalation.RegularFromYear);
    }

    /// <summary>Whether the income, or a discount factor at negative rates, grows too large by the horizon.</summary>
    public static bool Overflows(in Schedule schedule, Interest interest, double horizon, int moment = 1)
    {
        double incomeExponent = Math.Max(0, schedule.Escalation.Growth * horizon);
        double discountExponent = Math.Max(0, -interest.ExponentAt(horizon));
        return !(moment * (incomeExponent + discountExponent) <= LargestExponent);
    }
}
