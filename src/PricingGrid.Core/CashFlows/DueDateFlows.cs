using System.Runtime.CompilerServices;

namespace PricingGrid.Core;

/// <summary>What a contract is expected to pay on its due dates. A death is paid at the end of its period, with the amount as at the period's start.</summary>
internal sealed class DueDateFlows
{
    private readonly DueDates dates = new(new Column());
    private readonly CashFlowSeries income = new(CashFlowKind.Income);
    private readonly CashFlowSeries deathBenefit = new(CashFlowKind.DeathBenefit);
    private readonly SurvivalColumns survival = new();
    private readonly SurvivalColumns survivalAtCoverEnd = new();

    // The last deaths; or the annuitant's and the partner's, where a refund depends on both.
    private readonly CoveredDeaths[] deaths = [new(), new()];
    private readonly Column[] deathsByPeriod = [new(), new()];
    private readonly Column chanceBefore = new();
    private readonly Column paidChanceBefore = new();

    private PricedContract contract = null!;

    // What turns an amount for a first-year income of 1 into money.
    private double scale;

    private Timing IncomeTiming => contract.Schedule.Lag == 0 ? Timing.Advance : Timing.Arrears;

    /// <summary>Adds the series of this many like contracts.</summary>
    public void Project(PricedContract projected, double count, double horizon, List<CashFlowSeries> series)
    {
        contract = projected;
        scale = count * contract.Income;
        Span<Lanes> amounts = Reset(income, dates.VectorsTo(contract.Schedule, horizon), IncomeTiming);
        survival.Take(contract.Contract, income);
        dates.WriteDue(horizon, amounts.AsValues());
        TurnIntoExpectedIncome(amounts);
        series.Add(income);
        if (contract.InstalmentsEnd <= 0 && contract.CoverEnd <= 0)
            return;

        dates.ExtendTo(contract.Schedule, horizon);
        if (contract.InstalmentsEnd > 0)
            WriteInstalments();
        else
            WriteLumpSums(horizon);
        series.Add(deathBenefit);
    }

    private Span<Lanes> Reset(CashFlowSeries series, int vectors, Timing timing) =>
        series.Reset(vectors, timing, contract.Schedule.PerYear, dates.Phase);

    /// <summary>Multiplies each payment that is due by its expected share, and makes it money.</summary>
    [MethodImpl(Exponent.Kernel)]
    private void TurnIntoExpectedIncome(Span<Lanes> payments)
    {
        SurvivorShares shares = contract.Shares;
        int startEdge = Math.Max(0, dates.StartEdge);
        double annuitantAtStart = survival.Annuitant.Values[startEdge];
        ReadOnlySpan<Lanes> annuitant = survival.Annuitant.Vectors[..payments.Length];
        ReadOnlySpan<Lanes> partner = survival.Partner.Vectors[..payments.Length];

        // The certain period is paid in full once it has begun.
        int i = 0;
        if (contract.Schedule.HasCertainPeriod)
        {
            Lanes begins = Vector512.Create(
                shares.ChanceOfStarting(annuitantAtStart, survival.Partner.Values[startEdge])
            );
            for (double edgesLeft = dates.FirstUncertainEdge; edgesLeft > 0; edgesLeft -= Column.Width, i++)
            {
                Lanes isCertain = Vector512.LessThan(Lanes.Indices, Vector512.Create(edgesLeft));
                Lanes share = shares.Expected(annuitant[i], partner[i], annuitantAtStart);
                payments[i] *= scale * Vector512.ConditionalSelect(isCertain, begins, share);
            }
        }

        if (contract.Contract.Partner is null)
            WeighForOneLife(payments[i..], annuitant[i..]);
        else
            WeighForTwoLives(payments[i..], annuitant[i..], partner[i..], annuitantAtStart);
    }

    [MethodImpl(Exponent.Kernel)]
    private void WeighForOneLife(Span<Lanes> payments, ReadOnlySpan<Lanes> annuitant)
    {
        annuitant = annuitant[..payments.Length];
        Lanes money = Vector512.Create(scale);
        for (int i = 0; i < payments.Length; i++)
            payments[i] *= money * annuitant[i];
    }

