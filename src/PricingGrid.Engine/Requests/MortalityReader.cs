using BitFaster.Caching.Lru;

namespace PricingGrid.Engine;

/// <summary>Checks a mortality message and maps it to the core's. Tables are kept once prepared, as they remember their improved rates.</summary>
internal sealed class MortalityReader(Catalog catalog)
{
    private const int MaxAgeFactors = 200;

    private readonly MortalityTableReader tables = new(catalog);
    private readonly ConcurrentLru<(string Owner, Mortality Message, DateOnly? Date), Core.Mortality> prepared = new(
        capacity: 256
    );

    public static Core.Mortality StandIn { get; } = new Core.Exponential(1);

    public async ValueTask<Core.Mortality> ReadAsync(
        Mortality message,
        ValuationCalendar calendar,
        Field at,
        CancellationToken cancellation
    )
    {
        if (message is { Table: null, HeligmanPollard: null, BeforeStart: null })
            return Adjusted(ReadLaw(message, at), message, at);
        if (prepared.TryGet((catalog.Owner(), message, calendar.Today), out Core.Mortality? known))
            return known;

        int faults = at.FaultCount;
        Core.Mortality mortality = message is { Table: null, HeligmanPollard: null }
            ? ReadLaw(message, at)
            : await ReadTableAsync(message, calendar, at, cancellation);
        mortality = Adjusted(mortality, message, at);
        if (message.BeforeStart is { } beforeStart)
            mortality = mortality.WithBeforeStart(
                await ReadBeforeStartAsync(beforeStart, calendar, at["beforeStart"], cancellation)
            );
        if (at.FaultCount > faults || (calendar.Today is null && calendar.Missing is null))
            return mortality;

        prepared.AddOrUpdate((catalog.Owner(), message.Clone(), calendar.Today), mortality);
        return mortality;
    }

    /// <summary>The multiplier and the offset come first, since they do not touch what applies before the start.</summary>
    private static Core.Mortality Adjusted(Core.Mortality mortality, Mortality message, Field at)
    {
        if (
            at.Optional("multiplier", message.HasMultiplier, message.Multiplier, Limits.Multiplier)
            is { } multiplier
                and not 1
        )
            mortality = mortality.WithMultiplier(multiplier);
        if (message.AgeOffset != 0)
            mortality = mortality.WithAgeOffset((int)at.Number("ageOffset", message.AgeOffset, Limits.AgeOffset));
        if (message is { NoDeathsBeforeStart: true, BeforeStart: not null })
            at["noDeathsBeforeStart"].Refuse("Give this or beforeStart, not both.");
        return message.NoDeathsBeforeStart ? mortality.WithNoDeathsBeforeStart() : mortality;
    }

    private static Core.Mortality ReadLaw(Mortality message, Field at)
    {
        if (message.FractionalAge != FractionalAge.Unspecified)
            at["fractionalAge"]
                .Refuse("It applies only to a table or heligmanPollard; a law already has a force at every age.");
        if (message.AgeFactors is not null)
            at["ageFactors"].Refuse("They apply only to a table or heligmanPollard; scale a law with multiplier.");

        if (message.Gompertz is { } gompertz)
            return ReadGompertz(gompertz, at["gompertz"]);
        if (message.Makeham is { } makeham)
            return ReadMakeham(makeham, at["makeham"]);
        if (message.Exponential is { } law)
            return new Core.Exponential(
                at["exponential"].Required("force", law.HasForce, law.Force, Limits.ExponentialForce)
            );

        at.Refuse("It needs one of gompertz, makeham, exponential, heligmanPollard and table.");
        return StandIn;
    }

    private static Core.Gompertz ReadGompertz(Gompertz law, Field at) =>
        new(
            at.Required("modalAge", law.HasModalAge, law.ModalAge, Limits.ModalAge),
            at.Required("dispersion", law.HasDispersion, law.Dispersion, Limits.Dispersion),
            at.Number("constantForce", law.ConstantForce, Limits.ConstantForce)
        );

    private static Core.Makeham ReadMakeham(Makeham law, Field at) =>
        new(
            at.Number("a", law.A, Limits.ConstantForce),
            at.Required("b", law.HasB, law.B, Limits.MakehamB),
            at.Required("c", law.HasC, law.C, Limits.MakehamC)
        );

    private static Core.MortalityTable ReadHeligmanPollard(HeligmanPollard law, Field at)
    {
        var formula = new Core.HeligmanPollard(
            at.Required("a", law.HasA, law.A, Limits.Share),
            at.Required("b", law.HasB, law.B, Limits.HeligmanPollardB),
            at.Required("c", law.HasC, law.C, Limits.Share),
            at.Required("d", law.HasD, law.D, Limits.Share),
            at.Required("e", law.HasE, law.E, Limits.HeligmanPollardE),
            at.Required("f", law.HasF, law.F, Limits.PositiveYears),
            at.Required("g", law.HasG, law.G, Limits.Share),
            at.Required("h", law.HasH, law.H, Limits.HeligmanPollardH)
        );
        return formula.ToTable((int)at.Required("limitAge", law.HasLimitAge, law.LimitAge, Limits.PositiveYears));
    }

    private async Task<Core.Mortality> ReadTableAsync(
        Mortality message,
        ValuationCalendar calendar,
        Field at,
        CancellationToken cancellation
    )
    {
        bool isConstantForce = at.Choice("fractionalAge", message.FractionalAge) == FractionalAge.ConstantForce;
        Core.MortalityTable? table = message.Table is { } source
            ? await tables.ReadAsync(source, calendar, at["table"], cancellation)
            : ReadHeligmanPollard(message.HeligmanPollard, at["heligmanPollard"]);
        if (isConstantForce)
            table = table?.With(Core.FractionalAge.ConstantForce);
        if (message.AgeFactors is { } factors)
        {
            int firstAge = (int)at["ageFactors"].Number("firstAge", factors.FirstAge, Limits.Years);
            double[] values = at["ageFactors"].Numbers("values", factors.Values, Limits.AgeFactor, MaxAgeFactors);
            table = table?.WithAgeFactors(firstAge, values);
        }

        return table ?? StandIn;
    }

    private async Task<Core.Mortality> ReadBeforeStartAsync(
        Mortality message,
        ValuationCalendar calendar,
        Field at,
        CancellationToken cancellation
    )
    {
        if (message is { BeforeStart: null, NoDeathsBeforeStart: false })
            return await ReadAsync(message, calendar, at, cancellation);

        at[message.NoDeathsBeforeStart ? "noDeathsBeforeStart" : "beforeStart"]
            .Refuse("This mortality already applies before the start, so it cannot have another for that time.");
        return StandIn;
    }
}
