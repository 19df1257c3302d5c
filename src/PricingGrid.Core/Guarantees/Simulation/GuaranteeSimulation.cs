namespace PricingGrid.Core;

/// <summary>
/// Values a variable annuity in one pass over numbered blocks of paths. A block's moments depend only on the seed and
/// its number, so adding them in order gives the same digits whoever ran them. An instance may be used by many threads.
/// </summary>
internal sealed class GuaranteeSimulation
{
    public const int BlockPaths = 16_384;

    // Sixteen groups are the fewest from which a standard error is taken.
    private const int PathsMultiple = 16 * PathSampler.GroupPaths;

    private const int FeePilotPaths = 4096;

    // The places of a block's moments. Those of the margin at each trial fee come last.
    private const int Guarantee = 0;
    private const int Fees = 1;
    private const int Delta = 2;
    private const int Vega = 3;
    private const int FirstMargin = 4;

    private readonly VariableAnnuity contract;
    private readonly VariableAnnuityOptions options;
    private readonly RiderModel riders;

    // Found from pilots when first needed. Every thread and process finds the same, so a race does no harm.
    private double[]? trialFees;
    private Payoff[]? payoffs;

    /// <exception cref="RefusalException">The riders have no meaning together, or the basis does not serve them.</exception>
    public GuaranteeSimulation(VariableAnnuity contract, Basis basis, VariableAnnuityOptions options)
    {
        Arguments.ThrowFirst(VariableAnnuityRules.Refusals(contract));
        this.contract = contract;
        this.options = options;

        var policyholder = new PolicyholderBasis(contract.Policyholder, basis, contract.IncomeStart);
        riders = RiderModel.Of(contract, policyholder);
        bool isRandom = riders.Steps.Length > 0 && contract.Volatility > 0;
        Paths = isRandom ? (options.Paths + PathsMultiple - 1) / PathsMultiple * PathsMultiple : 0;

        Warnings = policyholder.Warnings();
        if (contract.Withdrawal is { RollUp: not 0, DeferralYears: < 1 })
            Warnings =
            [
                .. Warnings,
                "No anniversary falls within the deferral, so the withdrawal base never rolls up.",
            ];
    }

    /// <summary>Those asked for, rounded up; or 0 if nothing needs simulating.</summary>
    public long Paths { get; }

    /// <summary>At least one, which may be empty.</summary>
    public long Blocks => Math.Max(1, (Paths + BlockPaths - 1) / BlockPaths);

    public IReadOnlyList<string> Warnings { get; }

    /// <summary>About how long all the blocks take on one idle core of this machine.</summary>
    public double BlockSeconds => SimulationCost.Seconds(riders, Paths, PayoffCount);

    /// <summary>About how long the pilots take, which come before the first block that an instance runs.</summary>
    public double PilotSeconds
    {
        get
        {
            long controlPaths = Paths > 0 && riders.HasControls ? ControlVariates.PilotPaths : 0;
            long feePaths = options.SolveFee ? FairFeeSearch.TypicalPilotFees * Math.Min(Paths, FeePilotPaths) : 0;
            return SimulationCost.Seconds(riders, controlPaths, PayoffCount)
                + SimulationCost.Seconds(riders, feePaths, payoffs: 1);
        }
    }

    private int PayoffCount => options.SolveFee ? 1 + FairFeeSearch.MaxTrialFees : 1;

    /// <summary>The number of figures of which a block has moments.</summary>
    public int FigureCount(CancellationToken cancellation) => FirstMargin + TrialFees(cancellation).Length;

    public VariableAnnuityValuation RunAllBlocks(CancellationToken cancellation)
    {
        var totals = new SampleMoments[FigureCount(cancellation)];
        RunBlocks(0, Blocks, AddToTotals, cancellation);
        return Finish(totals, cancellation);

        void AddToTotals(ReadOnlySpan<SampleMoments> block)
        {
            for (int i = 0; i < totals.Length; i++)
                totals[i] += block[i];
        }
    }

    /// <summary>Hands over the moments of each of some blocks in turn.</summary>
    public void RunBlocks(
        long firstBlock,
        long blockCount,
        Action<ReadOnlySpan<SampleMoments>> onBlock,
        CancellationToken cancellation
    )
    {
        PathSampler? sampler = Paths > 0 ? new(riders.Steps, contract.Volatility) : null;
        var moments = new SampleMoments[FigureCount(cancellation)];
        for (long block = firstBlock; block < firstBlock + blockCount; block++)
        {
            if (sampler is not null)
            {
                payoffs ??= Payoffs(sampler, cancellation);
                SampleBlock(sampler, payoffs, block, moments, cancellation);
            }

            onBlock(moments);
        }
    }

