namespace PricingGrid.Core;

/// <summary>The figures of a variable annuity for a premium of 1. The fair fee is null unless it was asked for and exists.</summary>
internal sealed record GuaranteeResult(
    Measured Guarantee,
    Measured Fees,
    Measured Delta,
    Measured Vega,
    Measured? FairFee
);

/// <summary>
/// Values a variable annuity in one pass over numbered blocks of paths. A block's tallies depend only on the seed and its number,
/// so adding them in order gives the same digits whoever ran them. An instance may be used by many threads.
/// </summary>
internal sealed class GuaranteeValuation
{
    public const int BlockPaths = 16_384;

    // Sixteen groups are the fewest from which a standard error is taken.
    private const int PathsMultiple = 16 * PathSampler.GroupPaths;

    private const int PilotPaths = 4096;

    // A block tallies the guarantee, the fees, delta and vega, and then the margin at each trial fee.
    private const int MainTallies = 4;

    private readonly VariableAnnuity contract;
    private readonly Cover cover;
    private readonly long seed;
    private readonly bool solveFee;

    // Found from pilots when first needed. Every thread and process finds the same, so a race does no harm.
    private double[]? trialFees;
    private Payoff[]? payoffs;

    /// <exception cref="RefusalException">The basis does not serve this contract.</exception>
    public GuaranteeValuation(VariableAnnuity contract, Basis basis, long paths, long seed, bool solveFee)
    {
        (this.contract, cover, this.seed, this.solveFee) = (contract, Cover.Of(contract, basis), seed, solveFee);
        Paths =
            cover.Steps.Length == 0 || contract.Volatility == 0
                ? 0
                : (paths + PathsMultiple - 1) / PathsMultiple * PathsMultiple;
    }

    /// <summary>Those asked for, rounded up; or 0 if nothing needs simulating.</summary>
    public long Paths { get; }

    /// <summary>At least one, which may be empty.</summary>
    public long Blocks => Math.Max(1, (Paths + BlockPaths - 1) / BlockPaths);

    /// <summary>About how long the blocks take on one core with AVX-512.</summary>
    public double Seconds =>
        1e-9
        * Paths
        * (cover.Steps.Length + 3)
        * (2 + (cover.CanHedge ? 0.7 : 0.5) * (solveFee ? 1 + FairFee.MostTrials : 1));

    public int TallyCount(CancellationToken cancellation) => MainTallies + TrialFees(cancellation).Length;

    /// <summary>Runs every block here and now.</summary>
    public GuaranteeResult Value(CancellationToken cancellation)
    {
        var totals = new Tally[TallyCount(cancellation)];
        Run(0, Blocks, Add, cancellation);
        return Finish(totals, cancellation);

        void Add(ReadOnlySpan<Tally> block)
        {
            for (int i = 0; i < totals.Length; i++)
                totals[i] += block[i];
        }
    }

    /// <summary>Hands over the tallies of each of some blocks in turn.</summary>
    public void Run(long firstBlock, long blocks, Action<ReadOnlySpan<Tally>> take, CancellationToken cancellation)
    {
        PathSampler? sampler = Paths > 0 ? new(cover.Steps, contract.Volatility) : null;
        var tallies = new Tally[TallyCount(cancellation)];
        for (long block = firstBlock; block < firstBlock + blocks; block++)
        {
            if (sampler is not null)
                Sample(
                    sampler,
                    payoffs ??= Payoffs(sampler, cancellation),
                    block,
                    Math.Min(BlockPaths, Paths - block * BlockPaths),
                    tallies,
                    cancellation
                );
            take(tallies);
        }
    }

    /// <summary>The figures, from the tallies of all blocks.</summary>
    public GuaranteeResult Finish(Tally[] totals, CancellationToken cancellation)
    {
        CoverValue exact = Exact(contract.Fee);
        double[] fees = TrialFees(cancellation);
        Measured? fairFee =
            !solveFee ? null
            : Paths > 0
                ? FairFee.Interpolate(
                    fees,
                    [.. fees.Select((fee, i) => totals[MainTallies + i].Above(Exact(fee).Margin))]
                )
            : FairFee.Solve(fee => Exact(fee).Margin) is { } root ? new Measured(root)
            : null;

        // Sampling can take a figure that is next to nothing below zero.
        static Measured Positive(Measured money) => money with { Value = Math.Max(0, money.Value) };
        return new GuaranteeResult(
            Positive(totals[0].Above(exact.Guarantee)),
            Positive(totals[1].Above(exact.Fees)),
            totals[2].Above(exact.Delta),
            totals[3].Above(exact.Vega),
            fairFee
        );
    }

    /// <summary>All that needs no sampling. With no volatility that includes the payoff, on its one path.</summary>
    private CoverValue Exact(double fee) =>
        cover.Steps.Length > 0 && Paths == 0 ? OnSteadyPath(fee) : cover.ClosedForm(fee);

    private CoverValue OnSteadyPath(double fee) =>
        cover.ClosedForm(fee) + 1.0 / Column.Width * cover.PayoffAt(fee)(new FundPaths(cover.Steps.Length));

    /// <summary>At the contract's fee, and then at each trial fee.</summary>
    private Payoff[] Payoffs(PathSampler sampler, CancellationToken cancellation)
    {
        Payoff[] plain = [.. TrialFees(cancellation).Prepend(contract.Fee).Select(cover.PayoffAt)];
        return cover.CanHedge ? Hedge.Apply(plain, sampler, seed, cancellation) : plain;
    }

    private double[] TrialFees(CancellationToken cancellation)
    {
        if (!solveFee || Paths == 0)
            return [];
        if (trialFees is { } known)
            return known;

        var sampler = new PathSampler(cover.Steps, contract.Volatility);
        var tallies = new Tally[MainTallies + 1];
        return trialFees = FairFee.Trials(Pilot, fee => OnSteadyPath(fee).Margin);

        Measured Pilot(double fee)
        {
            Payoff payoff = cover.PayoffAt(fee);
            Sample(sampler, [payoff, payoff], block: 0, Math.Min(Paths, PilotPaths), tallies, cancellation);
            return tallies[MainTallies].Above(Exact(fee).Margin);
        }
    }

    private void Sample(
        PathSampler sampler,
        Payoff[] payoffs,
        long block,
        long paths,
        Span<Tally> tallies,
        CancellationToken cancellation
    )
    {
        Span<CoverValue> means = stackalloc CoverValue[payoffs.Length];
        tallies.Clear();
        sampler.Start(seed, block);
        for (long done = 0; done < paths; done += PathSampler.GroupPaths)
        {
            cancellation.ThrowIfCancellationRequested();
            sampler.NextGroup(payoffs, means);
            tallies[0] += Tally.Of(means[0].Guarantee);
            tallies[1] += Tally.Of(means[0].Fees);
            tallies[2] += Tally.Of(means[0].Delta);
            tallies[3] += Tally.Of(means[0].Vega);
            for (int trial = 1; trial < means.Length; trial++)
                tallies[MainTallies + trial - 1] += Tally.Of(means[trial].Margin);
        }
    }
}
