namespace PricingGrid.Core;

/// <summary>
/// Writes a contract's discounted payments as multiples of survival. It follows the <see cref="CashFlowProjector"/>,
/// but leaves each chance unknown, for a path to supply.
/// </summary>
internal sealed class BenefitTerms
{
    [ThreadStatic]
    private static Workings? workings;

    private readonly PricedContract contract;
    private readonly ValueFormBuilder form;
    private readonly Interest interest;
    private readonly double lastDeath;
    private readonly double horizon;
    private readonly KnotWeights annuitantAtStart;

    // The value of the certain period's payments, should it begin.
    private double certainValue;

    private BenefitTerms(PricedContract contract, ValueFormBuilder form)
    {
        this.contract = contract;
        this.form = form;
        interest = contract.Basis.Interest;
        (lastDeath, horizon) = CashFlowHorizon.Of(contract);
        form.Annuitant.Weigh(Start, ref annuitantAtStart);
    }

    private ref readonly Schedule Schedule => ref contract.Schedule;

    private double Start => Math.Max(0, Schedule.Start);

    public static void Write(PricedContract contract, ValueFormBuilder form)
    {
        var terms = new BenefitTerms(contract, form);
        if (contract.Schedule.PerYear > 0)
            terms.AddDueDates(workings ??= new Workings());
        if (!contract.Benefits.IsPeriodic)
            terms.AddSteadyFlows();
        terms.AddCertainPeriod();
        terms.AddExpenses();
    }

    private void AddDueDates(Workings space)
    {
        DueDates dates = space.Dates;
        dates.ExtendTo(Schedule, horizon + 1 + 2 * Schedule.Period);
        ReadOnlySpan<double> discounts = space.Discounts(interest);
        int lastEdge = dates.EdgeAtOrAfter(horizon);
        int firstUncertainEdge = dates.FirstUncertainEdge;
        for (int edge = 0; edge <= lastEdge; edge++)
        {
            double due = dates.Due.Values[edge];
            if (due == 0)
                continue;

            double time = dates.TimeOf(edge);
            double worth = contract.Income * discounts[edge];
            AddIncome(time, worth * due, isCertain: edge < firstUncertainEdge);
            if (contract.InstalmentAt(dates, edge, horizon) is > 0 and var instalment)
                AddIfNobodyAlive(time, worth * instalment);
        }

        // A death is paid at the end of its period.
        double coverEnd = Math.Min(contract.CoverEnd, horizon);
        int periods = coverEnd > 0 ? Math.Max(1, dates.EdgeAtOrAfter(coverEnd)) : 0;
        if (contract.Benefits.RefundDependsOnFirstDeath)
            ReducedRefundTerms.Write(contract, dates, periods, discounts, form);
        else
            AddLumpSums(dates, periods, discounts);
    }

    private void AddLumpSums(DueDates dates, int periods, ReadOnlySpan<double> discounts)
    {
        // The chance of a death in a period is the chance of life at its start, less that at its end.
        double ofPeriodBefore = 0;
        for (int edge = 0; edge <= periods; edge++)
        {
            double lumpSum = edge < periods ? Math.Max(0, contract.LumpSumIn(dates, edge)) : 0;
            double ofPeriodAfter = lumpSum > 0 ? contract.Income * lumpSum * discounts[edge + 1] : 0;
            if (ofPeriodAfter != ofPeriodBefore)
                form.AddIfAnyoneAlive(Math.Min(dates.TimeOf(edge), contract.CoverEnd), ofPeriodAfter - ofPeriodBefore);
            ofPeriodBefore = ofPeriodAfter;
        }
    }

    private void AddSteadyFlows()
    {
        for (double start = 0; start < horizon; )
        {
            double widest = Math.Min(1, 1 / contract.PanelsPerYear(0, start));
            double end = Math.Min(horizon, Math.Min(contract.NextKink(start), start + widest));
            AddPanel(start, end);
            start = end;
        }
    }

