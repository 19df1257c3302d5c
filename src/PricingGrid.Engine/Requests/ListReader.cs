using Google.Protobuf.Collections;

namespace PricingGrid.Engine;

/// <summary>Reads the lists that several requests have.</summary>
internal static class ListReader
{
    /// <summary>From one to <paramref name="maxCount"/> yearly rates. A wrong list is noted, and a stand-in is returned.</summary>
    public static double[] YearlyRates(RepeatedField<double> rates, AcceptedRange range, int maxCount, Field at)
    {
        if (rates.Count == 0 || rates.Count > maxCount)
            at.Refuse($"It has {rates.Count} rates; give one for each year, from 1 to {maxCount}.");
        return [.. rates.Take(maxCount).Select((rate, i) => at[i].Number(rate, range)).DefaultIfEmpty(range.Max)];
    }

    /// <summary>The contributions, each with a stand-in for any value that is wrong.</summary>
    public static Core.Contribution[] Contributions(RepeatedField<Contribution> contributions, Field at)
    {
        const int MaxCount = Core.Contribution.MaxCount;
        if (contributions.Count > MaxCount)
            at.Refuse($"It has {contributions.Count} contributions; there may be {MaxCount}.");
        return [.. contributions.Take(MaxCount).Select((contribution, i) => Read(contribution, at[i]))];
    }

    private static Core.Contribution Read(Contribution contribution, Field at)
    {
        int faults = at.FaultCount;
        double year = at.Required("year", contribution.HasYear, contribution.Year, Core.Contribution.YearRange);
        double amount = at.Required(
            "amount",
            contribution.HasAmount,
            contribution.Amount,
            Core.Contribution.AmountRange
        );
        return at.FaultCount == faults ? new((int)year, amount) : new(year: 1, amount: 0);
    }
}
