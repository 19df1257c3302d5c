using System.Runtime.CompilerServices;

namespace PricingGrid.Core;

/// <summary>A life's survival at its knots after time 0, on 16 paths: each is the scale × one of the values.</summary>
internal readonly ref struct SurvivalAtKnots(PathLanes scale, ReadOnlySpan<PathLanes> values)
{
    public readonly PathLanes Scale = scale;
    public readonly ReadOnlySpan<PathLanes> Values = values;
}

/// <summary>One life, whose survival on a path follows from that of its cohorts.</summary>
internal abstract class LifeOnPaths
{
    /// <summary>Lives with the same number read the same figures.</summary>
    public abstract int FirstCohort { get; }

    public static Knots KnotsOf(SurvivalCurve life) =>
        new(life, OrdinaryLife.TableOf(life) is not null || MixedLife.IsStraightBetweenKinks(life));

    public static LifeOnPaths Of(SurvivalCurve life, Knots knots, Cohorts cohorts) =>
        OrdinaryLife.TableOf(life) is { } table
            ? new OrdinaryLife(cohorts.Of(table.Cohort), table.Elapsed)
            : new MixedLife(life, knots, cohorts);

    /// <param name="cohorts">The figures of all the batch's cohorts on these paths.</param>
    /// <param name="scratch">Space for the answer, if it needs any.</param>
    public abstract SurvivalAtKnots Simulate(ReadOnlySpan<PathLanes> cohorts, Column scratch);
}

/// <summary>A life on one table, whose knots are its birthdays. It reads its cohort's survivors as they are.</summary>
/// <param name="cohort">Its cohort.</param>
/// <param name="elapsed">The part of its year of age that it has survived.</param>
internal sealed class OrdinaryLife(Cohort cohort, double elapsed) : LifeOnPaths
{
    public override int FirstCohort => cohort.Number;

    /// <summary>Null if the life is not an ordinary one.</summary>
    public static TableLifetime? TableOf(SurvivalCurve life) =>
        life is TableLifetime { Cohort.IsStraightFromNow: true } table && life.NextKink(0) <= 1 ? table : null;

    [MethodImpl(Exponent.Kernel)]
    public override SurvivalAtKnots Simulate(ReadOnlySpan<PathLanes> cohorts, Column scratch)
    {
        var one = PathLanes.All(1);
        ReadOnlySpan<PathLanes> survivors = cohort.AtLaterBirthdays(cohorts);
        PathLanes aliveToday = one.PlusProduct(PathLanes.All(elapsed), survivors[0] - one);
        return new SurvivalAtKnots(one / aliveToday, survivors);
    }
}

/// <summary>One term of the <see cref="FirstYearSeries"/>, which stands in for all the merged lives of a cohort.</summary>
internal sealed class SeriesTerm(Cohort cohort, int term) : LifeOnPaths
{
    public override int FirstCohort => cohort.Number;

    public override SurvivalAtKnots Simulate(ReadOnlySpan<PathLanes> cohorts, Column scratch) =>
        new(cohort.SeriesFactor(term, cohorts), cohort.AtLaterBirthdays(cohorts));
}
