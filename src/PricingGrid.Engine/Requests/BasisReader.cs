namespace PricingGrid.Engine;

/// <summary>A basis that has been read: the core's, and the calendar that its contracts' birth dates need.</summary>
internal readonly record struct Assumptions(Core.Basis Basis, Calendar Calendar);

/// <summary>Checks a basis message and maps it to the core's, with the stored tables and curves that it names.</summary>
internal sealed class BasisReader(Catalog catalog)
{
    private static readonly Core.Basis StandIn = new(MortalityReader.StandIn, InterestReader.StandIn);

    private readonly MortalityReader mortality = new(catalog);
    private readonly InterestReader interest = new(catalog);

    /// <summary>Reads the <c>basis</c> of the message at <paramref name="parent"/>.</summary>
    public async ValueTask<Assumptions> ReadAsync(Basis? message, Field parent, CancellationToken cancellation)
    {
        if (parent.Required("basis", message) is not { } basis)
            return new Assumptions(StandIn, default);

        Field at = parent["basis"];
        var calendar = Calendar.Read(basis, at);
        var read = new Core.Basis(
            await ReadMortalityAsync(basis, calendar, at, cancellation),
            await interest.ReadAsync(basis.Interest, at, cancellation)
        )
        {
            Loading = at.Number("loading", basis.Loading, Limits.Loading),
            Expenses = basis.Expenses is { } expenses ? ReadExpenses(expenses, at["expenses"]) : default,
        };
        return new Assumptions(read, calendar);
    }

    /// <summary>Reads the mortality of that name, which is no part of a basis, in the message at <paramref name="parent"/>.</summary>
    public async ValueTask<Core.Mortality> ReadMortalityAsync(
        Mortality? message,
        Calendar calendar,
        Field parent,
        string name,
        CancellationToken cancellation
    ) =>
        parent.Required(name, message) is { } given
            ? await mortality.ReadAsync(given, calendar, parent[name], cancellation)
            : MortalityReader.StandIn;

    private static Core.Expenses ReadExpenses(Expenses expenses, Field at) =>
        new()
        {
            PremiumShare = at.Number("premiumShare", expenses.PremiumShare, Limits.Share),
            Upfront = at.Number("upfront", expenses.Upfront, Limits.Expense),
            PerYear = at.Number("perYear", expenses.PerYear, Limits.Expense),
        };

    private async ValueTask<Core.Mortality> ReadMortalityAsync(
        Basis basis,
        Calendar calendar,
        Field at,
        CancellationToken cancellation
    )
    {
        async ValueTask<Core.Mortality?> ReadAsync(Mortality? message, string name) =>
            message is null ? null : await mortality.ReadAsync(message, calendar, at[name], cancellation);

        Core.Mortality? common = await ReadAsync(basis.Mortality, "mortality");
        double? maleShare = at.Optional("maleShare", basis.HasMaleShare, basis.MaleShare, Limits.Share);
        if (basis is { MaleMortality: null, FemaleMortality: null })
        {
            if (maleShare is not null)
                at["maleShare"].Refuse("It weighs maleMortality against femaleMortality, and the basis has neither.");
            return at.Required("mortality", common) ?? MortalityReader.StandIn;
        }

        Core.Mortality? male = await ReadAsync(basis.MaleMortality, "maleMortality") ?? common;
        Core.Mortality? female = await ReadAsync(basis.FemaleMortality, "femaleMortality") ?? common;
        if (maleShare is not { } share)
            return new Core.MortalityBySex(male, female, common);
        if (male is not null && female is not null)
            return new Core.MortalityBySex(male, female, new Core.UnisexMix(male, female, share));
        at[male is null ? "maleMortality" : "femaleMortality"].Refuse("It is required with a maleShare.");
        return MortalityReader.StandIn;
    }
}
