namespace PricingGrid.Core;

/// <summary>
/// The scratch space of one run of calculations. It keeps whatever it would only work out again, such as survival when
/// interest alone has moved, so no result depends on what came before. A public method borrows its thread's workspace,
/// and everything below is handed it. A valuation is good until the same workspace is asked for another.
/// </summary>
internal sealed class Workspace : IDisposable
{
    [ThreadStatic]
    private static Workspace? ofThisThread;

    private readonly ResolvedContract contract = new();

    // What the contract was resolved from; null after a refusal. A contract and a mortality are known by reference.
    private Annuity? resolvedAnnuity;
    private Mortality? resolvedMortality;

    // For a calculation that starts while this one is under way, as from within a user's own law.
    private Workspace? nested;
    private bool isBorrowed;

    public CashFlowProjector Projector => field ??= new();

    public GridPricer GridPricer => field ??= new();

    private PeriodicValuation Periodic => field ??= new();

    private ContinuousValuation Continuous => field ??= new();

    // Each has a grid of its own, so that valuing it does not disturb the contract's.
    private WhileAnyoneLives YearlyExpenses => field ??= new();

    private WhileAnyoneLives YearlyPremiums => field ??= new();

    /// <summary>This thread's workspace, until it is disposed.</summary>
    public static Workspace Borrow()
    {
        Workspace workspace = ofThisThread ??= new();
        while (workspace.isBorrowed)
            workspace = workspace.nested ??= new();
        workspace.isBorrowed = true;
        return workspace;
    }

    public void Dispose() => isBorrowed = false;

    /// <summary>What a new contract pays, and its lives' survival. This makes every refusal that needs no arithmetic.</summary>
    public ResolvedContract Resolve(Annuity annuity, Basis basis)
    {
        bool isKnown =
            ReferenceEquals(annuity, resolvedAnnuity)
            && basis.Mortality == resolvedMortality
            && contract.UsesWoolhouse == (basis.Approximation == Approximation.Woolhouse);
        if (isKnown)
        {
            ContractRules.CheckInterest(contract.Benefits, basis.Interest);
            return contract;
        }

        resolvedAnnuity = null;
        contract.Resolve(annuity, basis);
        resolvedAnnuity = annuity;
        resolvedMortality = basis.Mortality;
        return contract;
    }

    public Valuation Value(ResolvedContract valued, Interest interest, Bump? bump = null)
    {
        Valuation valuation = valued.Benefits.IsPeriodic ? Periodic : Continuous;
        valuation.Prepare(valued, interest, bump);
        return valuation;
    }

    /// <summary>The value of 1 a year, in advance from now, while any of the contract's lives is alive.</summary>
    public double YearlyExpenseFactor(ResolvedContract valued, Interest interest, Bump? bump = null) =>
        YearlyExpenses.Value(valued, years: null, interest, bump);

    /// <summary>The same for at most this many years.</summary>
    public double YearlyPremiumFactor(ResolvedContract valued, int years, Interest interest) =>
        YearlyPremiums.Value(valued, years, interest, bump: null);

    private sealed class WhileAnyoneLives
    {
        private readonly ResolvedContract yearly = new();
        private readonly PeriodicValuation valuation = new();
        private (ResolvedContract? Contract, long Version, int? Years) source;

        public double Value(ResolvedContract contract, int? years, Interest interest, Bump? bump)
        {
            if (source.Contract != contract || source.Version != contract.Version || source.Years != years)
            {
                yearly.ResolveYearlyInAdvance(contract, years);
                source = (contract, contract.Version, years);
            }

            valuation.Prepare(yearly, interest, bump);
            return valuation.Income;
        }
    }
}
