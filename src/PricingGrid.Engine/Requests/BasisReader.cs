namespace PricingGrid.Engine;

/// <summary>A basis that has been read: the core's, and the calendar that its contracts' dates need.</summary>
internal readonly record struct Assumptions(Core.Basis Basis, ValuationCalendar Calendar);

/// <summary>Checks a basis message and maps it to the core's, with the stored tables and curves that it names.</summary>
internal sealed class BasisReader(Catalog catalog)
{
    private const int MaxClasses = 100;

    private static readonly Core.Basis StandIn = new(MortalityReader.StandIn, InterestReader.StandIn);

    private readonly MortalityReader mortalities = new(catalog);
    private readonly InterestReader interests = new(catalog);

    /// <summary>Reads the <c>basis</c> of the message at <paramref name="parent"/>.</summary>
    public async ValueTask<Assumptions> ReadAsync(Basis? message, Field parent, CancellationToken cancellation)
    {
        if (parent.Required("basis", message) is not { } basis)
            return new Assumptions(StandIn, default);

        Field at = parent["basis"];
        var calendar = ValuationCalendar.Read(basis, at);
        Core.Basis read = await ReadTermsAsync(basis, calendar, at, cancellation);
        if (basis.Profit is not null)
        {
            read = read with { Profit = await ReadProfitAsync(basis, calendar, at["profit"], cancellation) };
            parent.RefuseAll(read.Profit.Refusals(read));
        }

        return new Assumptions(read, calendar);
    }

    /// <summary>Reads the mortality of that name, which is no part of a basis, in the message at <paramref name="parent"/>.</summary>
    public async ValueTask<Core.Mortality> ReadMortalityAsync(
        Mortality? message,
        ValuationCalendar calendar,
        Field parent,
        string name,
        CancellationToken cancellation
    ) =>
        parent.Required(name, message) is { } given
            ? await mortalities.ReadAsync(given, calendar, parent[name], cancellation)
            : MortalityReader.StandIn;

    private static Core.Expenses ReadExpenses(Expenses expenses, Field at) =>
        new()
        {
            PremiumShare = at.Number("premiumShare", expenses.PremiumShare, Limits.Share),
            Upfront = at.Number("upfront", expenses.Upfront, Limits.Expense),
            PerYear = at.Number("perYear", expenses.PerYear, Limits.Expense),
        };

    /// <summary>All of a basis but its profit.</summary>
    private async ValueTask<Core.Basis> ReadTermsAsync(
        Basis basis,
        ValuationCalendar calendar,
        Field at,
        CancellationToken cancellation
    )
    {
        Core.Mortality mortality = await ReadAllMortalityAsync(basis, calendar, at, cancellation);
        Core.Interest interest = await interests.ReadAsync(basis.Interest, at, cancellation);
        bool isWoolhouse = at.Choice("approximation", basis.Approximation) == Approximation.Woolhouse;
        return new Core.Basis(mortality, interest)
        {
            Loading = at.Number("loading", basis.Loading, Limits.Loading),
            Expenses = basis.Expenses is { } expenses ? ReadExpenses(expenses, at["expenses"]) : default,
            Approximation = isWoolhouse ? Core.Approximation.Woolhouse : Core.Approximation.None,
        };
    }

    private async Task<Core.Profit> ReadProfitAsync(
        Basis basis,
        ValuationCalendar calendar,
        Field at,
        CancellationToken cancellation
    )
    {
        Profit profit = basis.Profit;
        Core.Basis reserveBasis = StandIn;
        if (at.Required("reserveBasis", profit.ReserveBasis) is { } reserve)
        {
            Field place = at["reserveBasis"];
            if (reserve.Profit is not null)
                place["profit"].Refuse("A reserve basis has no profit of its own.");
            if (reserve.ValuationDate.Length > 0 && reserve.ValuationDate != basis.ValuationDate)
                place["valuationDate"]
                    .Refuse(
                        "A reserve basis shares the basis's valuationDate; leave it out, or make the two the same."
                    );
            if (reserve.AgeRule != AgeRule.Unspecified && ValuationCalendar.Read(reserve, place).Rule != calendar.Rule)
                place["ageRule"]
                    .Refuse("A reserve basis shares the basis's ageRule; leave it out, or make the two the same.");
            reserveBasis = await ReadTermsAsync(reserve, calendar, place, cancellation);
        }

        return new Core.Profit(
            reserveBasis,
            at.Required("hurdleRate", profit.HasHurdleRate, profit.HurdleRate, Limits.Share)
        )
        {
            CapitalShare = at.Number("capitalShare", profit.CapitalShare, Limits.Share),
            TaxRate = at.Number("taxRate", profit.TaxRate, Limits.TaxRate),
        };
    }