    [MethodImpl(Exponent.Kernel)]
    private void WeighForTwoLives(
        Span<Lanes> payments,
        ReadOnlySpan<Lanes> annuitant,
        ReadOnlySpan<Lanes> partner,
        double annuitantAtStart
    )
    {
        annuitant = annuitant[..payments.Length];
        partner = partner[..payments.Length];
        SurvivorShares shares = contract.Shares;
        Lanes ofAnnuitant = Vector512.Create(scale * shares.AnnuitantOnly);
        Lanes ofPartner = Vector512.Create(scale * shares.PartnerWeight(annuitantAtStart));
        Lanes ofBoth = Vector512.Create(scale * shares.JointWeight);
        for (int i = 0; i < payments.Length; i++)
        {
            Lanes perAnnuitant = Vector512.FusedMultiplyAdd(ofBoth, partner[i], ofAnnuitant);
            payments[i] *= Vector512.FusedMultiplyAdd(perAnnuitant, annuitant[i], ofPartner * partner[i]);
        }
    }

    private void WriteInstalments()
    {
        int edges = dates.EdgeAtOrAfter(contract.InstalmentsEnd) + 1;
        Span<double> amounts = Reset(deathBenefit, Column.VectorsFor(edges), IncomeTiming).AsValues();
        ReadOnlySpan<double> alive = survival.Anyone().Values;
        amounts.Clear();
        for (int edge = 0; edge < edges - 1 + contract.Schedule.Lag; edge++)
            amounts[edge] = scale * dates.DueTowards(contract.DeathAmount, edge) * (1 - alive[edge]);
    }

    private void WriteLumpSums(double horizon)
    {
        // In the last period only deaths before the end of cover count.
        int periods = Math.Max(1, dates.EdgeAtOrAfter(Math.Min(contract.CoverEnd, horizon)));
        bool endsWithinPeriod = contract.CoverEnd < dates.TimeOf(periods);
        if (endsWithinPeriod)
        {
            Lanes coverEnd = Vector512.Create(contract.CoverEnd);
            survivalAtCoverEnd.Take(contract.Contract, new ReadOnlySpan<Lanes>(in coverEnd));
        }

        Span<Lanes> amounts = Reset(deathBenefit, Column.VectorsFor(periods + 1), Timing.Arrears);
        if (contract.Benefits.RefundDependsOnFirstDeath)
        {
            deaths[0].Set(survival.Annuitant, periods, endsWithinPeriod ? survivalAtCoverEnd.Annuitant : null);
            deaths[1].Set(survival.Partner, periods, endsWithinPeriod ? survivalAtCoverEnd.Partner : null);
            amounts.Clear();
            AddRefundsAfterFirstDeath(amounts.AsValues().Slice(1, periods));
            return;
        }

        CoveredDeaths lastDeaths = deaths[0];
        lastDeaths.Set(survival.Anyone(), periods, endsWithinPeriod ? survivalAtCoverEnd.Anyone() : null);
        DeathCover cover = contract.Benefits.OnDeath;
        ReadOnlySpan<Lanes> periodEnds = deathBenefit.Times;
        ReadOnlySpan<Lanes> received = dates.PaidBefore.Vectors;
        Lanes period = Vector512.Create(contract.Schedule.Period);
        for (int i = 0; i < amounts.Length; i++)
        {
            Lanes periodStart = Vector512.MaxNative(periodEnds[i] - period, Lanes.Zero);
            Lanes lumpSum = cover.LumpSum(contract.DeathAmount, periodStart, received[i]);
            amounts[i] = scale * lastDeaths[i] * Vector512.MaxNative(lumpSum, Lanes.Zero);
        }
    }

    private void AddRefundsAfterFirstDeath(Span<double> refunds)
    {
        ReadOnlySpan<double> paid = dates.PaidBefore.Values.Slice(1, refunds.Length);
        ReadOnlySpan<double> annuitantDeaths = deaths[0].CopyTo(deathsByPeriod[0]);
        ReadOnlySpan<double> partnerDeaths = deaths[1].CopyTo(deathsByPeriod[1]);
        chanceBefore.Resize(Column.VectorsFor(refunds.Length + 1));
        paidChanceBefore.Resize(Column.VectorsFor(refunds.Length + 1));
        for (int survivor = 0; survivor < 2; survivor++)
        {
            ReadOnlySpan<double> firstDeaths = survivor == 0 ? partnerDeaths : annuitantDeaths;
            ReadOnlySpan<double> lastDeaths = survivor == 0 ? annuitantDeaths : partnerDeaths;
            RefundAfterFirstDeath.SumFirstDeaths(firstDeaths, paid, chanceBefore.Values, paidChanceBefore.Values);
            var refund = new RefundAfterFirstDeath(
                contract.DeathAmount,
                contract.Shares,
                survivor,
                paid,
                chanceBefore.Values,
                paidChanceBefore.Values
            );
            for (int period = 0; period < refunds.Length && !refund.IsUsedUp; period++)
                refunds[period] += scale * lastDeaths[period] * refund.OwedOnLastDeath(period).Value;
        }
    }
}
