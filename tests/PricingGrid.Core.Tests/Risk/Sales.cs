namespace PricingGrid.Core.Tests;

/// <summary>What the tests of reserves, distributions and pools start from.</summary>
internal static class Sales
{
    public static Basis Paper { get; } = new(new Gompertz(modalAge: 90, dispersion: 10), Interest.Force(0.02));

    public static CancellationToken Token => TestContext.Current.CancellationToken;

    public static Sale Sold(Annuity annuity, Basis basis) => Sale.Of(annuity, basis)!;

    /// <summary>Runs a check on the viable cases of some seeds. Only a contract that runs for thousands of years may be refused, and few do.</summary>
    public static void ForEach(int firstSeed, int count, Action<Case, Price, Sale> check)
    {
        List<string> faults = [];
        int passed = 0,
            refused = 0;
        foreach (
            (int seed, Case drawn, Price price) in Case.Priced(firstSeed, count).Where(each => each.Price.IsViable)
        )
        {
            Exception? fault = Record.Exception(() =>
                check(drawn, price, new Sale(drawn.Annuity, drawn.Basis, drawn.Amount, price.Value))
            );
            if (fault is null)
                passed++;
            else if (fault is RefusalException { Cause: not RefusalCause.Meaningless })
                refused++;
            else
                faults.Add($"seed {seed}: {fault.Message} {price} {drawn.Annuity}");
        }

        Assert.True(faults.Count == 0, $"{faults.Count} faults:\n{string.Join('\n', faults.Take(10))}");
        Assert.True(passed > count / 2 && refused < count / 20, $"{passed} cases passed and {refused} were refused.");
    }

    public static void Near(double expected, double actual, double tolerance, string what = "") =>
        Assert.True(
            Math.Abs(actual - expected) <= tolerance,
            $"{what}: expected {expected} within {tolerance:G3}, found {actual}."
        );

    /// <summary>A life that dies at a known time, for payments on due dates.</summary>
    public static SlowLife DyingAt(double time) => new(t => t < time ? 1 : 0, _ => 0);

    /// <summary>The value at time 0 of all the benefits if the lives are as given, by brute force.</summary>
    public static Liability SlowValue(Case drawn, double price, SlowLife annuitant, SlowLife? partner)
    {
        var slow = new SlowPricer(drawn with { Annuitant = annuitant, Partner = partner });
        return new Liability(slow.Income, slow.DeathBenefit(price));
    }
}
