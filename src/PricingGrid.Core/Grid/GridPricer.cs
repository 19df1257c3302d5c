using System.Runtime.CompilerServices;
using static System.Runtime.Intrinsics.Vector512;

namespace PricingGrid.Core;

/// <summary>
/// Prices one contract on many bases, eight at a time, where they differ only in the loading and in a parallel shift of
/// interest. It solves the <see cref="Equation"/> of a single quote, and agrees with that to 1e-12.
/// A cell that it cannot price so well is left for the single quote. Whether it is, depends on that cell alone.
/// </summary>
internal sealed class GridPricer
{
    // The range of flat forces, or of shifts to a curve: from −6.25% to 12.5%.
    private const double LowestShift = -1.0 / 16;
    private const double HighestShift = LowestShift + GridValuation.HighestRise;

    // Outside this range a death benefit is a small difference of large sums, and two methods round it differently.
    private const double LeastIncomeValue = 0.01;
    private const double MostIncomeValue = 1000;

    private readonly ResolvedContract yearlyExpenses = new();
    private readonly ResolvedContract yearlyPremiums = new();
    private (Interest Unshifted, Interest Lowest)? curve;

    private PeriodicGridValuation Periodic => field ??= new();

    private ContinuousGridValuation Continuous => field ??= new();

    private PeriodicGridValuation ExpenseValuation => field ??= new();

    private PeriodicGridValuation PremiumValuation => field ??= new();

    /// <summary>Whether a contract on a basis is of a kind that the lanes price.</summary>
    public static bool Serves(Annuity annuity, Basis basis) =>
        basis.Profit is null && annuity.DeathBenefit is not InstalmentRefund && !annuity.Payments.Proportion;

    /// <summary>Whether <see cref="Price"/> wrote nothing in a cell.</summary>
    public static bool IsLeftForSingleQuote(in Price price) => price.Value == 0;