    /// <summary>The basis's own mortality, and its classes.</summary>
    private async ValueTask<Core.Mortality> ReadAllMortalityAsync(
        Basis basis,
        ValuationCalendar calendar,
        Field at,
        CancellationToken cancellation
    )
    {
        var own = new MortalitiesBySex(basis.Mortality, basis.MaleMortality, basis.FemaleMortality);
        double? maleShare = at.Optional("maleShare", basis.HasMaleShare, basis.MaleShare, Limits.Share);
        if (
            maleShare is not null
            && !own.DiffersBySex
            && !basis.MortalityClasses.Values.Any(each => MortalitiesBySex.Of(each).DiffersBySex)
        )
            at["maleShare"].Refuse("It weighs maleMortality against femaleMortality, and the basis has neither.");

        Core.Mortality? standard = await ReadBySexAsync(own, maleShare, calendar, at, cancellation);
        if (basis.MortalityClasses.Count == 0)
            return at.Required("mortality", standard) ?? MortalityReader.StandIn;
        if (basis.MortalityClasses.Count > MaxClasses)
            at["mortalityClasses"]
                .Refuse($"It has {basis.MortalityClasses.Count} classes; a basis may have {MaxClasses}.");

        Dictionary<string, Core.Mortality> classes = [];
        foreach ((string name, MortalityClass message) in basis.MortalityClasses.Take(MaxClasses))
        {
            if (name.Length is 0 or > ContractReader.LongestClassName || name.Any(char.IsControl))
            {
                at["mortalityClasses"]
                    .Refuse(
                        $"{Text.Quoted(name)} is not a name: it needs 1 to {ContractReader.LongestClassName} characters, and no control characters."
                    );
                continue;
            }

            Field place = at["mortalityClasses"][name];
            Core.Mortality? read = await ReadBySexAsync(
                MortalitiesBySex.Of(message),
                maleShare,
                calendar,
                place,
                cancellation
            );
            classes[name] = place.Required("mortality", read) ?? MortalityReader.StandIn;
        }

        return new Core.MortalityByClass(standard, classes);
    }

    /// <summary>Null if none of the three is given.</summary>
    private async ValueTask<Core.Mortality?> ReadBySexAsync(
        MortalitiesBySex messages,
        double? maleShare,
        ValuationCalendar calendar,
        Field at,
        CancellationToken cancellation
    )
    {
        async ValueTask<Core.Mortality?> ReadAsync(Mortality? message, string name) =>
            message is null ? null : await mortalities.ReadAsync(message, calendar, at[name], cancellation);

        Core.Mortality? common = await ReadAsync(messages.Common, "mortality");
        if (!messages.DiffersBySex)
            return common;

        Core.Mortality? male = await ReadAsync(messages.Male, "maleMortality") ?? common;
        Core.Mortality? female = await ReadAsync(messages.Female, "femaleMortality") ?? common;
        if (maleShare is not { } share)
            return new Core.MortalityBySex(male, female, common);
        if (male is not null && female is not null)
            return new Core.MortalityBySex(male, female, new Core.UnisexMix(male, female, share));

        at[male is null ? "maleMortality" : "femaleMortality"].Refuse("It is required with a maleShare.");
        return MortalityReader.StandIn;
    }

    /// <summary>The three fields that a basis and each of its classes have.</summary>
    private readonly record struct MortalitiesBySex(Mortality? Common, Mortality? Male, Mortality? Female)
    {
        public bool DiffersBySex => Male is not null || Female is not null;

        public static MortalitiesBySex Of(MortalityClass message) =>
            new(message.Mortality, message.MaleMortality, message.FemaleMortality);
    }
}
