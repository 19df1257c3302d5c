namespace PricingGrid.Core;

/// <summary>
/// What a contract is expected to pay between due dates: a continuous income, and sums paid at the moment of death.
/// Time is cut into panels, and the eight weighted times of each discount to its integral.
/// </summary>
internal sealed class SteadyFlows
{
    private readonly List<(double Start, double Width)> panels = [];
    private readonly Column times = new();
    private readonly CashFlowSeries income = new(CashFlowKind.Income);
    private readonly CashFlowSeries deathBenefit = new(CashFlowKind.DeathBenefit);
    private readonly SurvivalColumns survival = new();
    private readonly Column annuitantDensity = new();
    private readonly Column partnerDensity = new();

    private PricedContract contract = null!;

    /// <summary>Adds the series of this many like contracts. Panels also end at each of the rising <paramref name="kinks"/>.</summary>
    public void Project(
        PricedContract projected,
        double count,
        double horizon,
        ReadOnlySpan<double> kinks,
        List<CashFlowSeries> series
    )
    {
        contract = projected;
        CutPanels(horizon, kinks);
        if (panels.Count == 0)
            return;

        Span<Lanes> nodes = times.Resize(panels.Count);
        for (int i = 0; i < nodes.Length; i++)
            nodes[i] = Vector512.Create(panels[i].Start) + panels[i].Width * GaussLegendre.Nodes;

        survival.Take(contract.Contract, nodes);
        if (contract.Benefits.PaysAccruedIncome || contract.CoverEnd > 0)
        {
            TakeDensity(contract.Contract.Annuitant, annuitantDensity);
            TakeDensity(contract.Contract.Partner, partnerDensity);
        }

        WriteIncome(count * contract.Income);
        series.Add(income);
        if (!contract.Benefits.OnDeath.Exists)
            return;

        WriteDeathBenefit(count * contract.Income);
        series.Add(deathBenefit);
    }

    /// <summary>Cuts time at every kink, and at every month so that no panel straddles two periods of a report.</summary>
    private void CutPanels(double horizon, ReadOnlySpan<double> kinks)
    {
        panels.Clear();
        for (double start = 0; start < horizon; )
        {
            double nextMonth = (Math.Floor(start * 12 + Schedule.OnEdge) + 1) / 12;
            double widest = 1 / contract.PanelsPerYear(0, start);
            double end = Math.Min(Math.Min(horizon, nextMonth), Math.Min(contract.NextKink(start), start + widest));
            int kinksPassed = Bisection.CountAtMost(kinks, start);
            if (kinksPassed < kinks.Length)
                end = Math.Min(end, kinks[kinksPassed]);

            panels.Add((start, end - start));
            start = end;
        }
    }

    private void TakeDensity(SurvivalCurve? life, Column density)
    {
        density.Resize(panels.Count).Clear();
        life?.AddSlope(Variable.Time, -1, new Times(times.Vectors), density.Vectors);
    }

    private void WriteIncome(double scale)
    {
        ref readonly Schedule schedule = ref contract.Schedule;
        double annuitantAtStart = contract.Contract.Annuitant.At(Math.Max(0, schedule.Start));
        Lanes certainPeriodBegins = Vector512.Create(contract.ChanceOfStarting());
        Span<Lanes> amounts = income.Reset(times.Vectors);
        for (int i = 0; i < amounts.Length; i++)
        {
            (double start, double width) = panels[i];
            double middle = start + width / 2;
            bool isCertain = middle < schedule.CertainEnd;
            Lanes share = Lanes.Zero;
            if (schedule.PerYear == 0)
            {
                share = isCertain
                    ? certainPeriodBegins
                    : contract.Shares.Expected(
                        survival.Annuitant.Vectors[i],
                        survival.Partner.Vectors[i],
                        annuitantAtStart
                    );
            }
            else if (!isCertain)
            {
                Lanes yearsAccrued = times.Vectors[i] - Vector512.Create(schedule.PeriodStart(middle));
                share = yearsAccrued * IncomeEndingDensity(i, annuitantAtStart);
            }

            amounts[i] = scale * schedule.RateAt(middle) * width * GaussLegendre.Weights * share;
        }
    }

    private void WriteDeathBenefit(double scale)
    {
        ref readonly Schedule schedule = ref contract.Schedule;
        ReadOnlySpan<Lanes> alive = survival.Anyone().Vectors;
        Span<Lanes> amounts = deathBenefit.Reset(times.Vectors);
        for (int i = 0; i < amounts.Length; i++)
        {
            (double start, double width) = panels[i];
            double middle = start + width / 2;
            double rate = schedule.RateAt(middle);
            Lanes flow = Lanes.Zero;
            if (middle < contract.CoverEnd)
            {
                Lanes lumpSum =
                    Vector512.Create(contract.LumpSum(start, schedule.PaidBy(start)))
                    + contract.LumpSumSlope(rate) * width * GaussLegendre.Nodes;
                flow = lumpSum * LastDeathDensity(i);
            }
            else if (middle < contract.InstalmentsEnd)
            {
                flow = rate * (Lanes.One - alive[i]);
            }

            amounts[i] = scale * width * GaussLegendre.Weights * flow;
        }
    }

    private Lanes LastDeathDensity(int panel) =>
        annuitantDensity.Vectors[panel] * (Lanes.One - survival.Partner.Vectors[panel])
        + partnerDensity.Vectors[panel] * (Lanes.One - survival.Annuitant.Vectors[panel]);

    /// <summary>The density of the death that ends a complete annuity. Under the contingent rule, some last deaths end nothing.</summary>
    private Lanes IncomeEndingDensity(int panel, double annuitantAtStart) =>
        contract.Shares.IsContingent
            ? LastDeathDensity(panel) - (1 - annuitantAtStart) * partnerDensity.Vectors[panel]
            : LastDeathDensity(panel);
}
