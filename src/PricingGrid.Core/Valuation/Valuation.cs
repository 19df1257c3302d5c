namespace PricingGrid.Core;

/// <summary>A value, and its derivative by the price.</summary>
internal readonly record struct Worth(double Value, double Slope);

/// <summary>
/// The expected present values of one contract on one basis, for a first-year income of 1 and before loading.
/// Each thread reuses its instances, so a valuation is good only until the thread's next <see cref="Of"/>. That one keeps
/// whatever it would only work out again, such as survival when interest alone has moved, so no result depends on what came before.
/// </summary>
internal abstract class Valuation
{
    /// <summary>The most vectors of times in one valuation; about 90 MB of scratch space.</summary>
    protected const int MostVectors = 1 << 17;

    // False after a refusal, which may leave anything half done.
    private bool isWhole;

    public Terms Terms { get; } = new();

    public double Income { get; protected set; }

    /// <summary>Whether the death benefit's slope is continuous in the price.</summary>
    public abstract bool IsSmooth { get; }

    protected Sample Grid { get; } = new();

    /// <summary>For the few times that are not on the grid.</summary>
    protected Sample Extra { get; } = new();

    [field: ThreadStatic]
    private static ContinuousValuation Continuous => field ??= new();

    [field: ThreadStatic]
    private static PeriodicValuation Periodic => field ??= new();

    public static Valuation Of(Annuity annuity, Basis basis, Bump? bump = null)
    {
        Valuation valuation = annuity.Payments is { Frequency: Frequency.Continuous } or { Proportion: true }
            ? Continuous
            : Periodic;
        valuation.Prepare(annuity, basis, bump);
        return valuation;
    }

    /// <summary>The value of the death benefit when the contract is sold at this price.</summary>
    public Worth DeathBenefit(double price)
    {
        switch (Terms.Annuity.DeathBenefit)
        {
            case CashRefund refund:
                Worth lumpSum = CashRefund(refund.Share * price);
                return lumpSum with { Slope = refund.Share * lumpSum.Slope };
            case InstalmentRefund:
                if (price < Terms.Schedule.PaidBy(Terms.Horizon))
                    return Instalments(price);
                double early = Instalments(double.PositiveInfinity).Value;
                Worth late = LateInstalments.Value(Terms, Extra, price);
                return late with { Value = early + late.Value };
            case DecreasingBequest bequest:
                double unit = Bequest(bequest.Years);
                return bequest.Base == BequestBase.Premium
                    ? new Worth(unit * price, unit)
                    : new Worth(unit * bequest.Years, 0);
            default:
                return default;
        }
    }

    /// <summary>A price near the least at which the death benefit is worth <paramref name="slope"/> × the price's excess over <paramref name="least"/>.</summary>
    public virtual double Guess(double least, double slope) => least;

    /// <summary>Whether <see cref="Lay"/> would choose the same grid at this interest.</summary>
    protected virtual bool Suits(Interest interest) => true;

    /// <summary>Chooses the grid's times.</summary>
    protected abstract void Lay();

    /// <summary>Works out what depends on survival but not on interest.</summary>
    protected abstract void Survive();

    /// <summary>Finds the <see cref="Income"/>, and prepares for the death benefit.</summary>
    /// <param name="isNewBasis">More has changed than the bump.</param>
    protected abstract void Sum(bool isNewBasis);

    /// <summary>On death, this amount less the income received, if positive.</summary>
    protected abstract Worth CashRefund(double amount);

    /// <summary>After death, the payments until they total this amount or reach the horizon.</summary>
    protected abstract Worth Instalments(double amount);

    /// <summary>On death at t, 1 − t / years.</summary>
    protected abstract double Bequest(double years);

    private void Prepare(Annuity annuity, Basis basis, Bump? bump)
    {
        bool isNewGrid = !(isWhole && Terms.HoldFor(annuity, basis) && Suits(basis.Interest));
        bool isNewBasis = isNewGrid || basis.Interest != Terms.Basis.Interest;
        bool livesMove = isNewGrid || bump is { IsOfLives: true } || Terms.Bump is { IsOfLives: true };
        bool discountMoves = isNewBasis || bump?.RateShift is not null || Terms.Bump?.RateShift is not null;
        isWhole = false;
        if (isNewGrid)
        {
            Terms.Set(annuity, basis, bump);
            Lay();
            Grid.TakeLives(Terms);
        }
        else
        {
            Terms.Move(basis, bump);
        }

        if (isNewBasis)
            Grid.TakeDiscount(Terms);
        Grid.BumpDiscount(Terms);
        if (livesMove)
        {
            Grid.BumpLives(Terms);
            Survive();
        }

        if (livesMove || discountMoves)
            Sum(isNewBasis);
        isWhole = true;
    }
}