    /// <summary>The valuation, from the moments of all blocks.</summary>
    public VariableAnnuityValuation Finish(SampleMoments[] totals, CancellationToken cancellation)
    {
        // Sampling can take a figure that is next to nothing below zero.
        static Estimate NotNegative(Estimate money) => money with { Value = Math.Max(0, money.Value) };

        RiderValue exact = ExactPart(contract.Fee);
        return new VariableAnnuityValuation
        {
            GuaranteeValue = NotNegative(totals[Guarantee].MeanPlus(exact.Guarantee)).Times(contract.Premium),
            FeeValue = NotNegative(totals[Fees].MeanPlus(exact.Fees)).Times(contract.Premium),
            Delta = totals[Delta].MeanPlus(exact.Delta),
            Vega = totals[Vega].MeanPlus(exact.Vega).Times(contract.Premium),
            FairFee = options.SolveFee ? FairFee(totals, cancellation) : null,
            Paths = Paths,
            Warnings = Warnings,
        };
    }

    private Estimate? FairFee(SampleMoments[] totals, CancellationToken cancellation)
    {
        if (Paths == 0)
        {
            double? root = FairFeeSearch.Solve(fee => ExactPart(fee).Margin, riders.MarginMayFall);
            return root is null ? null : new Estimate(root.Value);
        }

        double[] fees = TrialFees(cancellation);
        Estimate[] margins = [.. fees.Select((fee, i) => totals[FirstMargin + i].MeanPlus(ExactPart(fee).Margin))];
        return FairFeeSearch.Interpolate(fees, margins);
    }

    /// <summary>All that needs no sampling. With no volatility that includes the payoff, on its one path.</summary>
    private RiderValue ExactPart(double fee) =>
        riders.Steps.Length > 0 && Paths == 0 ? OnSteadyPath(fee) : riders.ClosedForm(fee);

    private RiderValue OnSteadyPath(double fee)
    {
        RiderValue onEightPaths = riders.PayoffAt(fee)(new FundPaths(riders.Steps.Length));
        return riders.ClosedForm(fee) + 1.0 / Column.Width * onEightPaths;
    }

    /// <summary>At the contract's fee, and then at each trial fee.</summary>
    private Payoff[] Payoffs(PathSampler sampler, CancellationToken cancellation)
    {
        Payoff[] plain = [.. TrialFees(cancellation).Prepend(contract.Fee).Select(riders.PayoffAt)];
        return riders.HasControls ? ControlVariates.Apply(plain, sampler, options.Seed, cancellation) : plain;
    }

    private double[] TrialFees(CancellationToken cancellation)
    {
        if (!options.SolveFee || Paths == 0)
            return [];
        return trialFees ??= FindTrialFees(cancellation);
    }

    private double[] FindTrialFees(CancellationToken cancellation)
    {
        var sampler = new PathSampler(riders.Steps, contract.Volatility);
        return FairFeeSearch.TrialFees(PilotMargin, fee => OnSteadyPath(fee).Margin, riders.MarginMayFall);

        Estimate PilotMargin(double fee)
        {
            Payoff[] payoff = [riders.PayoffAt(fee)];
            Span<RiderValue> mean = stackalloc RiderValue[1];
            SampleMoments margins = default;
            sampler.Start(options.Seed, block: 0);
            for (long done = 0; done < Math.Min(Paths, FeePilotPaths); done += PathSampler.GroupPaths)
            {
                cancellation.ThrowIfCancellationRequested();
                sampler.NextGroup(payoff, mean);
                margins += SampleMoments.Of(mean[0].Margin);
            }

            return margins.MeanPlus(ExactPart(fee).Margin);
        }
    }

    private void SampleBlock(
        PathSampler sampler,
        Payoff[] payoffs,
        long block,
        Span<SampleMoments> moments,
        CancellationToken cancellation
    )
    {
        long paths = Math.Min(BlockPaths, Paths - block * BlockPaths);
        Span<RiderValue> means = stackalloc RiderValue[payoffs.Length];
        moments.Clear();
        sampler.Start(options.Seed, block);
        for (long done = 0; done < paths; done += PathSampler.GroupPaths)
        {
            cancellation.ThrowIfCancellationRequested();
            sampler.NextGroup(payoffs, means);
            moments[Guarantee] += SampleMoments.Of(means[0].Guarantee);
            moments[Fees] += SampleMoments.Of(means[0].Fees);
            moments[Delta] += SampleMoments.Of(means[0].Delta);
            moments[Vega] += SampleMoments.Of(means[0].Vega);
            for (int trial = 1; trial < means.Length; trial++)
                moments[FirstMargin + trial - 1] += SampleMoments.Of(means[trial].Margin);
        }
    }
}
