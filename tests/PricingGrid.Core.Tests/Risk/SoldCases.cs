namespace PricingGrid.Core.Tests;

/// <summary>What the tests of reserves, distributions and pools start from.</summary>
internal static class SoldCases
{
    public static Basis Paper { get; } = new(new Gompertz(modalAge: 90, dispersion: 10), Interest.Force(0.02));

    public static CancellationToken Token => TestContext.Current.CancellationToken;

    public static PricedContract Sold(Annuity annuity, Basis basis) => PricedContract.Of(annuity, basis)!;

    /// <summary>
    /// Runs a check on the viable cases of some seeds. More than half of the seeds must be checked in full: a case that the
    /// check skips does not count. Only a contract that runs for thousands of years may be refused, and few do.
    /// </summary>
    public static void ForEach(
        int firstSeed,
        int count,
        Action<Case, Price, PricedContract> check,
        Func<int, Case>? draw = null
    )
    {
        List<string> faults = [];
        int passed = 0;
        int skipped = 0;
        int refused = 0;
        for (int seed = firstSeed; passed + faults.Count <= count / 2 || seed < firstSeed + count; seed++)
        {
            Assert.True(
                seed < firstSeed + 2 * count,
                $"Only {passed} cases passed; {skipped} were skipped and {refused} refused."
            );
            Case drawn = (draw ?? Case.Draw)(seed);
            if (drawn.TryPrice() is not { IsViable: true } price)
                continue;

            var contract = PricedContract.AtPrice(drawn.Annuity, drawn.Basis, price.Value, drawn.Amount);
            Exception? fault = Record.Exception(() => check(drawn, price, contract));
            if (fault is null)
                passed++;
            else if (fault is SkippedCaseException)
                skipped++;
            else if (fault is RefusalException { Cause: not RefusalCause.Meaningless })
                refused++;
            else
                faults.Add($"seed {seed}: {fault.Message} {price} {drawn.Annuity}");
        }

        Assert.True(faults.Count == 0, $"{faults.Count} faults:\n{string.Join('\n', faults.Take(10))}");
        Assert.True(refused < count / 20, $"{refused} cases were refused.");
    }

    /// <summary>Leaves a case of <see cref="ForEach"/> that the check cannot judge. Another seed then takes its place if too few are left.</summary>
    public static void SkipCaseIf(bool cannotBeJudged)
    {
        if (cannotBeJudged)
            throw new SkippedCaseException();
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

    private sealed class SkippedCaseException : Exception;
}

public sealed class SoldCasesTests
{
    [Fact]
    public void A_property_that_skips_every_case_does_not_pass() =>
        Assert.Contains(
            "Only 0 cases passed",
            Record.Exception(() => SoldCases.ForEach(0, 40, (_, _, _) => SoldCases.SkipCaseIf(true)))?.Message
        );
}
