using System.Runtime.InteropServices;

namespace PricingGrid.Core;

/// <summary>
/// The ledger of payments on due dates. With m payments a year, a year's nodes are its start, its m edges, its end, and the end of cover.
/// For monthly payments, nodes 0 to 12 are the start and the edges, 13 is the end, and 14 is the end of cover. Nodes 12 and 13
/// differ only if a period straddles the anniversary; otherwise they are one time, and their death weights cancel.
/// A death belongs to the year in which it happens, even if its period ends, and it is paid, in the next.
/// </summary>
internal sealed class PeriodicLedger : Ledger
{
    private readonly int perYear;
    private readonly double horizon;

    // The times from a year's start of its edges, and of those just before and after it; and the discount factors to them.
    private readonly Lanes[] edges;
    private readonly Lanes[] discountToEdges;
    private int discountedYear = -1;

    public PeriodicLedger(PricedContract contract, Interest interest, double horizon)
        : base(contract, interest, horizon, VectorsPerYear(contract))
    {
        this.horizon = horizon;
        perYear = contract.Schedule.PerYear;
        Dates = DueDates.Until(contract.Schedule, horizon);
        EndNode = perYear + 1;
        IncomeStart = Dates.StartEdge == 0 ? (-1, 0) : ClosingNodeOf(Dates.StartEdge);
        edges = new Lanes[VectorsPerYear(contract)];
        discountToEdges = new Lanes[edges.Length];
        for (int i = 0; i < edges.Length; i++)
            edges[i] = (Lanes.Indices + Vector512.Create(i * Column.Width + Dates.Phase)) / perYear;

        AddNodes();
        AddPayments();
        if (contract.Contract.UsesWoolhouse)
            ReplaceLifePaymentsByWoolhouse();
        AddDeathBenefit();
    }

    public override DueDates Dates { get; }

    private int CoverEndNode => perYear + 2;

    /// <summary>The node of a year's first payment.</summary>
    private int FirstPaymentNode => Dates.PaymentsOpenYears ? 0 : 1;

    /// <summary>Takes the same contract at another price, whose instalments end within the horizon. The nodes stay as they are.</summary>
    public void Reprice(PricedContract contract)
    {
        Contract = contract;
        DeathWeights[..YearStarts[YearsWithDeathWeights]].Clear();
        Array.Clear(Instalments);
        AddDeathBenefit();
    }

    /// <summary>The discount factors from a year's start to its edges, from node 1 on, and then to the next edge. Good until the next call.</summary>
    public ReadOnlySpan<double> DiscountToEdges(int year)
    {
        bool isKnown =
            discountedYear >= 0 && (year == discountedYear || Math.Min(year, discountedYear) >= Interest.LastKink);
        if (!isKnown)
        {
            discountedYear = year;
            Lanes start = Vector512.Create((double)year);
            Lanes exponentAtStart = Vector512.Create(Interest.ExponentAt(year));
            for (int i = 0; i < edges.Length; i++)
                discountToEdges[i] = Exponent.Exp(exponentAtStart - Interest.ExponentAt(start + edges[i]));
        }

        return MemoryMarshal.Cast<Lanes, double>(discountToEdges.AsSpan());
    }

    /// <summary>Writes the chance of a death within the cover between each of a year's nodes and the next.</summary>
    public void WriteCoveredDeaths(Lanes[] survival, int year, Span<double> deaths)
    {
        ReadOnlySpan<double> alive = NodesOf(survival, year);
        ReadOnlySpan<double> timesInYear = NodesOf(TimesInYear, year);
        double coverLeft = Contract.CoverEnd - year;
        for (int node = 0; node < deaths.Length && timesInYear[node] < coverLeft; node++)
            deaths[node] = alive[node] - alive[timesInYear[node + 1] <= coverLeft ? node + 1 : CoverEndNode];
    }

    private static int VectorsPerYear(PricedContract contract) => Column.VectorsFor(contract.Schedule.PerYear + 3);

    private Span<double> NodesOf(Span<Lanes> column, int year) =>
        MemoryMarshal.Cast<Lanes, double>(column[(year * edges.Length)..]);

    /// <summary>An edge's year and node, where an edge on a whole year is taken to close the year before.</summary>
    private (int Year, int Node) ClosingNodeOf(int edge) => ((edge - 1) / perYear, (edge - 1) % perYear + 1);

