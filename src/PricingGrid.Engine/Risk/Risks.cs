namespace PricingGrid.Engine;

/// <summary>The calculations of what to hold for a contract once it is sold.</summary>
internal sealed class Risks(BasisReader bases)
{
    private const double MaxSeconds = 30;

    public ValueTask<ProjectionResponse> ProjectionAsync(ProjectionRequest request, CancellationToken cancellation)
    {
        ProjectionResponse Project(Core.PricedContract? contract, List<string> warnings) =>
            new()
            {
                Viable = contract is not null,
                Years = { contract is null ? [] : Core.ReserveProjection.Of(contract, cancellation).Select(ToMessage) },
                Warnings = { warnings },
            };

        return SoldPolicy.CalculateAsync(request, bases, Field.Root(), Project, cancellation);
    }

    public ValueTask<RiskMarginResponse> RiskMarginAsync(RiskMarginRequest request, CancellationToken cancellation)
    {
        var at = Field.Root();
        Core.CapitalRules rules = ReadRules(request, at);
        RiskMarginResponse Calculate(Core.PricedContract? contract, List<string> warnings)
        {
            if (contract is null)
                return new RiskMarginResponse { Warnings = { warnings } };

            Core.RiskMargin found = SoldPolicy.Shocked(at, () => Core.RiskMargin.Of(contract, rules, cancellation));
            return new RiskMarginResponse
            {
                Viable = true,
                RiskMargin = found.Margin.Bundled,
                IncomeOnly = found.Margin.IncomeOnly,
                DeathBenefitOnly = found.Margin.DeathBenefitOnly,
                UnbundledIndependent = found.Margin.UnbundledIndependent,
                UnbundledDiversified = found.Margin.UnbundledDiversified,
                Years = { found.Years.Select(ToMessage) },
                Warnings = { warnings },
            };
        }

        return SoldPolicy.CalculateAsync(
            at.RequiredToGoOn("quote", request.Quote),
            bases,
            at["quote"],
            Calculate,
            cancellation
        );
    }

    public ValueTask<DistributionResponse> DistributionAsync(
        DistributionRequest request,
        CancellationToken cancellation
    )
    {
        DistributionResponse Calculate(Core.PricedContract? contract, List<string> warnings)
        {
            if (contract is null)
                return new DistributionResponse { Warnings = { warnings } };

            var values = Core.ValueDistribution.Of(contract, cancellation);
            var answer = new DistributionResponse
            {
                Viable = true,
                Mean = values.Mean,
                LossProbability = values.LossProbability,
                Percentiles =
                {
                    values.Percentiles.Select(each => new ValuePercentile { Level = each.Level, Value = each.Value }),
                },
                Warnings = { warnings, values.Warnings },
            };
            values.StandardDeviation.SetIfPresent(deviation => answer.StandardDeviation = deviation);
            values.LifeExpectancy.SetIfPresent(years => answer.LifeExpectancy = years);
            return answer;
        }

        return SoldPolicy.CalculateAsync(request, bases, Field.Root(), Calculate, cancellation);
    }

    public async Task<PoolResponse> PoolAsync(PoolRequest request, CancellationToken cancellation)
    {
        var at = Field.Root();
        PoolPlan plan = await PoolPlan.ReadAsync(request, bases, long.MaxValue, at, cancellation);
        if (plan.Seconds > MaxSeconds)
            at["paths"]
                .Refuse(
                    $"They would take about {plan.Seconds:N0} seconds, and one call may take {MaxSeconds}. Ask for fewer, or submit this request as the pool of a job (POST /v1/jobs)."
                );
        at.ThrowIfWrong();

        // Seconds of arithmetic must not hold a thread that quotes are waiting for.
        return await Task.Factory.StartNew(
            () => plan.RunAll(cancellation),
            cancellation,
            TaskCreationOptions.LongRunning,
            TaskScheduler.Default
        );
    }

    private static Core.CapitalRules ReadRules(RiskMarginRequest request, Field at)
    {
        var usual = new Core.CapitalRules();
        return new Core.CapitalRules
        {
            CostOfCapital = at.Optional("costOfCapital", request.HasCostOfCapital, request.CostOfCapital, Limits.Share)
                ?? usual.CostOfCapital,
            LongevityShock = at.Optional(
                "longevityShock",
                request.HasLongevityShock,
                request.LongevityShock,
                Limits.LongevityShock
            ) ?? usual.LongevityShock,
            MortalityShock = at.Optional(
                "mortalityShock",
                request.HasMortalityShock,
                request.MortalityShock,
                Limits.MortalityShock
            ) ?? usual.MortalityShock,
            Correlation = at.Optional("correlation", request.HasCorrelation, request.Correlation, Limits.Correlation)
                ?? usual.Correlation,
            Decay = at.Optional("decay", request.HasDecay, request.Decay, Limits.Share) ?? usual.Decay,
            DecayFloor = at.Optional("decayFloor", request.HasDecayFloor, request.DecayFloor, Limits.Share)
                ?? usual.DecayFloor,
        };
    }

    private static CapitalYear ToMessage(Core.RiskMarginYear year) =>
        new()
        {
            BestEstimate = year.BestEstimate,
            Bundled = year.Capital.Bundled,
            IncomeOnly = year.Capital.IncomeOnly,
            DeathBenefitOnly = year.Capital.DeathBenefitOnly,
            UnbundledIndependent = year.Capital.UnbundledIndependent,
            UnbundledDiversified = year.Capital.UnbundledDiversified,
        };

    private static ProjectionYear ToMessage(Core.ReserveYear year)
    {
        var message = new ProjectionYear
        {
            Survival = year.Survival,
            Reserve = year.Reserve,
            DeathBenefit = year.DeathBenefit,
            ExpectedIncome = year.ExpectedIncome,
            ExpectedDeathBenefit = year.ExpectedDeathBenefit,
            PresentValue = year.PresentValue,
            Income = year.Income,
            Interest = year.Interest,
            MortalityCredit = year.MortalityCredit,
            ReserveUsed = year.ReserveUsed,
        };
        year.AnnuitantOnlyReserve.SetIfPresent(value => message.AnnuitantOnlyReserve = value);
        year.PartnerOnlyReserve.SetIfPresent(value => message.PartnerOnlyReserve = value);
        year.RefundAccount.SetIfPresent(value => message.RefundAccount = value);
        year.LongevityAccount.SetIfPresent(value => message.LongevityAccount = value);
        return message;
    }
}
