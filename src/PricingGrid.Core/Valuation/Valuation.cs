namespace PricingGrid.Core;

/// <summary>
/// The expected present values of one contract's benefits, for a first-year income of 1 and before loading.
/// It works in stages (the grid, survival, discount, the sums), and redoes only those whose input has changed.
/// </summary>
internal abstract class Valuation
{
    /// <summary>The most vectors of times in one valuation; about 90 MB of scratch space.</summary>
    protected const int MaxVectors = 1 << 17;

    // False after a refusal, which may leave any stage half done.
    private bool isComplete;

    public ValuationTerms Terms { get; } = new();

    /// <summary>The value of the income.</summary>
    public double Income { get; protected set; }

    /// <summary>Whether the death benefit's slope is continuous in the price.</summary>
    public abstract bool IsSmooth { get; }

    /// <summary>Survival and discount at the times that the sums run over.</summary>
    public BasisGrid Grid { get; } = new();

    /// <summary>For the few times that are not on the grid.</summary>
    protected BasisGrid OffGrid { get; } = new();

    /// <summary>Values the income, and prepares for <see cref="DeathBenefit"/>.</summary>
    public void Prepare(ResolvedContract contract, Interest interest, Bump? bump)
    {
        bool isNewGrid = !(isComplete && Terms.HoldFor(contract, interest) && CanReuseGrid(interest));
        bool isNewInterest = isNewGrid || interest != Terms.Interest;
        bool survivalMoves = isNewGrid || bump is { IsOfLives: true } || Terms.Bump is { IsOfLives: true };
        bool discountMoves = isNewInterest || bump?.RateShift is not null || Terms.Bump?.RateShift is not null;
        isComplete = false;
        if (isNewGrid)
        {
            Terms.Set(contract, interest, bump);
            BuildGrid();
            Grid.TakeSurvival(contract);
        }
        else
        {
            Terms.Move(interest, bump);
        }

        if (isNewInterest)
            Grid.TakeDiscount(interest);
        Grid.BumpDiscount(bump);
        if (survivalMoves)
        {
            Grid.BumpSurvival(Terms);
            PrepareSurvival();
        }

        if (survivalMoves || discountMoves)
            SumIncome(isNewInterest);
        isComplete = true;
    }

    /// <summary>The value of the death benefit when a contract of this size is sold at this price, and its slope by the price.</summary>
    public ValueAndSlope DeathBenefit(double price, Amount size)
    {
        ref readonly DeathCover cover = ref Terms.Contract.OnDeath;
        if (!cover.Exists)
            return default;

        ValueAndSlope amount = cover.AmountAt(price, size);
        ValueAndSlope value = cover.Payment switch
        {
            DeathPayment.LumpSumLessIncome => LumpSumLessIncome(amount.Value),
            DeathPayment.Instalments => Instalments(amount.Value),
            _ => LumpSum(amount.Value),
        };
        return value with { Slope = value.Slope * amount.Slope };
    }

    /// <summary>
    /// The value today of all that is expected at each of the grid's times, for a contract sold at this price.
    /// It is empty where the benefits are not worked out date by date.
    /// </summary>
    public virtual ReadOnlySpan<Lanes> PresentValuesByDate(double price, Amount size) => default;

    /// <summary>A price near the least at which the death benefit is worth <paramref name="slope"/> × the price's excess over <paramref name="least"/>.</summary>
    public virtual double GuessPrice(double least, double slope) => least;

    /// <summary>Whether <see cref="BuildGrid"/> would choose the same grid at this interest.</summary>
    protected virtual bool CanReuseGrid(Interest interest) => true;

    /// <summary>Chooses the grid's times.</summary>
    protected abstract void BuildGrid();

    /// <summary>Works out what depends on survival but not on interest.</summary>
    protected abstract void PrepareSurvival();

    /// <summary>Finds the <see cref="Income"/>, and any running sums that the death benefit needs.</summary>
    /// <param name="isNewInterest">More has changed than the bump.</param>
    protected abstract void SumIncome(bool isNewInterest);

    /// <summary>The value of 1 on death within the cover, less what has run off by then.</summary>
    protected abstract double LumpSumOfOne();

    /// <summary>The value of this amount on death, less the income received, if that is positive.</summary>
    protected abstract ValueAndSlope LumpSumLessIncome(double amount);

    /// <summary>The value of the payments after death, until they total this amount or reach the horizon.</summary>
    protected abstract ValueAndSlope InstalmentsToHorizon(double amount);

    private ValueAndSlope LumpSum(double amount)
    {
        double valueOfOne = LumpSumOfOne();
        return new ValueAndSlope(amount * valueOfOne, valueOfOne);
    }

    private ValueAndSlope Instalments(double amount)
    {
        if (amount < Terms.Schedule.PaidBy(Terms.Horizon))
            return InstalmentsToHorizon(amount);

        double early = InstalmentsToHorizon(double.PositiveInfinity).Value;
        ValueAndSlope late = new LateInstalments(
            Terms.Schedule,
            Terms.Horizon,
            Terms.Interest,
            Terms.Bump,
            OffGrid
        ).Value(amount);
        return late with { Value = early + late.Value };
    }
}