    private void AddNodes()
    {
        Append(Years * edges.Length);
        IncomeWeights.Clear();
        DeathWeights.Clear();
        Span<Lanes> timesInYear = TimesInYear;
        for (int i = 0; i < timesInYear.Length; i++)
            timesInYear[i] =
                i < edges.Length ? Vector512.Clamp(edges[i], Lanes.Zero, Lanes.One) : timesInYear[i - edges.Length];
        for (int year = 0; year < Years; year++)
            YearStarts[year + 1] = (year + 1) * edges.Length;

        if (Contract.CoverEnd > 0 && Contract.CoverEnd <= Years)
        {
            int lastCoveredYear = (int)Math.Ceiling(Contract.CoverEnd) - 1;
            NodesOf(timesInYear, lastCoveredYear)[CoverEndNode] = Contract.CoverEnd - lastCoveredYear;
        }
    }

    private void AddPayments()
    {
        int firstNode = FirstPaymentNode;
        int firstUncertainEdge = Dates.FirstUncertainEdge;
        int flatFrom = (int)Math.Ceiling(Interest.LastKink);
        ReadOnlySpan<double> due = Dates.Due.Values;
        ReadOnlySpan<double> discount = DiscountToEdges(0);
        Span<double> weights = NodesOf(IncomeWeights, 0);
        int edge = firstNode;
        for (int year = 0; year < Years; year++)
        {
            if (year <= flatFrom)
                discount = DiscountToEdges(year);
            for (int node = firstNode; node < firstNode + perYear; node++, edge++)
            {
                if (edge < firstUncertainEdge)
                    Certain[year] += due[edge] * discount[node];
                else
                    weights[year * edges.Length * Column.Width + node] = due[edge] * discount[node];
            }
        }
    }

    private void ReplaceLifePaymentsByWoolhouse()
    {
        void AddAt((int Year, int Node) place, double payment)
        {
            if (place.Year < Years)
                NodesOf(IncomeWeights, place.Year)[place.Node] += payment * DiscountToEdges(place.Year)[place.Node];
        }

        IncomeWeights.Clear();
        for (int edge = Dates.EdgeAtOrAfter(Contract.Schedule.CertainEnd); edge < Years * perYear; edge += perYear)
        {
            (double opening, double closing) = Woolhouse.PaymentsOfYear(Contract.Schedule, Dates, edge, Interest);
            bool isOnWholeYear = Dates.Phase == 0 && edge % perYear == 0;
            AddAt(isOnWholeYear ? (edge / perYear, 0) : ClosingNodeOf(edge), opening);
            AddAt(ClosingNodeOf(edge + perYear), closing);
        }
    }

    private void AddDeathBenefit()
    {
        YearsWithDeathWeights = 0;
        if (Contract.InstalmentsEnd > 0)
            AddInstalments();

        // A refund that depends on the first death is not linear in survival; ReducedRefundReserve values it.
        if (!Contract.Benefits.RefundDependsOnFirstDeath)
            AddLumpSums();
    }

    private void AddInstalments()
    {
        for (int year = 0; year < Years && year <= Contract.InstalmentsEnd + 1; year++)
        {
            YearsWithDeathWeights = year + 1;
            ReadOnlySpan<double> discount = DiscountToEdges(year);
            Span<double> weights = NodesOf(DeathWeights, year);
            for (int node = FirstPaymentNode; node < FirstPaymentNode + perYear; node++)
            {
                double instalment = Contract.InstalmentAt(Dates, year * perYear + node, horizon) * discount[node];
                Instalments[year] += instalment;
                weights[node] = -instalment;
            }
        }
    }

    /// <summary>A period's deaths are survival at its start less survival at its end, so its lump sum weighs on both nodes.</summary>
    private void AddLumpSums()
    {
        DeathCover cover = Contract.Benefits.OnDeath;
        double amount = Contract.DeathAmount;
        ReadOnlySpan<double> paidBefore = Dates.PaidBefore.Values;
        for (int year = 0; year < Years && year < Contract.CoverEnd; year++)
        {
            YearsWithDeathWeights = year + 1;
            ReadOnlySpan<double> discount = DiscountToEdges(year);
            ReadOnlySpan<double> timesInYear = NodesOf(TimesInYear, year);
            Span<double> weights = NodesOf(DeathWeights, year);
            double coverLeft = Contract.CoverEnd - year;
            double valueBefore = 0;
            int node = 0;
            for (; node <= perYear && timesInYear[node] < coverLeft; node++)
            {
                int period = year * perYear + node;
                double lumpSum = cover.LumpSum(amount, Dates.TimeOf(period), paidBefore[period + 1]);
                if (lumpSum <= 0)
                    break;

                double value = lumpSum * discount[node + 1];
                weights[node] = value - valueBefore;
                valueBefore = value;
            }

            // The year's last period ends at the next node, or sooner with the cover.
            weights[timesInYear[node] <= coverLeft ? node : CoverEndNode] -= valueBefore;
            if (node <= perYear)
                return;
        }
    }
}
