namespace PricingGrid.Engine;

/// <summary>The calculations of what to hold for a contract once it is sold.</summary>
internal sealed class Risks(BasisReader bases)
{
    private const double MostSeconds = 30;

    private static readonly AcceptedRange LongevityShock = new(0, 0.99, AboveMin: true),
        MortalityShock = new(0, 2, AboveMin: true),
        Correlation = new(-1, 1);

    public ValueTask<ProjectionResponse> ProjectionAsync(ProjectionRequest request, CancellationToken cancellation) =>
        SoldPolicy.CalculateAsync(
            request,
            bases,
            Field.Root(),
            (sale, warnings) =>
                new ProjectionResponse
                {
                    Viable = sale is not null,
                    Years = { sale is null ? [] : Core.ReserveProjection.Of(sale, cancellation).Select(ToMessage) },
                    Warnings = { warnings },
                },
            cancellation
        );

    public ValueTask<RiskMarginResponse> RiskMarginAsync(RiskMarginRequest request, CancellationToken cancellation)
    {
        var at = Field.Root();
        Core.CapitalRules rules = ReadRules(request, at);
        return SoldPolicy.CalculateAsync(
            SoldPolicy.Required(request.Quote, at),
            bases,
            at["quote"],
            (sale, warnings) =>
            {
                if (sale is null)
                    return new RiskMarginResponse { Warnings = { warnings } };
                (Core.Capital margin, var years) = SoldPolicy.Shocked(at, () =>
                    Core.RiskMargins.Of(sale, rules, cancellation)
                );
                return new RiskMarginResponse
                {
                    Viable = true,
                    RiskMargin = margin.Bundled,
                    IncomeOnly = margin.IncomeOnly,
                    DeathBenefitOnly = margin.DeathBenefitOnly,
                    UnbundledIndependent = margin.Independent,
                    UnbundledDiversified = margin.Diversified,
                    Years = { Array.ConvertAll(years, year => ToMessage(year.BestEstimate, year.Capital)) },
                    Warnings = { warnings },
                };
            },
            cancellation
        );
    }

    public ValueTask<DistributionResponse> DistributionAsync(
        DistributionRequest request,
        CancellationToken cancellation
    ) =>
        SoldPolicy.CalculateAsync(
            request,
            bases,
            Field.Root(),
            (sale, warnings) =>
            {
                var answer = new DistributionResponse { Viable = sale is not null, Warnings = { warnings } };
                if (sale is null)
                    return answer;

                var values = Core.ValueDistribution.Of(sale, cancellation);
                (answer.Mean, answer.LossProbability) = (values.Mean, values.LossProbability);
                answer.Percentiles.AddRange(
                    values.Percentiles.Select(each => new ValuePercentile { Level = each.Level, Value = each.Value })
                );
                values.LifeExpectancy.Give(years => answer.LifeExpectancy = years);
                if (values.StandardDeviation is { } deviation)
                    answer.StandardDeviation = deviation;
                else
                    answer.Warnings.Add(
                        "On this basis the standard deviation is infinite, or converges too slowly to be computed."
                    );
                return answer;
            },
            cancellation
        );

    public async Task<PoolResponse> PoolAsync(PoolRequest request, CancellationToken cancellation)
    {
        var at = Field.Root();
        PoolPlan plan = await PoolPlan.ReadAsync(request, bases, long.MaxValue, at, cancellation);
        if (plan.Seconds > MostSeconds)
            at["paths"]
                .Refuse(
                    $"They would take about {plan.Seconds:N0} seconds, and one call may take {MostSeconds}. Ask for fewer, or submit this request as the pool of a job (POST /v1/jobs)."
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
        Core.CapitalRules usual = Core.CapitalRules.Morales;
        return new Core.CapitalRules(
            at.Optional("costOfCapital", request.HasCostOfCapital, request.CostOfCapital, Limits.Share)
                ?? usual.CostOfCapital,
            at.Optional("longevityShock", request.HasLongevityShock, request.LongevityShock, LongevityShock)
                ?? usual.LongevityShock,
            at.Optional("mortalityShock", request.HasMortalityShock, request.MortalityShock, MortalityShock)
                ?? usual.MortalityShock,
            at.Optional("correlation", request.HasCorrelation, request.Correlation, Correlation) ?? usual.Correlation,
            at.Optional("decay", request.HasDecay, request.Decay, Limits.Share) ?? usual.Decay,
            at.Optional("decayFloor", request.HasDecayFloor, request.DecayFloor, Limits.Share) ?? usual.DecayFloor
        );
    }

    private static CapitalYear ToMessage(double bestEstimate, Core.Capital capital) =>
        new()
        {
            BestEstimate = bestEstimate,
            Bundled = capital.Bundled,
            IncomeOnly = capital.IncomeOnly,
            DeathBenefitOnly = capital.DeathBenefitOnly,
            UnbundledIndependent = capital.Independent,
            UnbundledDiversified = capital.Diversified,
        };

    private static ProjectionYear ToMessage(Core.ReserveYear year)
    {
        var message = new ProjectionYear
        {
            Survival = year.Survival,
            Reserve = year.Reserve,
            DeathBenefit = year.DeathBenefit,
            ExpectedIncome = year.Expected.Income,
            ExpectedDeathBenefit = year.Expected.DeathBenefit,
            PresentValue = year.PresentValue,
            Income = year.Income,
            Interest = year.Interest,
            MortalityCredit = year.MortalityCredit,
            ReserveUsed = year.ReserveUsed,
        };
        if (year is { AnnuitantOnlyReserve: { } annuitant, PartnerOnlyReserve: { } partner })
            (message.AnnuitantOnlyReserve, message.PartnerOnlyReserve) = (annuitant, partner);
        if (year is { RefundAccount: { } refund, LongevityAccount: { } longevity })
            (message.RefundAccount, message.LongevityAccount) = (refund, longevity);
        return message;
    }
}
