using MathNet.Numerics.Distributions;

namespace PricingGrid.Core;

/// <summary>A pool of like, independent lives, whose survivors share a level income at each year end while any lives (Pitacco 8.2).</summary>
public sealed record Tontine
{
    private const int MaxYears = 1_000_000;

    /// <summary>A pool of this many members, who each pay the contribution at time 0.</summary>
    public Tontine(Life member, int members, double contribution)
    {
        Member = Arguments.NotNull(member);
        Members = (int)MembersRange.Check(members, nameof(members));
        Contribution = Limits.Amount.Check(contribution, nameof(contribution));
    }

    /// <summary>What each member is like.</summary>
    public Life Member { get; }

    /// <summary>The number of lives, 1 to 1e9.</summary>
    public int Members { get; }

    /// <summary>What each pays: money above 0, to 1e15.</summary>
    public double Contribution { get; }

    /// <summary>
    /// Tonti's own scheme: the pool's yearly income is this share of all contributions, above 0 and at most 1. Null for
    /// the income that the contributions are worth.
    /// </summary>
    public double? PayoutRate
    {
        get;
        init => field = PayoutRateRange.Check(value);
    }

    internal static AcceptedRange MembersRange => new(1, 1e9);

    internal static AcceptedRange PayoutRateRange => new(0, 1, AboveMin: true);

    /// <summary>The pool's income, and a survivor's share of it year by year.</summary>
    /// <param name="basis">Its loading is charged, and its expenses are not.</param>
    /// <param name="cancellation">Stops the calculation.</param>
    /// <exception cref="RefusalException">The basis does not serve the member, or the value does not converge.</exception>
    public TontineProjection Project(Basis basis, CancellationToken cancellation = default)
    {
        Arguments.ThrowFirst(BasisRules.Refusals(Arguments.NotNull(basis)));
        SurvivalCurve member = basis.Mortality.CurveFor(new InsuredLife(Member, nameof(Member)));
        var annuity = new Annuity(Member, Payments.Annual);
        double annuityIncome = AnnuityIncome(annuity, basis);
        double factor = Factor(member, basis.Interest, cancellation);
        double pool = Members * Contribution;
        double poolIncome = PayoutRate * pool ?? pool / ((1 + basis.Loading) * factor);

        List<TontineYear> years = [new() { Survival = 1 }];
        foreach (double survival in YearlySurvival.Of(annuity, basis.Mortality).Skip(1))
        {
            cancellation.ThrowIfCancellationRequested();
            years.Add(
                new TontineYear
                {
                    Survival = survival,
                    ExpectedShare = poolIncome * ExpectedShare(survival),
                    Low = poolIncome * SharePercentile(0.05, survival),
                    Median = poolIncome * SharePercentile(0.5, survival),
                    High = poolIncome * SharePercentile(0.95, survival),
                    AnnuityIncome = annuityIncome,
                }
            );
        }

        return new TontineProjection
        {
            Factor = factor,
            PoolIncome = poolIncome,
            ValueRatio = PayoutRate * factor,
            Years = years,
            Warnings = SingleLife.Warnings(member, basis),
        };
    }

    private double AnnuityIncome(Annuity annuity, Basis basis)
    {
        try
        {
            return Contribution / Pricer.Price(annuity, basis with { Expenses = default }).Value;
        }
        catch (RefusalException refusal) when (refusal.Cause == RefusalCause.Worthless)
        {
            throw new RefusalException("Member.Age", refusal.Message, refusal.Cause);
        }
    }

    /// <summary>Σ discount(t) × P(anyone is alive at t), for t = 1, 2, …</summary>
    private double Factor(SurvivalCurve member, Interest interest, CancellationToken cancellation)
    {
        // The chance that any member lives is at most the members × one member's chance.
        double horizon = SingleLife.Horizon(member, interest, start: 1, Horizon.Depth + Math.Log(Members));
        if (!(horizon <= MaxYears) || -interest.ExponentAt(horizon) > Limits.MaxDiscountExponent)
            throw Horizon.TooSlow();

        // The smallest terms are added first.
        double factor = 0;
        for (int year = (int)horizon + 1; year > 0; year--)
        {
            cancellation.ThrowIfCancellationRequested();
            factor += interest.Discount(year) * AnyoneAlive(member.At(year));
        }

        return factor;
    }

    /// <summary>A survivor's mean share, E 1 / (1 + K), where K of the others are alive, each with this chance above 0.</summary>
    private double ExpectedShare(double survival) => AnyoneAlive(survival) / (Members * survival);

    /// <summary>The least share that a survivor's does not exceed with at least the chance <paramref name="level"/>.</summary>
    private double SharePercentile(double level, double survival)
    {
        int others = Members - 1;
        bool IsEnough(int alive) => alive >= others || Binomial.CDF(survival, others, alive) > 1 - level;

        // The normal approximation is within a few lives of the binomial's percentile, whatever the size of the pool.
        double mean = others * survival;
        double estimate = mean - Normal.InvCDF(0, 1, level) * Math.Sqrt(mean * (1 - survival));
        int othersAlive = (int)Math.Clamp(Math.Round(estimate), 0, others);
        while (othersAlive > 0 && IsEnough(othersAlive - 1))
            othersAlive--;
        while (!IsEnough(othersAlive))
            othersAlive++;
        return 1.0 / (1 + othersAlive);
    }

    /// <summary>1 − (1 − survival)^members.</summary>
    private double AnyoneAlive(double survival) =>
        survival switch
        {
            >= 1 => 1,
            <= 0 => 0,
            _ => -NearOne.ExpM1(Members * NearOne.Log1P(-survival)),
        };
}

/// <summary>What a <see cref="Tontine"/> pays.</summary>
public sealed record TontineProjection
{
    internal TontineProjection() { }

    /// <summary>The value of 1 at each year end while any member lives, before loading.</summary>
    public double Factor { get; internal init; }

    /// <summary>The money that the survivors share each year.</summary>
    public double PoolIncome { get; internal init; }

    /// <summary>With a <see cref="Tontine.PayoutRate"/>, the value of what the members get for each 1 that they pay.</summary>
    public double? ValueRatio { get; internal init; }

    /// <summary>For t = 0, 1, … while a member's survival exceeds 1e-9; at most 200 years. Nothing is paid in year 0.</summary>
    public IReadOnlyList<TontineYear> Years { get; internal init; } = [];

    /// <summary>What a user should know about how this was valued.</summary>
    public IReadOnlyList<string> Warnings { get; internal init; } = [];
}

/// <summary>What a member who is alive at a year end receives then.</summary>
public readonly record struct TontineYear
{
    /// <summary>The chance that a given member is alive.</summary>
    public double Survival { get; internal init; }

    /// <summary>The mean of the survivor's share: money.</summary>
    public double ExpectedShare { get; internal init; }

    /// <summary>Its 5th percentile.</summary>
    public double Low { get; internal init; }

    /// <summary>Its median.</summary>
    public double Median { get; internal init; }

    /// <summary>Its 95th percentile.</summary>
    public double High { get; internal init; }

    /// <summary>The payment of a life annuity, yearly in arrears, that the same contribution buys at the same loading.</summary>
    public double AnnuityIncome { get; internal init; }
}
