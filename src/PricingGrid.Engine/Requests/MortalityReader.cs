using BitFaster.Caching.Lru;

namespace PricingGrid.Engine;

/// <summary>Checks a mortality message and maps it to the core's. Tables are kept once prepared, as they remember their improved rates.</summary>
internal sealed class MortalityReader(Catalog catalog)
{
    private const int OldestAge = 200;

    private readonly ConcurrentLru<(string Owner, Mortality Message, int? Year), Core.MortalityTable> prepared = new(
        capacity: 256
    );

    public static Core.Mortality StandIn { get; } = new Core.Exponential(1);

    public async ValueTask<Core.Mortality> ReadAsync(
        Mortality message,
        Calendar calendar,
        Field at,
        CancellationToken cancellation
    )
    {
        if (message is { Table: null, HeligmanPollard: null })
            return ReadLaw(message, at);
        if (prepared.TryGet((catalog.Owner(), message, calendar.Today?.Year), out Core.MortalityTable? known))
            return known;

        int faults = at.FaultCount;
        bool isConstantForce = at.Choice("fractionalAge", message.FractionalAge) == FractionalAge.ConstantForce;
        Core.MortalityTable? table = message.Table is { } source
            ? await ReadTableAsync(source, calendar, at["table"], cancellation)
            : ReadHeligmanPollard(message.HeligmanPollard!, at["heligmanPollard"]);
        if (table is null || at.FaultCount > faults)
            return StandIn;

        table = isConstantForce ? table.With(Core.FractionalAge.ConstantForce) : table;
        prepared.AddOrUpdate((catalog.Owner(), message.Clone(), calendar.Today?.Year), table);
        return table;
    }

    private static Core.Mortality ReadLaw(Mortality message, Field at)
    {
        if (message.FractionalAge != FractionalAge.Unspecified)
            at["fractionalAge"]
                .Refuse("It applies only to a table or heligmanPollard; a law already has a force at every age.");
        switch (message)
        {
            case { Gompertz: { } law }:
                at = at["gompertz"];
                return new Core.Gompertz(
                    at.Required("modalAge", law.HasModalAge, law.ModalAge, Limits.ModalAge),
                    at.Required("dispersion", law.HasDispersion, law.Dispersion, Limits.Dispersion),
                    at.Number("constantForce", law.ConstantForce, Limits.ConstantForce)
                );
            case { Makeham: { } law }:
                at = at["makeham"];
                return new Core.Makeham(
                    at.Number("a", law.A, Limits.ConstantForce),
                    at.Required("b", law.HasB, law.B, Limits.MakehamB),
                    at.Required("c", law.HasC, law.C, Limits.MakehamC)
                );
            case { Exponential: { } law }:
                return new Core.Exponential(
                    at["exponential"].Required("force", law.HasForce, law.Force, Limits.ExponentialForce)
                );
            default:
                at.Refuse("It needs one of gompertz, makeham, exponential, heligmanPollard and table.");
                return StandIn;
        }
    }

    private static Core.MortalityTable ReadHeligmanPollard(HeligmanPollard law, Field at) =>
        new Core.HeligmanPollard(
            at.Required("a", law.HasA, law.A, Limits.Share),
            at.Required("b", law.HasB, law.B, new(0, 10)),
            at.Required("c", law.HasC, law.C, Limits.Share),
            at.Required("d", law.HasD, law.D, Limits.Share),
            at.Required("e", law.HasE, law.E, new(0, 1000)),
            at.Required("f", law.HasF, law.F, Limits.PositiveYears),
            at.Required("g", law.HasG, law.G, Limits.Share),
            at.Required("h", law.HasH, law.H, new(1, 3))
        ).ToTable((int)at.Required("limitAge", law.HasLimitAge, law.LimitAge, Limits.PositiveYears));

    private static Core.MortalityTable? ReadRates(Rates rates, Field at)
    {
        int firstAge = (int)at.Number("firstAge", rates.FirstAge, Limits.Years);
        if (rates.Q.Count > 0 && firstAge + rates.Q.Count <= OldestAge + 1)
            return new Core.MortalityTable(
                firstAge,
                rates.Q.Select((q, i) => Limits.Share.Holds(q) ? q : at["q"][i].Number(q, Limits.Share))
            );
        at["q"].Refuse($"It has {rates.Q.Count} rates; a table needs at least one, and none past age {OldestAge}.");
        return null;
    }

    private async Task<Core.MortalityTable?> ReadTableAsync(
        TableMortality source,
        Calendar calendar,
        Field at,
        CancellationToken cancellation
    )
    {
        Core.MortalityTable? table = null;
        if (source.Rates is { } rates)
            table = ReadRates(rates, at["rates"]);
        else if (!source.HasId)
            at.Refuse("It needs the id of a stored table, or rates.");
        else if (await FindAsync(source.Id, wantsScale: false, at["id"], cancellation) is { } stored)
            table = StoredContent.ToTable(stored);

        return source.Improvement is { } improvement
            ? await ReadImprovementAsync(improvement, calendar, at["improvement"], cancellation) is { } read
                ? table?.With(read)
                : null
            : table;
    }

    private async Task<Core.Improvement?> ReadImprovementAsync(
        Improvement message,
        Calendar calendar,
        Field at,
        CancellationToken cancellation
    )
    {
        int faults = at.FaultCount,
            baseYear = (int)at.Required("baseYear", message.HasBaseYear, message.BaseYear, new(1700, 2500));
        double? roundTo = at.Optional("roundTo", message.HasRoundTo, message.RoundTo, Limits.Rounding);
        DateOnly? today = calendar.Require("with improvement");
        if (
            await FindAsync(message.ScaleId, wantsScale: true, at["scaleId"], cancellation) is not { } stored
            || today is null
            || at.FaultCount > faults
        )
            return null;
        try
        {
            return new Core.Improvement(StoredContent.ToScale(stored), baseYear, today.Value.Year, roundTo);
        }
        catch (RefusalException refusal)
        {
            at["baseYear"].Refuse(refusal.Message);
            return null;
        }
    }

    private async Task<TableContent?> FindAsync(string id, bool wantsScale, Field at, CancellationToken cancellation)
    {
        Table? table = await catalog.FindTableAsync(id, cancellation);
        if (table is not null && (table.Kind == TableKind.ImprovementScale) == wantsScale)
            return table.Content;
        at.Refuse(
            table is null ? $"There is no stored table with the id {Text.Quoted(id)}; import its file first."
            : wantsScale
                ? $"{Text.Quoted(id)} is a mortality table ({Text.Quoted(table.Name)}), not an improvement scale."
            : $"{Text.Quoted(id)} is an improvement scale ({Text.Quoted(table.Name)}), not a mortality table; give it as improvement.scaleId."
        );
        return null;
    }
}
