using System.Collections.Concurrent;

namespace PricingGrid.Engine;

/// <summary>
/// The prices that one process has found for a book. A large book repeats its contracts in different sizes,
/// and without an expense or a lump sum in money they have the same price. Any thread may ask.
/// </summary>
internal sealed class KnownPrices
{
    // Each birthday of forty years, for both sexes. They take about 10 MB.
    private const int MaxContracts = 30_000;

    private readonly ConcurrentDictionary<Core.Annuity, Core.Price> prices = [];
    private int count;

    /// <summary>The policy's price, to the last digit. Every policy must be on the same basis.</summary>
    public Core.Price Of(Policy policy, Core.Workspace workspace)
    {
        bool isShared = !MayDependOnSize(policy);
        if (isShared && prices.TryGetValue(policy.Annuity, out Core.Price known))
            return known;

        Core.Price price = Pricer.Price(workspace, policy.Annuity, policy.Basis, policy.Amount);
        if (isShared && count < MaxContracts && prices.TryAdd(policy.Annuity, price))
            Interlocked.Increment(ref count);
        return price;
    }

    // A profit test is in money, so the size can move the last digits of its price.
    private static bool MayDependOnSize(Policy policy) =>
        policy.Basis.Profit is not null
        || policy.Basis.Expenses is { Upfront: > 0 } or { PerYear: > 0 }
        || policy.Annuity.DeathBenefit is Core.LumpSum;
}