    /// <summary>Writes the price on each basis, or the default where that is left for the single quote.</summary>
    public void Price(
        Workspace workspace,
        Annuity annuity,
        ReadOnlySpan<Basis> bases,
        Amount amount,
        Span<Price> prices
    )
    {
        prices.Clear();
        for (int first = 0, end; first < bases.Length; first = end)
        {
            end = first + 1;
            while (end < bases.Length && ShareWork(bases[first], bases[end]))
                end++;
            if (Prepare(workspace, annuity, bases[first], amount) is not { } row)
                continue;

            for (int cell = first; cell < end; cell += Column.Width)
            {
                int count = Math.Min(Column.Width, end - cell);
                PriceLanes(row, bases.Slice(cell, count), prices.Slice(cell, count));
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool ShareWork(Basis first, Basis other) =>
        ReferenceEquals(first.Mortality, other.Mortality)
        && ReferenceEquals(first.Interest.Unshifted, other.Interest.Unshifted)
        && ReferenceEquals(first.Profit, other.Profit)
        && first.Approximation == other.Approximation
        && first.Expenses == other.Expenses;

    private static bool EndsWithinALifetime(SurvivalCurve? life) =>
        life is null || life.NegligibleAfter(0, 0, Horizon.Depth) <= Horizon.LongestLife;

    /// <summary>Null if the cells must be priced singly.</summary>
    private GridRow? Prepare(Workspace workspace, Annuity annuity, Basis basis, Amount amount)
    {
        if (!Serves(annuity, basis))
            return null;

        try
        {
            ResolvedContract contract = workspace.Resolve(annuity, basis);
            bool hasNoCover =
                contract.OnDeath
                is { Exists: true, End: < DeathCover.SameTime }
                    or { DeductsIncome: true, PerPrice: 0 };
            if (hasNoCover || !EndsWithinALifetime(contract.Annuitant) || !EndsWithinALifetime(contract.Partner))
                return null;

            Interest lowest = LowestOf(basis.Interest.Unshifted);
            GridValuation valuation = contract.Benefits.IsPeriodic ? Periodic : Continuous;
            if (!valuation.TryPrepare(contract, lowest))
                return null;

            if (basis.Expenses.PerYear > 0)
            {
                yearlyExpenses.ResolveYearlyInAdvance(contract, years: null);
                ExpenseValuation.TryPrepare(yearlyExpenses, lowest);
            }

            if (annuity.PremiumYears is { } years)
            {
                yearlyPremiums.ResolveYearlyInAdvance(contract, years);
                PremiumValuation.TryPrepare(yearlyPremiums, lowest);
            }

            return new GridRow(annuity, contract.OnDeath, basis.Expenses, amount, valuation);
        }
        catch (RefusalException)
        {
            // The lowest interest may be refused where a cell's own is not. If that is too, the single quote says why.
            return null;
        }
    }

    private Interest LowestOf(Interest unshifted)
    {
        if (curve?.Unshifted != unshifted)
            curve = (unshifted, unshifted.Shifted(LowestShift));
        return curve!.Value.Lowest;
    }

    [MethodImpl(Exponent.Kernel)]
    private void PriceLanes(GridRow row, ReadOnlySpan<Basis> bases, Span<Price> prices)
    {
        Lanes shifts = Lanes.Zero;
        Lanes markup = Lanes.One;
        for (int lane = 0; lane < Column.Width; lane++)
        {
            Basis basis = bases[Math.Min(lane, bases.Length - 1)];
            shifts.Lane(lane) = basis.Interest.Shift;
            markup.Lane(lane) = 1 + basis.Loading;
        }

        Lanes shiftsInRange = MinNative(MaxNative(shifts, Create(LowestShift)), Create(HighestShift));
        Lanes rises = shiftsInRange - Create(LowestShift);
        row.Valuation.TakeRises(rises);
        Lanes income = row.Valuation.Income();
        GridRoots roots = default;
        Solve(row, rises, income, markup, ref roots);
        Lanes isServed =
            Vector512.Equals(shifts, shiftsInRange)
            & GreaterThan(income, Create(LeastIncomeValue))
            & LessThan(income, Create(MostIncomeValue));
        Lanes annualPremium = row.Annuity.PremiumYears is null
            ? Lanes.Zero
            : roots.Root / ValueAt(PremiumValuation, rises);

        ulong hasPrice = (isServed & roots.HasRoot).ExtractMostSignificantBits();
        ulong hasNoPrice = (isServed & roots.HasNoRoot).ExtractMostSignificantBits();
        bool dependsOnSize = Core.Price.DependsOnSize(row.Expenses, row.Cover);
        for (int lane = 0; lane < prices.Length; lane++)
        {
            if ((hasPrice >> lane & 1) != 0)
                prices[lane] = new Price
                {
                    Value = roots.Root.Lane(lane),
                    IncomeValue = income.Lane(lane),
                    DeathBenefitValue = roots.DeathBenefit.Lane(lane),
                    AnnualPremium = row.Annuity.PremiumYears is null ? null : annualPremium.Lane(lane),
                };
            else if ((hasNoPrice >> lane & 1) != 0)
                prices[lane] = Core.Price.None;
            else
                continue;

            if (dependsOnSize)
                prices[lane] = prices[lane] with { SizedAnnuity = row.Annuity, SizedBasis = bases[lane] };
        }
    }

    /// <summary>Solves premiumKept × price = markup × (income + death benefit) + fixedCosts for the price.</summary>
    [MethodImpl(Exponent.Kernel)]
    private void Solve(GridRow row, in Lanes rises, in Lanes income, in Lanes markup, ref GridRoots roots)
    {
        Lanes moneyCosts = Create(row.Expenses.Upfront);
        if (row.Expenses.PerYear > 0)
            moneyCosts += row.Expenses.PerYear * ValueAt(ExpenseValuation, rises);

        // Divided by the markup: slope × price = level + death benefit.
        ValueAndSlope costOfMoney = row.Size.PerIncome(1);
        Lanes level = income + moneyCosts * costOfMoney.Value / markup;
        Lanes slope = (Create(1 - row.Expenses.PremiumShare) - moneyCosts * costOfMoney.Slope) / markup;
        ValueAndSlope amount = row.Cover.AmountAt(price: 0, row.Size);
        if (row.Cover.DeductsIncome)
        {
            SolveRefund(row.Valuation, level, slope, amount, ref roots);
            return;
        }

        Lanes lumpSumOfOne = row.Cover.Exists ? MaxNative(row.Valuation.LumpSumOfOne(), Lanes.Zero) : Lanes.Zero;
        Lanes fall = slope - amount.Slope * lumpSumOfOne;
        roots.Root = (level + amount.Value * lumpSumOfOne) / fall;
        roots.DeathBenefit = (Create(amount.Value) + amount.Slope * roots.Root) * lumpSumOfOne;
        roots.HasRoot = GreaterThan(fall, Create(GridRoots.SlowestFall));
        roots.HasNoRoot = LessThan(fall, Create(-GridRoots.Doubt));
    }

    /// <summary>A refund's amount is amount.Value + amount.Slope × price, and its equation is solved for that.</summary>
    [MethodImpl(Exponent.Kernel)]
    private static void SolveRefund(
        GridValuation valuation,
        in Lanes level,
        in Lanes slope,
        ValueAndSlope amount,
        ref GridRoots roots
    )
    {
        double pricePerAmount = 1 / amount.Slope;
        Lanes slopeByAmount = slope * pricePerAmount;
        valuation.SolveRefund(new RefundEquation(level + slopeByAmount * amount.Value, slopeByAmount), ref roots);
        roots.Root = (roots.Root - Create(amount.Value)) * pricePerAmount;
        roots.DeathBenefit = MaxNative(slope * roots.Root - level, Lanes.Zero);

        // Expenses that take nearly the whole premium magnify rounding too.
        roots.HasRoot &= GreaterThan(slope, Create(GridRoots.SlowestFall));
    }

    private static Lanes ValueAt(PeriodicGridValuation yearly, in Lanes rises)
    {
        yearly.TakeRises(rises);
        return yearly.Income();
    }

    /// <summary>What the cells of a row have in common.</summary>
    private sealed record GridRow(
        Annuity Annuity,
        DeathCover Cover,
        Expenses Expenses,
        Amount Size,
        GridValuation Valuation
    );
}