    private void AddPanel(double start, double end)
    {
        double width = end - start;
        double middle = start + width / 2;
        double rate = Schedule.RateAt(middle);
        bool isCertain = middle < Schedule.CertainEnd;
        bool paysInstalments = middle < contract.InstalmentsEnd;
        for (int node = 0; node < Column.Width && Schedule.PerYear == 0 && rate > 0; node++)
        {
            double time = start + width * GaussLegendre.Nodes[node];
            double value = contract.Income * rate * width * GaussLegendre.Weights[node] * interest.Discount(time);
            AddIncome(time, value, isCertain);
            if (paysInstalments)
                AddIfNobodyAlive(time, value);
        }

        // A complete annuity has full shares, so the death that ends it is the one that ends the income.
        if (Schedule.PerYear > 0 && !isCertain && rate > 0)
            AddSumAtDeath(start, end, rate * (start - Schedule.PeriodStart(middle)), rate, AddWhileIncomeIsPaid);
        if (middle < contract.CoverEnd)
        {
            double atStart = contract.LumpSum(start, Schedule.PaidBy(start));
            AddSumAtDeath(start, end, atStart, contract.LumpSumSlope(rate), form.AddIfAnyoneAlive);
        }
    }

    /// <summary>
    /// A sum that changes in a straight line, paid at the moment of a death within a panel. With g the discounted sum and S survival,
    /// <code>∫ g × (−dS) = g(start) × S(start) − g(end) × S(end) + ∫ g′ × S dt</code>
    /// </summary>
    private void AddSumAtDeath(
        double start,
        double end,
        double atStart,
        double slope,
        Action<double, double> addIfAlive
    )
    {
        double width = end - start;
        addIfAlive(start, contract.Income * atStart * interest.Discount(start));
        addIfAlive(end, -contract.Income * (atStart + slope * width) * interest.Discount(end));
        for (int node = 0; node < Column.Width; node++)
        {
            double time = start + width * GaussLegendre.Nodes[node];
            double sum = atStart + slope * (time - start);
            double change = (slope - interest.ForwardAt(time) * sum) * interest.Discount(time);
            addIfAlive(time, contract.Income * change * width * GaussLegendre.Weights[node]);
        }
    }

    private void AddIncome(double time, double value, bool isCertain)
    {
        if (isCertain)
            certainValue += value;
        else
            AddWhileIncomeIsPaid(time, value);
    }

    /// <summary>Adds value × the share of <see cref="SurvivorShares.Expected"/>.</summary>
    private void AddWhileIncomeIsPaid(double time, double value)
    {
        ref readonly SurvivorShares shares = ref contract.Shares;
        double toPartner = value * shares.PartnerOnly;
        form.AddAt(time, value * shares.AnnuitantOnly, shares.IsContingent ? 0 : toPartner, value * shares.JointWeight);
        if (shares.IsContingent)
        {
            KnotWeights partner = default;
            form.Partner!.Weigh(time, ref partner);
            form.AddProduct(annuitantAtStart, partner, toPartner);
        }
    }

    private void AddIfNobodyAlive(double time, double value)
    {
        form.AddCertain(value);
        form.AddIfAnyoneAlive(time, -value);
    }

    /// <summary>Adds its value × the chance of <see cref="SurvivorShares.ChanceOfStarting"/>.</summary>
    private void AddCertainPeriod()
    {
        if (contract.Shares.IsContingent)
            form.AddAt(Start, annuitant: certainValue, partner: 0, both: 0);
        else
            form.AddIfAnyoneAlive(Start, certainValue);
    }

    private void AddExpenses()
    {
        double perYear = contract.Basis.Expenses.PerYear;
        for (int year = 0; perYear > 0 && year < lastDeath; year++)
            form.AddIfAnyoneAlive(year, perYear * interest.Discount(year));
    }

    /// <summary>A thread's columns, kept from one contract to the next.</summary>
    private sealed class Workings
    {
        private readonly Column times = new();
        private readonly Column discounts = new();

        public Workings() => Dates = new DueDates(times);

        public DueDates Dates { get; }

        /// <summary>The discount factor at each edge of the due dates.</summary>
        public ReadOnlySpan<double> Discounts(Interest interest)
        {
            times.Values[0] = 0;
            interest.WriteDiscount(new Times(times.Vectors), discounts.Resize(times.Vectors.Length));
            return discounts.Values;
        }
    }
}
