namespace PricingGrid.Core;

/// <summary>The chances of a contract's present values, for a first-year income of 1.</summary>
internal abstract class Outcomes
{
    public static Outcomes Of(PricedContract contract, DeathInterval[] intervals, CancellationToken cancellation) =>
        contract.Benefits.IsPeriodic
            ? new PeriodicOutcomes(contract, intervals, cancellation)
            : new ContinuousOutcomes(contract, intervals, cancellation);

    /// <summary>Refuses the terms under which the value is not one of an <see cref="Outcome"/>'s.</summary>
    public static void Check(PricedContract contract, string calculation)
    {
        if (contract.Contract.UsesWoolhouse)
            throw Woolhouse.Refusal($"gives only a mean, and is not offered in {calculation}");
        if (contract.Shares.Both < 1)
            throw new RefusalException(
                "annuity.Joint.BothShare",
                $"A share below 1 while both live is not offered in {calculation}."
            );
        if (contract.Shares.IsContingent)
            throw new RefusalException(
                "annuity.Joint.Contingent",
                $"A contingent pension that has not started is not offered in {calculation}."
            );
    }

    /// <summary>The means of (value − centre) and of its square.</summary>
    public abstract (double First, double Second) MomentsAbout(double centre);

    /// <summary>The chance of a value no higher than this.</summary>
    public abstract double AtMost(double value);
}
