using PricingGrid.Core;

namespace PricingGrid.Benchmarks;

/// <summary>Made-up monthly pensions with different birth dates, two thirds of them joint, on improved tables and a curve.</summary>
internal static class PensionBook
{
    public const int BaseYear = 2012;
    public const int LastAge = 120;

    public static readonly DateOnly Today = new(2026, 12, 31);

    /// <summary>By sex, and then by age from 0.</summary>
    public static readonly double[][] Rates = [Table(modalAge: 86), Table(modalAge: 89)];

    /// <summary>The yearly improvement, by age from 0.</summary>
    public static readonly double[] Improvements =
    [
        .. Enumerable.Range(0, LastAge + 1).Select(age => Math.Clamp((105 - age) / 2000.0, 0, 0.015)),
    ];

    /// <summary>Zero forces at the years 1 to 50.</summary>
    public static readonly CurvePoint[] Curve =
    [
        .. Enumerable.Range(1, 50).Select(year => new CurvePoint(year, 0.045 - 0.015 * Math.Exp(-year / 8.0))),
    ];

    public static Basis Basis()
    {
        var improvement = new Improvement(new ImprovementScale(0, Improvements), BaseYear, Today.Year);
        var mortality = new MortalityBySex(
            new MortalityTable(0, Rates[0]).With(improvement),
            new MortalityTable(0, Rates[1]).With(improvement)
        );
        return new Basis(mortality, new YieldCurve(CurveKind.ZeroForce, Curve));
    }

    /// <summary>Each began on any day in the last fifteen years. One in four rises by 2% a year.</summary>
    public static ContractInForce[] Draw(int size)
    {
        var random = new Random(1);
        Life Person(Sex sex) =>
            new(Ages.On(Today, Today.AddDays(-random.Next(55 * 365, 95 * 365)), AgeRule.Exact)) { Sex = sex };
        Payments level = Payments.Monthly with { Timing = Timing.Advance };
        Payments rising = level with { Escalation = Escalation.Compound(0.02) };

        ContractInForce Pension(int number)
        {
            bool isMale = random.Next(2) == 0;
            var annuity = new Annuity(Person(isMale ? Sex.Male : Sex.Female), number % 4 == 0 ? rising : level)
            {
                Joint =
                    number % 3 == 0 ? null : new Joint(Person(isMale ? Sex.Female : Sex.Male)) { PartnerShare = 0.5 },
            };
            return new ContractInForce(annuity, income: random.Next(1000, 40_000))
            {
                YearsSinceStart = ScheduleDates.YearsBetween(Today.AddDays(-random.Next(1, 15 * 365)), Today),
            };
        }

        return [.. Enumerable.Range(0, size).Select(Pension)];
    }

    private static double[] Table(double modalAge) =>
        [.. Enumerable.Range(0, LastAge).Select(age => Math.Min(0.5, 3e-4 + Math.Exp((age - modalAge) / 9) / 9)), 1];
}
